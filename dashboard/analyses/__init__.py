"""A folder for each analysis. Its `__init__` describes it and loads nothing, so the list of analyses is cheap."""
