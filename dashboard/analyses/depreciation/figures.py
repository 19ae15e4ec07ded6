"""Charts of depreciation."""

import pandas as pd

from spanlife.dashboard.findings import style
from spanlife.dashboard.findings.style import BLUE, GREY, Figure


def reserve_by_vintage(schedule: pd.DataFrame) -> Figure:
    traces = [
        style.bars(name, schedule["vintage"], schedule[column], colour)
        for name, column, colour in (("Reserve", "book_reserve", GREY), ("Still to recover", "unrecovered", BLUE))
    ]
    return style.figure(
        traces,
        style.axis("Vintage (year)", tickformat="d"),
        style.axis("Amount (the ledger's unit)"),
        340,
        barmode="relative",
    )
