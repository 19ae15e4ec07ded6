"""The controls for the asset ledger, which several pages share."""

from contextlib import suppress

import streamlit as st

from spanlife.core.common import InputError
from spanlife.core.life.family_fits import FAMILIES
from spanlife.core.reading.inspections.layout import find_layout
from spanlife.core.reading.ledgers.records import WINDOW_HELP, Records, RecordSettings
from spanlife.dashboard.contract import page_path
from spanlife.dashboard.findings import escape
from spanlife.dashboard.inputs.ledger import source as ledger
from spanlife.dashboard.ui import state
from spanlife.dashboard.ui.form import Form
from spanlife.dashboard.ui.uploads import further_files, uploader

_MOST_EDITIONS = 12


def ledger_inputs(example: str, leads_on: bool = True) -> Records:
    """Draws the upload and the window, and returns the life data that they lead to.

    A graded file with no removals gets a link to Condition. Without `leads_on`, that is left to a page that can answer.
    """
    bench = state.bench()
    with st.sidebar:
        uploaded = uploader("ledger", "Your ledger", ("ledger", "age-table", "lifetimes"), on_new_ledger)
    form = Form(ledger.section(bench.study, example), RecordSettings)
    records = None
    try:
        records = ledger.records(bench, example)
    finally:
        with st.sidebar:
            _window(form, records)
            if uploaded and (records is None or records.kind == "ledger"):
                edition_controls(needed=records is not None and not records.lifetimes.removed, form=form)
        if uploaded and not (records and (records.lifetimes.removed or not leads_on)):
            lead_to_condition()
    return records


def lead_to_condition() -> None:
    with suppress(InputError):
        if "ledger" in state.study().uploads and find_layout(state.bench().table("ledger")).has_grades:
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


def edition_controls(needed: bool, form: Form | None = None) -> None:
    study = state.study()
    slots = ledger.slots(study)
    is_undated = len(slots) > 1 and not all(study.settings.get(ledger.EDITIONS, {}).get(slot) for slot in slots)
    with st.expander("Add a file or an older edition", expanded=needed or is_undated):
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
        state.use_remembered(ledger.slots(state.study())[-1])


def _remove_editions() -> None:
    state.forget_about(ledger.EDITIONS)
    ledger.drop_editions(state.study())
    state.renew_widgets()
