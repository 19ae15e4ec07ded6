"""Shows how a file was read, and takes the user's corrections: the page Your data, and `spanlife describe`."""
