"""System reliability."""

import streamlit as st

from spanlife.core.system.case import SystemCase
from spanlife.core.system.estimate import MOST_SAMPLES
from spanlife.dashboard.analyses.system import ANALYSIS, member_table
from spanlife.dashboard.analyses.system import analysis as system
from spanlife.dashboard.analyses.system import controls as system_case
from spanlife.dashboard.analyses.system.analysis import ADAPTATIONS
from spanlife.dashboard.ui import state
from spanlife.dashboard.ui.case_file import case_controls
from spanlife.dashboard.ui.editors import numbers_control
from spanlife.dashboard.ui.form import Form
from spanlife.dashboard.ui.page import heading, show

form = Form.of("system", system.Options)
case = Form(system.SECTION, example=system.example(form.get("example")))


def choose_example(name: str) -> None:
    form.set("example", name)
    state.renew_widgets()


def reltsys_controls() -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        form.number("paper.n_monte", "Samples a round (n_monte)", min_value=100, max_value=100_000, step=500)
        form.number("paper.n_adp", "Adaptations (n_adp)", min_value=1, max_value=100, step=1)
        form.number("paper.start_mean", "Starting mean / true mean", min_value=0.1, max_value=1.5, step=0.05)
        form.number("paper.start_scatter", "Scatter / true scatter", min_value=0.5, max_value=5.0, step=0.1)
    numbers_control(
        form,
        "paper.start_means",
        "Or a starting mean for each member",
        only_numbers=True,
        help="In the unit of the strengths, with spaces between.",
    )
    form.multiselect(
        "paper_years",
        "Years to compare",
        system.run(state.bench()).years,
        placeholder="The last three",
        max_selections=6,
    )


heading(ANALYSIS)
with st.expander("Edit the members"):
    member_table.members_editor(case)
    member_table.correlation_control(case)
with st.expander("What has been observed?"):
    system_case.observation_controls(case)
with st.sidebar:
    if system.SECTION not in state.study().settings:
        examples = {"three-members": "Three members", "five-girders": "A standing five-girder bridge"}
        form.select("example", "Example", examples, store=choose_example)
    system_case.system_control(case)
    system_case.years_control(case)
    with st.expander("Loads"):
        system_case.load_controls(case)
    with st.expander("Does it meet the code?"):
        system_case.target_controls(form, case)
    with st.expander("Growth and model error"):
        system_case.uncertainty_controls(case)
    with st.expander("What if we repair?"):
        system_case.repair_controls(case)
    with st.expander("Sampling"):
        form.number("accuracy.cov", "Target error (%)", scale=100, min_value=0.05, max_value=30.0, step=0.5)
        form.number("accuracy.budget", "Most samples", min_value=10_000, max_value=MOST_SAMPLES, step=500_000)
        form.number("accuracy.seed", "Seed", min_value=0, step=1, help="The same seed gives the same result.")
    case_controls(case, SystemCase)
show(ANALYSIS, {ADAPTATIONS: reltsys_controls})
