"""Fatigue life."""

import streamlit as st

from spanlife.core.fatigue.case import FatigueCase
from spanlife.core.fatigue.loading.history import HISTORY_ROLES, history_columns
from spanlife.core.fatigue.loading.influence import LINE_ROLES
from spanlife.core.fatigue.loading.truck_records import TRUCK_ROLES
from spanlife.dashboard.analyses.fatigue import ANALYSIS
from spanlife.dashboard.analyses.fatigue import analysis as fatigue
from spanlife.dashboard.analyses.fatigue import controls as fatigue_case
from spanlife.dashboard.ui.case_file import case_controls
from spanlife.dashboard.ui.form import Form
from spanlife.dashboard.ui.page import heading, show
from spanlife.dashboard.ui.reading import table_panel

form = Form(fatigue.SECTION, example=fatigue.example())

heading(ANALYSIS)
with st.sidebar:
    if measured := fatigue_case.source_control(form):
        fatigue_case.history_controls(form)
    else:
        with st.expander("Bridge", expanded=form.get("influence_line.file") is not None):
            fatigue_case.line_controls(form)
        with st.expander("Traffic", expanded=True):
            fatigue_case.traffic_controls(form)
    with st.expander("S-N curve"):
        fatigue_case.curve_controls(form)
    with st.expander("Service"):
        form.number("service.years_served", "Years already served", 0.0, min_value=0.0, max_value=1000.0, step=1.0)
        form.number(
            "service.growth",
            "Traffic growth (% a year)",
            0.0,
            scale=100,
            min_value=-20.0,
            max_value=50.0,
            step=0.5,
            help="In the past too.",
        )
    if not measured:
        with st.expander("Simulation"):
            form.number(
                "simulation.vehicles",
                "Vehicles to simulate",
                min_value=1000,
                max_value=10**9,
                step=100_000,
                placeholder="Automatic",
            )
            form.number("simulation.seed", "Seed", 1, min_value=0, step=1, help="The same seed gives the same result.")

if not measured:
    fatigue_case.traffic_tables(form)
    for slot, path, roles in (
        ("influence-line", "influence_line.file", LINE_ROLES),
        ("trucks", "traffic.records", TRUCK_ROLES),
    ):
        if form.get(path):
            table_panel(slot, roles)
else:
    table_panel("history", HISTORY_ROLES, find=history_columns)
with st.sidebar:
    case_controls(form, FatigueCase)
show(ANALYSIS)
