"""Taking a file, and showing and correcting how it was read."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

import streamlit as st

from spanlife.assets import ASSETS
from spanlife.core.common import InputError, plural
from spanlife.core.tables.encodings import ENCODINGS
from spanlife.core.tables.roles import Columns, assign_roles
from spanlife.core.tables.table import Table
from spanlife.core.tables.vocabulary import Role
from spanlife.dashboard.findings import escape
from spanlife.dashboard.study.contents import Upload
from spanlife.dashboard.ui import state
from spanlife.dashboard.ui.form import Form

_AUTOMATIC = "Automatic"
TABLE_HELP = "CSV, TSV, text, xlsx, xls or ods, also inside gzip or zip. It stays in this browser tab's session only."


def uploader(
    slot: str,
    label: str,
    templates: Sequence[str] = (),
    resets: tuple[str, ...] = (),
    on_change: Callable[[], None] = lambda: None,
) -> bool:
    """An upload that stays when the page changes. Returns whether the slot is filled."""
    key, study = state.fresh_key(f"upload/{slot}"), state.study()

    def store() -> None:
        file = state.get(key)
        study.put(slot, Upload(file.name, file.getvalue()) if file else None, resets)
        state.bench().forget()
        on_change()

    def remove() -> None:
        study.put(slot, None, resets)
        on_change()
        state.renew_widgets()

    st.file_uploader(label, key=key, on_change=store, help=TABLE_HELP)
    if slot in study.uploads and state.get(key) is None:
        st.caption(f"In use: {escape.markdown(study.uploads[slot].name)}")
        st.button("Remove this file", key=f"remove/{slot}", on_click=remove)
    if templates and slot not in study.uploads:
        with st.popover("Templates", type="tertiary", key=f"templates/{slot}"):
            for name in templates:
                data = (ASSETS / "templates" / f"{name}.csv").read_bytes()
                st.download_button(
                    name.replace("-", " ").capitalize(), data, f"{name}-template.csv", "text/csv", on_click="ignore"
                )
    return slot in study.uploads


@contextmanager
def reading_panel(slot: str, check: Callable[[], object] = lambda: None) -> Iterator[Table | None]:
    """A fold that shows how a file was read. It opens by itself if the file, or `check`, raises an input error."""
    bench, table, faulty = state.bench(), None, False
    with st.container():  # holds the place of progress notices, so that the fold does not jump
        try:
            table = bench.table(slot)
            check()
        except InputError:
            faulty = True
    name = bench.study.uploads[slot].name
    if faulty:  # it then stays open, since the first correction is seldom the last
        state.put(f"faulty/{slot}", name)
    with st.expander(f"How {escape.markdown(name)} was read", expanded=state.get(f"faulty/{slot}") == name):
        _file_controls(Form(f"file:{slot}"), table)
        yield table
        if table:
            st.dataframe(table.preview().iloc[:, :60], height="content")
            st.caption(f"The first of {plural(len(table), 'row')}, numbered as in your spreadsheet.")


def _file_controls(form: Form, table: Table | None) -> None:
    def change(name: str) -> Callable[[object], None]:
        def store(value: object) -> None:
            form.set("columns", None)
            form.set(name, value)

        return store

    layout = table.layout if table else None
    first, second, third = st.columns(3)
    with first:
        if (layout and layout.sheets) or form.get("sheet"):
            sheets = {None: f"{_AUTOMATIC}: {layout.sheet}" if layout and not form.get("sheet") else _AUTOMATIC}
            form.select(
                "sheet",
                "Sheet",
                sheets | {name: name for name in (layout.sheets if layout else ())},
                store=change("sheet"),
            )
        if not layout or layout.encoding:
            found = (
                ENCODINGS.get(layout.encoding or "", layout.encoding) if layout and not form.get("encoding") else None
            )
            encodings = {None: f"{_AUTOMATIC}: {found}" if found else _AUTOMATIC} | ENCODINGS
            form.select("encoding", "Encoding", encodings, store=change("encoding"))
    with second:
        automatic = (
            f"{_AUTOMATIC}: {layout.header_row or 'none'}" if layout and form.get("header_row") is None else _AUTOMATIC
        )
        rows = {None: automatic, 0: "No header"} | {row: str(row) for row in range(1, 51)}
        form.select("header_row", "Header row", rows, store=change("header_row"))
    with third:
        form.select("decimal", "Decimal mark", {None: _AUTOMATIC, ".": "Point: 1,234.5", ",": "Comma: 1.234,5"})


def column_controls(
    slot: str, table: Table, roles: Sequence[Role], find: Callable[[Table], Columns] | None = None
) -> None:
    """A choice of column for each role, showing the reader's guess."""
    form = Form(f"file:{slot}")
    try:
        columns = find(table) if find else assign_roles(table, roles)
    except InputError:
        columns = Columns({}, {})
    options = {"": "(none)"} | {header: header for header in table.headers}
    for start in range(0, len(roles), 3):
        for role, place in zip(roles[start : start + 3], st.columns(3), strict=False):
            with place:
                form.select(f"columns.{role.name}", role.label, options, default=columns.get(role) or "")


def table_panel(
    slot: str,
    roles: Sequence[Role],
    check: Callable[[], object] = lambda: None,
    find: Callable[[Table], Columns] | None = None,
) -> None:
    """The reading panel of a file with one set of roles. Draws nothing while the slot is empty."""
    if slot in state.study().uploads:
        with reading_panel(slot, check) as table:
            if table:
                column_controls(slot, table, roles, find)
