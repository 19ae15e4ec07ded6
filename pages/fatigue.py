"""Fatigue life."""

from dataclasses import replace
from functools import partial

import streamlit as st

from spanlife.core.fatigue.case import FatigueCase
from spanlife.dashboard.analyses.fatigue import ANALYSIS
from spanlife.dashboard.analyses.fatigue import analysis as fatigue
from spanlife.dashboard.analyses.fatigue import controls as fatigue_case
from spanlife.dashboard.analyses.fatigue.findings import RECORD, RELIABILITY
from spanlife.dashboard.analyses.fatigue.inputs import without_service
from spanlife.dashboard.analyses.fatigue.record_controls import history_controls, record_controls
from spanlife.dashboard.analyses.fatigue.traffic_controls import line_controls, traffic_controls
from spanlife.dashboard.ui.case_file import case_controls, start_control
from spanlife.dashboard.ui.dialogs import dialog_button
from spanlife.dashboard.ui.form import Form
from spanlife.dashboard.ui.page import heading, show

form = Form(fatigue.SECTION, FatigueCase, example=fatigue.example())


def curve_and_service() -> None:
    in_dialog = replace(form, place="mend")
    fatigue_case.curve_controls(in_dialog)
    fatigue_case.service_controls(in_dialog)


heading(ANALYSIS)
with st.sidebar:
    start_control(form, without_service())
    if measured := fatigue_case.source_control(form):
        history_controls(form)
    else:
        with st.expander("Bridge", expanded=form.get("influence_line.file") is not None):
            line_controls(form)
        with st.expander("Traffic", expanded=True):
            traffic_controls(form)
    with st.expander("S-N curve"):
        fatigue_case.curve_controls(form)
    with st.expander("Design life and growth"):
        fatigue_case.service_controls(form)
    if not measured:
        with st.expander("Simulation"):
            form.number("simulation.vehicles")
            form.number("simulation.seed")
    case_controls(form, FatigueCase, fatigue.await_files)
show(
    ANALYSIS,
    {
        RECORD: partial(record_controls, form),
        RELIABILITY: partial(fatigue_case.uncertainty_controls, form),
    },
    mend=lambda: dialog_button("Set the curve and the service", curve_and_service, key="mend"),
)
