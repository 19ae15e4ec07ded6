"""Which assets go first: a Weibull whose hazard each asset's factors multiply."""
