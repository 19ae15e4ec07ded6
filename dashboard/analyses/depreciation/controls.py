"""The schedule as a table in which each account's terms are edited."""

import hashlib
from typing import Any

import streamlit as st
from streamlit.column_config import NumberColumn, TextColumn

from spanlife.dashboard.analyses.depreciation.analysis import FIRST, run
from spanlife.dashboard.analyses.depreciation.findings import HEADERS
from spanlife.dashboard.findings.blocks import Sheet
from spanlife.dashboard.ui import state
from spanlife.dashboard.ui.form import Form

_EDITED = {HEADERS[key]: key for key in ("curve", "net_salvage", "final_year", "book_reserve")}


def schedule_editor(sheet: Sheet) -> None:
    """Every edit changes the computed columns, so the editor starts again from the new schedule."""
    form = Form("depreciation")
    key = state.fresh_key(f"schedule/{hashlib.sha256((sheet.frame.to_csv() + str(form.values)).encode()).hexdigest()}")

    def store() -> None:
        names = list(run(state.bench()).terms)
        if (first := form.get(("accounts", FIRST))) is not None:
            form.set(("accounts", names[0]), form.get(("accounts", names[0]), first))
            form.set(("accounts", FIRST), None)
        for row, cells in state.get(key)["edited_rows"].items():
            for header, value in cells.items() if int(row) < len(names) else ():
                share = value / 100 if _EDITED[header] == "net_salvage" and value else value
                form.set(("accounts", names[int(row)], _EDITED[header]), None if value == "" else share)

    columns: dict[str, Any] = {name: NumberColumn(format=style) for name, style in sheet.number_formats().items()}
    columns["Curve"] = TextColumn(
        max_chars=200, help="R3-55, 45-R2.5, 5-SQUARE or weibull:3,50. Clear it for the closest Iowa curve."
    )
    columns["Final year"] = NumberColumn(
        "Final", width=68, format="%d", step=1, help="For a single site: all that still stands retires in that year."
    )
    columns["Salvage (%)"] = NumberColumn("Salvage %", width=100, format="%g")
    columns["Book reserve"] |= {
        "label": "Reserve",
        "help": "As booked. Until you type it, the theoretical one stands in.",
    }
    st.data_editor(
        sheet.frame,
        key=key,
        on_change=store,
        column_config=columns,
        disabled=[name for name in sheet.frame if name not in _EDITED],
        hide_index=True,
        placeholder="",
        height="content" if len(sheet.frame) <= 16 else 600,
    )
    st.caption("Type an account's curve, salvage, final year or book reserve into the table.")
