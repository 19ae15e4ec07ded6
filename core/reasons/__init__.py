"""Why assets are removed."""
