"""One script a page: take input, call the analysis, draw."""
