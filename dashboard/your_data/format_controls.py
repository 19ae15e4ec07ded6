"""Shows how a file was read, and takes the user's corrections."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial

import streamlit as st

from spanlife.core.common import InputError, plural
from spanlife.core.reading.formats.encodings import ENCODINGS
from spanlife.core.reading.tables.header_match import Role
from spanlife.core.reading.tables.roles import Columns, assign_roles, column_named
from spanlife.core.reading.tables.table import Table
from spanlife.core.reading.tables.mapping import ReadOptions
from spanlife.dashboard.findings import escape
from spanlife.dashboard.ui import state
from spanlife.dashboard.ui.form import Form

_AUTOMATIC = "Automatic"
_SEPARATORS = {",": "Comma", ";": "Semicolon", "\t": "Tab", "|": "Bar", " ": "Spaces"}
_MOST_VALUES = 2000


@contextmanager
def reading_panel(slot: str, check: Callable[[], object] = lambda: None) -> Iterator[Table | None]:
    """A fold that shows how a file was read. It opens by itself if the file, or `check`, raises an input error."""
    bench, table, faulty = state.bench(), None, False
    with st.container():  # holds the place of progress notices, so that the fold does not jump
        try:
            table = bench.table(slot)
            check()
        except InputError as error:
            faulty = True
            # The error itself stands where the answer would, which is below the whole fold.
            st.markdown(f":red-badge[Stopped] {escape.markdown(str(error).partition('. ')[0])}. Settle it below.")
    name, form = bench.study.uploads[slot].name, Form(f"file:{slot}", ReadOptions)
    if faulty:  # it then stays open, since the first correction is seldom the last
        state.put(f"faulty/{slot}", name)
    with st.expander(f"How {escape.markdown(name)} was read", expanded=state.get(f"faulty/{slot}") == name):
        _file_controls(form, table)
        yield table
        _row_filter(form, table)
        if table:
            st.dataframe(table.preview().iloc[:, :60], height="content")
            st.caption(f"{min(len(table), 8)} of {plural(len(table), 'row')}, numbered as in your spreadsheet.")








def column_controls(table: Table, roles: Sequence[Role], find: Callable[[Table], Columns] | None = None) -> None:
    """A choice of column for each role, showing the reader's guess. An id may have several."""
    form = Form(f"file:{table.slot}")
    try:
        columns = find(table) if find else assign_roles(table, roles)
    except InputError:
        columns = Columns({})
    options = {"": "(none)"} | {header: header for header in table.headers}
    for start in range(0, len(roles), 4):
        for role, place in zip(roles[start : start + 4], st.columns(4), strict=False):
            path, taken = table.column_path(role.name), columns.get(role) or ""
            with place:
                if role.holds == "id":
                    pieces = [taken] if taken in table.cells else [piece for piece in taken.split("+") if piece]
                    bound = form.bind(path, pieces, lambda chosen, path=path: form.set(path, "+".join(chosen)))  # type: ignore[misc]
                    st.multiselect(
                        role.label, list(dict.fromkeys([*table.headers, *pieces])), placeholder="(none)", **bound
                    )
                else:
                    form.select(path, options, label=role.label, default=taken)


def meaning_controls(table: Table, header: str, found: Mapping[str, str], meanings: Mapping[str, str]) -> None:
    """What each value in a column stands for. `found` is the reader's own idea of each."""
    form, values = Form(f"file:{table.slot}"), list(found)
    st.caption(f"What each value in {escape.markdown(repr(header))} means")
    for start in range(0, len(values), 4):
        for value, place in zip(values[start : start + 4], st.columns(4), strict=False):
            automatic = f"{_AUTOMATIC}: {found[value]}" if form.get(("means", value)) is None else _AUTOMATIC
            with place:
                form.select(("means", value), {None: automatic} | dict(meanings), label=escape.markdown(value[:40]))


def table_panel(
    slot: str,
    roles: Sequence[Role],
    check: Callable[[], object] = lambda: None,
    find: Callable[[Table], Columns] | None = None,
    first_only: bool = False,
) -> None:
    """The reading panel of each file in a slot, with one set of roles. Draws nothing while the slot is empty."""
    for each in state.study().slots(slot)[: 1 if first_only else None]:
        with reading_panel(each, check) as table:
            if table:
                column_controls(table, roles, find)
