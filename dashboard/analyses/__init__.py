"""One module an analysis: its options, and the one function that runs it on a study."""
