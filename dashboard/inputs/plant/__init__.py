"""The plant accounts, which the curves and the depreciation share."""
