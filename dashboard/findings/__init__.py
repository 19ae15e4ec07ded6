"""What an analysis says, apart from where it is shown: blocks, phrases, chart style and escaping."""
