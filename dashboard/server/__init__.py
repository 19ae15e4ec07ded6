"""Starting the server, signing in, and dropping closed sessions."""
