"""From a table to fatigue tests, stress records, histograms, trucks or an influence line."""
