"""The inputs that several analyses share, each with its controls and its command-line options."""
