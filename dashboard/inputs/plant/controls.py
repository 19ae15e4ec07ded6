"""The controls for the plant accounts."""

from contextlib import suppress
from functools import partial

import streamlit as st

from spanlife.core.common import InputError
from spanlife.core.reading.plant.accounts import ROLES, Accounts, Kind, account_columns, guess_account_kind
from spanlife.core.reading.plant.curve_table import CURVE_TABLE_ROLES
from spanlife.core.reading.plant.transactions import MEANING_NAMES, MEANINGS, kinds_as_read
from spanlife.core.reading.tables.table import Table
from spanlife.core.reading.tables.vocabulary import TRANSACTION
from spanlife.dashboard.inputs.curve import source as curve_table
from spanlife.dashboard.inputs.ledger import source as ledger
from spanlife.dashboard.inputs.ledger.controls import group_control, ledger_inputs
from spanlife.dashboard.inputs.plant import source as plant
from spanlife.dashboard.ui import state
from spanlife.dashboard.ui.form import Form
from spanlife.dashboard.ui.reading import column_controls, meaning_controls, reading_panel, table_panel
from spanlife.dashboard.ui.uploads import uploader

_MOST_CODES = 40


def plant_inputs() -> Accounts:
    """Draws the upload and its reading panel, and returns the accounts."""
    bench, form = state.bench(), Form(plant.SECTION, plant.PlantOptions)

    def change_source(source: str) -> None:
        state.forget_about("ledger" if form.get("source") == "ledger" else plant.SLOT)
        form.set("source", source)

    if ledger.slots(bench.study):
        with st.sidebar:
            sources = {"plant": "A plant ledger or life table", "ledger": "The asset ledger"}
            form.select("source", sources, store=change_source)
    if plant.uses_ledger(bench):
        records = ledger_inputs(ledger.NIIGATA)
        with st.sidebar:
            group_control(form, records, "Split into accounts by")
        return plant.accounts(bench)
    with st.sidebar:
        templates = ("plant-ledger", "life-table", "balances", "yearly-totals")
        uploaded = uploader(plant.SLOT, "Your plant ledger or life table", templates)
    if uploaded:
        with reading_panel(plant.SLOT, partial(plant.accounts, bench)) as table:
            if table:
                kind = form.select(
                    "kind", {kind: kind.capitalize() for kind in ROLES}, default=guess_account_kind(table)
                )
                column_controls(table, ROLES[kind], partial(account_columns, kind=kind))
                form.number("as_of", width=220)
                with suppress(InputError):
                    _meanings(table, kind)
    return plant.accounts(bench)


def _meanings(table: Table, kind: Kind) -> None:
    if header := account_columns(table, kind).get(TRANSACTION):
        found = list(kinds_as_read(table, header).items())[:_MOST_CODES]
        labels = {name: name.replace("-", " ").capitalize() for name in MEANINGS}
        meaning_controls(table, header, {cell: MEANING_NAMES.get(code, "unknown") for cell, code in found}, labels)


def curve_table_inputs() -> None:
    with st.sidebar, st.expander("Your own curve table"):
        uploader(curve_table.SLOT, "Adds L4 and O2 to O4, or replaces our curves", ("curve-table",))
    table_panel(curve_table.SLOT, CURVE_TABLE_ROLES, partial(curve_table.curve_set, state.bench()))
