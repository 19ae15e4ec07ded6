"""Pure functions from results to findings, which pages, reports and the command line all show."""
