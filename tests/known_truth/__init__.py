"""Stocks and structures whose future is known, to measure the bias and the coverage of every headline."""
