"""The controls for a file's format, and for which of its rows count."""

from collections.abc import Callable, Sequence
from functools import partial

import streamlit as st

from spanlife.core.reading.formats.encodings import ENCODINGS
from spanlife.core.reading.tables.roles import column_named
from spanlife.core.reading.tables.table import Table
from spanlife.dashboard.findings import escape
from spanlife.dashboard.ui.form import Form

_AUTOMATIC = "Automatic"
_SEPARATORS = {",": "Comma", ";": "Semicolon", "\t": "Tab", "|": "Bar", " ": "Spaces"}
_MOST_VALUES = 2000


def format_controls(form: Form, in_use: Sequence[Table]) -> None:
    table = in_use[0] if in_use else None

    def change(name: str) -> Callable[[object], None]:
        def store(value: object) -> None:
            for stale in (
                ("columns", "sheet") if name == "sheets" else ("columns", "sheet_columns", "column_means", "where")
            ):
                form.set(stale, None)
            form.set(name, None if value == [] else value)

        return store

    def automatic(name: str, found: object) -> dict[object, str]:
        return {None: f"{_AUTOMATIC}: {found}" if found and form.get(name) in (None, ()) else _AUTOMATIC}

    layout, chosen = table.layout if table else None, form.get("sheets") or [*filter(None, [form.get("sheet")])]
    if (layout and len(layout.sheets) > 1) or chosen:
        offered = list(dict.fromkeys([*(layout.sheets if layout else ()), *chosen]))
        several = "Several are read as one table, with their columns matched by role."
        st.multiselect(
            "Sheets",
            offered,
            placeholder=automatic("sheets", ", ".join(each.layout.sheet or "" for each in in_use))[None],
            help=several,
            **form.bind("sheets", list(chosen), change("sheets")),
        )
    if layout and layout.is_typed:
        return
    with st.expander("Format", expanded=table is None):
        if not layout or layout.encoding:
            found = layout and ENCODINGS.get(layout.encoding or "", layout.encoding)
            form.select(
                "encoding", automatic("encoding", found) | ENCODINGS, store=change("encoding"), accept_new_options=True
            )
            found = layout and _SEPARATORS.get(layout.delimiter or "")
            form.select("separator", automatic("separator", found) | _SEPARATORS, store=change("separator"))
        rows = automatic("header_row", layout and (layout.header_row or "none")) | {0: "No header"}
        form.select("header_row", rows | {row: str(row) for row in range(1, 101)}, store=change("header_row"))
        form.select("decimal", {None: _AUTOMATIC, ".": "Point: 1,234.5", ",": "Comma: 1.234,5"})
        if table and table.merged:
            form.select("merged")


def row_filter(form: Form, table: Table | None) -> None:
    where = form.get("where", {})
    if table is None or table.source is None:
        if where:
            st.button("Keep all rows", key=f"unfilter/{form.section}", on_click=form.set, args=("where", None))
        return
    whole = table.source.read(table.source.options.model_copy(update={"where": {}}), table.layout.sheet)

    def choose(headers: list[str]) -> None:
        form.set("where", {header: where.get(header, []) for header in headers} or None)

    offered = list(dict.fromkeys([*whole.headers, *where]))
    with st.container(horizontal=True):
        st.multiselect(
            "Keep only some rows, by", offered, placeholder="All rows", **form.bind("where", list(where), choose)
        )
        for name in where:
            if header := column_named(whole, name):
                values = whole.cached(("values", header), partial(_commonest_values, whole, header))
                form.multiselect(("where", name), values, label=f"{escape.markdown(name)} is", placeholder="Any value")


def _commonest_values(table: Table, header: str) -> list[str]:
    return sorted(table.labels(header).value_counts().nlargest(_MOST_VALUES).index)
