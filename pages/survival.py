"""Survival curves."""

from functools import partial

import streamlit as st

from spanlife.dashboard.analyses.survival import ANALYSIS
from spanlife.dashboard.analyses.survival import analysis as survival
from spanlife.dashboard.analyses.survival.findings import LIFE_TABLE, default_asset_age
from spanlife.dashboard.inputs.curve.controls import curve_control, service_life_control
from spanlife.dashboard.inputs.ledger import source as ledger
from spanlife.dashboard.inputs.ledger.controls import family_control, group_control, lead_to_condition, ledger_inputs
from spanlife.dashboard.ui import state
from spanlife.dashboard.ui.form import Form
from spanlife.dashboard.ui.page import heading, show

form = Form("survival", survival.Options)


def change_example(name: str) -> None:
    state.study().settings["survival"] = {"example": name}


def asset_age_control() -> None:
    cohort = survival.run(state.bench()).result.overall
    form.number("asset_age", default=default_asset_age(cohort), width=220)


def leads_on() -> None:
    if not records.lifetimes.removed:
        lead_to_condition()


heading(ANALYSIS)
records = ledger_inputs(form.get("example"), leads_on=False)
with st.sidebar:
    if not ledger.slots(state.study()):
        examples = {ledger.NIIGATA: "Niigata steel bridges", ledger.SIMULATED: "Simulated ledger, with groups"}
        form.select("example", examples, store=change_example)
    group_control(form, records, "Compare groups by")
    if not records.lifetimes.removed:
        form.number("old_age")
        service_life_control(form)
    with st.expander("Assume a curve", expanded=form.get("curve.kind") != "fitted"):
        curve_control(form, "Curve for the life table")
    if records.lifetimes.removed:
        with st.expander("More settings"):
            family_control(form.get("example"))
            form.check("mixture")
            form.number("start_age")
show(ANALYSIS, {LIFE_TABLE: asset_age_control, "By age": partial(form.number, "old_age", width=220)}, leads_on)
