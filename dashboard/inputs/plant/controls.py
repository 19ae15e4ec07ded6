"""The controls for the plant accounts."""

import streamlit as st

from spanlife.core.plant.accounts import Accounts
from spanlife.dashboard.inputs.curve import source as curve_table
from spanlife.dashboard.inputs.ledger import source as ledger
from spanlife.dashboard.inputs.ledger.controls import group_control, ledger_inputs
from spanlife.dashboard.inputs.plant import source as plant
from spanlife.dashboard.ui import state
from spanlife.dashboard.ui.form import Form
from spanlife.dashboard.ui.uploads import uploader


def plant_inputs() -> Accounts:
    """Draws the upload, and returns the accounts."""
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
        uploader(plant.SLOT, "Your plant ledger or life table", templates)
    return plant.accounts(bench)


def curve_table_inputs() -> None:
    with st.sidebar, st.expander("Your own curve table"):
        uploader(curve_table.SLOT, "Adds L4 and O2 to O4, or replaces our curves", ("curve-table",))
