"""System reliability."""

import streamlit as st

from spanlife.core.system.case import SystemCase
from spanlife.dashboard.analyses.system import ANALYSIS, member_table
from spanlife.dashboard.analyses.system import analysis as system
from spanlife.dashboard.analyses.system import controls as system_case
from spanlife.dashboard.analyses.system.analysis import ADAPTATIONS
from spanlife.dashboard.analyses.system.girder_controls import girder_button, is_from_the_form
from spanlife.dashboard.ui import state
from spanlife.dashboard.ui.case_file import case_controls
from spanlife.dashboard.ui.dialogs import dialog_button
from spanlife.dashboard.ui.editors import numbers_control
from spanlife.dashboard.ui.form import Form
from spanlife.dashboard.ui.page import heading, show

form = Form("system", system.Options)
case = Form(system.SECTION, SystemCase, example=system.example(form.get("example")))


def choose_example(name: str) -> None:
    form.set("example", name)
    state.renew_widgets()


def reltsys_controls() -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        form.number("paper.n_monte")
        form.number("paper.n_adp")
        form.number("paper.start_mean")
        form.number("paper.start_scatter")
    numbers_control(
        form,
        "paper.start_means",
        only_numbers=True,
    )
    form.multiselect(
        "paper_years",
        system.run(state.bench()).years,
        placeholder="The last three",
        max_selections=6,
    )


def members() -> None:
    member_table.members_editor(case)
    member_table.correlation_control(case)


def mend() -> None:
    if is_from_the_form(case):
        girder_button(case, "mend")
    else:
        dialog_button("Edit the members", members, key="mend members")
        dialog_button("Observations", lambda: system_case.observation_controls(case), key="mend observations")


heading(ANALYSIS)
with st.sidebar:
    girder_button(case)
    if system.SECTION not in state.study().settings:
        examples = {"three-members": "Three members", "five-girders": "A standing five-girder bridge"}
        form.select("example", examples, store=choose_example)
    system_case.system_control(case)
    system_case.years_control(case)
    dialog_button("Edit the members", members)
    dialog_button("Observations", lambda: system_case.observation_controls(case))
    with st.expander("Loads"):
        system_case.load_controls(case)
    with st.expander("Target reliability"):
        system_case.target_controls(form, case)
    with st.expander("Growth and model uncertainty"):
        system_case.uncertainty_controls(case)
    with st.expander("Repairs"):
        system_case.repair_controls(case)
    with st.expander("Sampling"):
        form.number("accuracy.cov")
        form.number("accuracy.budget")
        form.number("accuracy.seed")
    case_controls(case, SystemCase)
show(ANALYSIS, {ADAPTATIONS: reltsys_controls}, mend=mend)
