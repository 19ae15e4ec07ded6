"""What the commands share: how options are written, and how they reach a study and leave as JSON."""
