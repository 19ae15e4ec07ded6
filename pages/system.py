"""System reliability."""

import streamlit as st

from spanlife.core.system.case import SystemCase
from spanlife.core.system.estimate import MOST_SAMPLES
from spanlife.dashboard.analyses.system import ANALYSIS
from spanlife.dashboard.analyses.system import analysis as system
from spanlife.dashboard.analyses.system import controls as system_case
from spanlife.dashboard.analyses.system.findings import PAPER
from spanlife.dashboard.ui import state
from spanlife.dashboard.ui.case_file import case_controls
from spanlife.dashboard.ui.editors import numbers_control
from spanlife.dashboard.ui.form import Form
from spanlife.dashboard.ui.page import heading, show

case, form = Form(system.SECTION, example=system.example()), Form.of("system", system.Options)


def paper_controls() -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        form.number("paper.n_monte", "Samples a round (n_monte)", min_value=100, max_value=100_000, step=500)
        form.number("paper.n_adp", "Adaptations (n_adp)", min_value=1, max_value=100, step=1)
        form.number("paper.start_mean", "Starting mean / true mean", min_value=0.1, max_value=1.5, step=0.05)
        form.number("paper.start_scatter", "Scatter / true scatter", min_value=0.5, max_value=5.0, step=0.1)
    form.multiselect(
        "paper_years",
        "Years to compare",
        system.run(state.bench()).years,
        placeholder="The last three",
        max_selections=6,
    )


heading(ANALYSIS)
with st.expander("Edit the members"):
    system_case.members_editor(case)
    system_case.correlation_control(case)
with st.sidebar:
    system_case.system_control(case)
    numbers_control(case, "years", "Years", help="With spaces between. The last one ends the charts.")
    if not form.number(
        "target_probability",
        "Target probability",
        min_value=1e-19,
        max_value=0.999,
        step=1e-4,
        placeholder="Use an index",
    ):
        form.number(
            "target_index",
            "Target reliability index",
            min_value=-3.0,
            max_value=9.0,
            step=0.1,
            help="Cumulative over the life, not yearly.",
        )
    with st.expander("Loads"):
        system_case.load_controls(case)
    with st.expander("What if we repair?"):
        system_case.repair_controls(case)
    with st.expander("Sampling"):
        form.number("accuracy.cov", "Target error (%)", scale=100, min_value=0.05, max_value=30.0, step=0.5)
        form.number("accuracy.budget", "Most samples", min_value=10_000, max_value=MOST_SAMPLES, step=500_000)
        form.number("accuracy.seed", "Seed", min_value=0, step=1, help="The same seed gives the same result.")
    case_controls(case, SystemCase)
show(ANALYSIS, {PAPER: paper_controls})
