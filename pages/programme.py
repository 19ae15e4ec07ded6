"""Works programme."""

import streamlit as st

from spanlife.dashboard.analyses.programme import ANALYSIS, controls
from spanlife.dashboard.analyses.programme.controls import FORM
from spanlife.dashboard.analyses.programme.options import BY_NUMBER
from spanlife.dashboard.inputs.currency_control import currency_control
from spanlife.dashboard.inputs.ledger.grade_controls import (
    ask_how_fast_they_wear,
    inspection_inputs,
    model_controls,
    number_columns,
)
from spanlife.dashboard.ui.page import heading, show

heading(ANALYSIS)
with st.sidebar:
    controls.budget_controls()
found = inspection_inputs()
with st.sidebar:
    controls.treatment_controls(found)
    currency_control()
    with st.expander("Target and horizon"):
        FORM.number("target_share")
        FORM.number("target_year")
        FORM.number("horizon")
        FORM.select("weight", {None: "Their size", BY_NUMBER: "Their number"} | number_columns(found))
        FORM.number("discount_rate")
    with st.expander("Already decided"):
        controls.decided_controls(found)
    with st.expander("Model and years"):
        model_controls(found)
ask_how_fast_they_wear(found)
show(ANALYSIS, mend=lambda: controls.treatments_button(found, "mend"))
