"""All that knows of files, headers and cells. It hands arrays and small validated types to the numerics."""
