"""Condition."""

import streamlit as st

from spanlife.core.reading.tables.content import content
from spanlife.dashboard.analyses.condition import ANALYSIS
from spanlife.dashboard.analyses.condition import analysis as condition
from spanlife.dashboard.inputs.currency_control import currency_control
from spanlife.dashboard.inputs.ledger import grades
from spanlife.dashboard.inputs.ledger.grade_controls import (
    inspection_inputs,
    model_controls,
    number_columns,
    spare_columns,
)
from spanlife.dashboard.ui import state
from spanlife.dashboard.ui.form import Form
from spanlife.dashboard.ui.page import heading, show

_MOST_GROUPS_OFFERED = 30
bench, form = state.bench(), Form("condition", condition.Options)


def ranking_control() -> None:
    form.select("rank_by", {None: "Size, or else traffic"} | number_columns(found), width=280)


heading(ANALYSIS)
found = inspection_inputs()
with st.sidebar:
    if grades.size_header(bench):
        form.check("by_size")
    form.number("horizon")
    spare = sorted(spare_columns(found), key=str.isupper)
    if few := [header for header in spare if 1 < content(found.tables[-1], header).distinct <= _MOST_GROUPS_OFFERED]:
        form.select("group", {None: "No groups"} | {header: header for header in few})
    with st.expander("Model and years"):
        model_controls(found)
    if len(found.pairs) or form.get("years_in_grade"):
        with st.expander("Repairs needed"):
            if form.number("unit_cost"):
                currency_control()
            form.number("target_share")
            form.number("target_year", step=1)
            if form.get("budget") is not None:  # an older study's; Works programme has budgets now
                form.number("budget")
show(ANALYSIS, {"Ranked assets": ranking_control, "Worst for their age": ranking_control})
