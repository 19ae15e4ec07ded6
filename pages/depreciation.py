"""Depreciation."""

from functools import partial

import streamlit as st

from spanlife.dashboard.analyses.depreciation import ANALYSIS
from spanlife.dashboard.analyses.depreciation.analysis import Options
from spanlife.dashboard.analyses.depreciation.controls import schedule_editor
from spanlife.dashboard.analyses.depreciation.findings import SCHEDULE, VINTAGES
from spanlife.dashboard.inputs.currency_control import currency_control
from spanlife.dashboard.inputs.plant import source as plant
from spanlife.dashboard.inputs.plant.controls import curve_table_inputs, plant_inputs
from spanlife.dashboard.ui.form import Form
from spanlife.dashboard.ui.page import heading, show
from spanlife.dashboard.ui.uploads import uploader

form = Form("depreciation", Options)

heading(ANALYSIS)
accounts = plant_inputs()
with st.sidebar:
    if accounts.kind == "life table":
        uploader(plant.BALANCES, "Balances by vintage", ("balances",))
    form.number("year", default=accounts.last_year)
    currency_control()
    with st.expander("Terms from a file"):
        uploader(plant.TERMS, "A row for each account", ("depreciation-terms",))
    with st.expander("Procedure"):
        form.select("procedure")
        form.number("least_life")
curve_table_inputs()
show(
    ANALYSIS,
    {VINTAGES: partial(form.select, "account", options=list(accounts.by_name), width=300)},
    editors={SCHEDULE: schedule_editor},
)
