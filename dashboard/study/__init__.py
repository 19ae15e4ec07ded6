"""A user's files and settings, the results kept with them, and the file that they are saved in."""
