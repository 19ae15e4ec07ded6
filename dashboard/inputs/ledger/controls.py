"""The controls for the asset ledger, which several pages share."""

from contextlib import suppress
from functools import partial

import streamlit as st

from spanlife.core.common import InputError
from spanlife.core.life.family_fits import FAMILIES
from spanlife.core.reading.inspections.layout import find_layout
from spanlife.core.reading.ledgers.gathering import gather_ledger
from spanlife.core.reading.ledgers.kinds import ROLES, columns_for, guess_kind
from spanlife.core.reading.ledgers.records import WINDOW_HELP, Kind, Records, RecordSettings
from spanlife.core.reading.ledgers.statuses import MEANINGS, statuses_as_read
from spanlife.core.reading.tables.joining import one_table
from spanlife.core.reading.tables.roles import Columns
from spanlife.core.reading.tables.table import ReadOptions, Table
from spanlife.core.reading.tables.vocabulary import EVENT, STATUS
from spanlife.dashboard.contract import page_path
from spanlife.dashboard.findings import escape
from spanlife.dashboard.inputs.ledger import source as ledger
from spanlife.dashboard.ui import state
from spanlife.dashboard.ui.form import Form
from spanlife.dashboard.ui.reading import column_controls, meaning_controls, reading_panel
from spanlife.dashboard.ui.uploads import further_files, uploader

_KINDS = {"ledger": "One row an asset", "age table": "Age table", "lifetimes": "Exact lifetimes"}
_MOST_EDITIONS = 12


def ledger_inputs(example: str) -> Records:
    """Draws the upload, the reading panels and the window, and returns the life data that they lead to."""
    bench = state.bench()
    with st.sidebar:
        uploaded = uploader("ledger", "Your ledger", ("ledger", "age-table", "lifetimes"), on_new_ledger)
    form = Form(ledger.section(bench.study, example), RecordSettings)
    for slot in dict.fromkeys([*bench.study.slots("ledger"), *ledger.slots(bench.study)]):
        _reading_panel(slot, form, example)
    records = None
    try:
        records = ledger.records(bench, example)
    finally:
        with st.sidebar:
            _window(form, records)
            if uploaded and (records is None or records.kind == "ledger"):
                _exclusions(form, records)
                edition_controls(needed=records is not None and not records.lifetimes.removed, form=form)
        if uploaded and not (records and records.lifetimes.removed):
            _lead_to_condition()
    return records


def _lead_to_condition() -> None:
    with suppress(InputError):
        if find_layout(state.bench().table("ledger")).has_grades:
            st.page_link(
                page_path("condition"),
                label="**:primary[This file has inspection grades. See what they say, under Condition.]**",
            )


def family_control(example: str) -> None:
    form = Form(ledger.section(state.study(), example), RecordSettings)
    form.select("family", FAMILIES)


def groupable_columns(records: Records) -> list[str]:
    table, used = records.table, set(records.columns.headers.values())
    return [header for header in table.headers if header not in used and 1 < len(set(table.sample(header))) <= 30]


def group_control(form: Form, records: Records, label: str) -> None:
    columns = state.bench().call("groupable", groupable_columns, records)
    if records.table.layout.is_nbi:
        columns = sorted(columns, key=str.isupper)
    if columns or form.get("group"):
        form.select("group", {None: "No groups"} | {header: header for header in columns}, label=label)


def _reading_panel(slot: str, form: Form, example: str) -> None:
    bench = state.bench()
    with reading_panel(slot, partial(ledger.records, bench, example)) as table:
        if table is None:
            return
        kind: Kind = "ledger"
        is_edition = len(ledger.slots(bench.study)) > 1
        if not is_edition:
            with suppress(InputError):
                kind = guess_kind(table)
            kind = form.select("kind", _KINDS, default=kind) if slot == "ledger" else form.get("kind", kind)
        whole = _as_one(table, kind)
        sheets = [part.table for part in whole.parts] or [whole]
        for sheet in sheets:
            if len(sheets) > 1:
                st.markdown(f"**{escape.markdown(sheet.title)}**")
            roles = ROLES[kind][: 4 if is_edition else None]
            column_controls(sheet, roles, _edition_columns if is_edition else partial(columns_for, kind=kind))
        with suppress(InputError):
            _meanings(whole, kind)
        with st.container(horizontal=True):
            if kind == "ledger":
                Form(f"file:{slot}", ReadOptions).number("two_digit_from", width=220)
            if kind == "ledger" and slot == "ledger" and not is_edition:
                form.number("as_of", width=220)
        if form.get("undated_in_window"):
            form.check("undated_in_window")
        if kind == "ledger" and slot == "ledger" and not is_edition:
            form.check("exact_dates")
            form.check("join_periods")


def _as_one(table: Table, kind: Kind) -> Table:
    """All the sheets of this file that are in use."""
    try:
        if kind != "ledger":
            return one_table([table], partial(columns_for, kind=kind))
        return state.bench().call(f"sheets:{table.slot}", gather_ledger, (table,))
    except InputError:
        return table


def _meanings(table: Table, kind: Kind) -> None:
    columns = columns_for(table, kind)
    header = columns.get(STATUS) or columns.get(EVENT)
    if header and (found := statuses_as_read(table, columns, header)):
        meaning_controls(table, header, found, {name: name.replace("-", " ").capitalize() for name in MEANINGS})


def _edition_columns(table: Table) -> Columns:
    """With the id that the editions were matched on."""
    columns = columns_for(table, "ledger")
    with suppress(InputError):
        if derived := ledger.derived(state.bench()):
            columns.headers["id"] = derived.ids[table.slot]
    return columns


def _window(form: Form, records: Records | None) -> None:
    if records and records.kind == "age table":
        form.number("years_covered")
        st.caption("The observation window: for how many years the demolitions were counted.")
    elif records and records.kind == "lifetimes":
        st.caption("Each asset counts from its entry age, which stands in for an observation window.")
    elif (records and records.lifetimes.removed) or form.get("first_year") or form.get("last_year"):
        st.markdown("**Observation window**", help=WINDOW_HELP)
        window = records.window if records and records.window else (None, None)
        for place, path, year in zip(st.columns(2), ("first_year", "last_year"), window, strict=True):
            with place:
                form.number(path, year)
        st.caption("The years in which every removal was recorded. The life depends on it.")


def _exclusions(form: Form, records: Records | None) -> None:
    if (records and records.check.duplicates) or form.get("exclude_duplicates"):
        form.check("exclude_duplicates")
    if (records and records.check.heaped_years) or form.get("exclude_built"):
        form.multiselect(
            "exclude_built",
            records.check.heaped_years if records else (),
        )


def edition_controls(needed: bool, form: Form | None = None) -> None:
    study = state.study()
    slots = ledger.slots(study)
    with st.expander("Add a file or an older edition", expanded=needed or len(slots) + len(study.slots("ledger")) > 2):
        if len(slots) == 1:
            further_files("ledger", "More of this ledger, such as its removed assets")
        if len(study.slots("ledger")) > 1:
            return
        st.caption("Two editions of an inventory show which assets went, and how grades changed, in between.")
        key = state.fresh_key("upload/edition")
        st.file_uploader(
            "Another edition", key=key, on_change=_add_edition, args=(key,), disabled=len(slots) >= _MOST_EDITIONS
        )
        if len(slots) > 1:
            for slot in slots:
                label = f"Year of {escape.markdown(study.uploads[slot].name)}"
                Form("editions").number(slot, label=label, min_value=1000, max_value=2200, step=1)
            if form:
                form.check("vanished_are_transfers")
            st.button("Remove the added editions", on_click=_remove_editions)


def on_new_ledger() -> None:
    ledger.start_afresh(state.study())


def _add_edition(key: str) -> None:
    if upload := state.take_upload(key):
        state.forget_about(ledger.EDITIONS)
        ledger.add_edition(state.study(), upload)


def _remove_editions() -> None:
    state.forget_about(ledger.EDITIONS)
    ledger.drop_editions(state.study())
    state.renew_widgets()
