"""Condition."""

import re

import numpy as np
import streamlit as st

from spanlife.core.common import InputError
from spanlife.core.reading.inspections.layout import ROLES, find_layout
from spanlife.core.reading.tables.content import content
from spanlife.core.reading.tables.roles import size_columns
from spanlife.dashboard.analyses.condition import ANALYSIS
from spanlife.dashboard.analyses.condition import analysis as condition
from spanlife.dashboard.analyses.condition.findings import BUDGET
from spanlife.dashboard.inputs.ledger import grades
from spanlife.dashboard.inputs.ledger import source as ledger
from spanlife.dashboard.inputs.ledger.controls import edition_controls, on_new_ledger
from spanlife.dashboard.ui import state
from spanlife.dashboard.ui.editors import numbers_control
from spanlife.dashboard.ui.form import Form
from spanlife.dashboard.ui.page import heading, show
from spanlife.dashboard.ui.reading import table_panel
from spanlife.dashboard.ui.uploads import uploader

bench, form = state.bench(), Form.of("condition", condition.Options)


def scale_controls() -> None:
    def list_control(path: str, label: str, placeholder: str) -> None:
        def store(text: str) -> None:
            form.set(path, [grade.strip() for grade in re.split("[,;、]", text) if grade.strip()])

        st.text_input(label, placeholder=placeholder, **form.bind(path, ", ".join(form.get(path, [])), store))

    with st.container(horizontal=True):
        numbers_control(
            form,
            "scale.cuts",
            "Cut an index at",
            placeholder="Such as 70 60",
            help="From the good end, with spaces between.",
        )
        if len(form.get("scale.cuts", [])) == 1:
            form.select("scale.good_end", "Good values are", {None: "Not said", "high": "High", "low": "Low"})
        list_control("scale.grades", "Or list the grades, the best first", "Such as 1, 2, 3, 4")
        if listed := form.get("scale.grades"):
            form.select("scale.poor", "Poor from", {None: "The last"} | {grade: grade for grade in listed[1:]})
        else:
            form.select(
                "scale.known",
                "Or name the scale",
                {None: "Automatic", "us": "US, 9 to 0", "japan": "Japan, I to IV", "korea": "Korea, A to E"},
            )
        list_control("scale.ungraded", "“Not inspected” is written", "As a blank")
        form.check("scale.lapsed_are_gone", "Assets whose inspections stopped have gone")


def budget_controls() -> None:
    with st.container(horizontal=True):
        form.number(
            "target_share",
            "Target share poor (%)",
            scale=100,
            min_value=0.0,
            max_value=100.0,
            step=1.0,
            placeholder="Today's",
        )
        year = condition.run(bench).stock.year
        form.number("target_year", "By", year + form.get("horizon"), min_value=year + 1, max_value=year + 200, step=1)
        unit = "Or try a yearly budget" if form.get("unit_cost") else "Or try this many repairs a year"
        form.number("budget", unit, min_value=0.0, step=1.0)


heading(ANALYSIS)
with st.sidebar:
    uploaded = uploader("ledger", "Your ledger or inspections", ("inspections",), on_new_ledger)
for slot in ledger.slots(bench.study):
    table_panel(slot, ROLES, find=lambda table: find_layout(table).columns)
try:
    pairs: int | None = len(grades.inspections(bench).pairs)
except InputError:
    pairs = None
if uploaded:
    with st.expander("The scale of grades", expanded=pairs is None):
        scale_controls()
    with st.sidebar:
        edition_controls(needed=pairs == 0)
found = grades.inspections(bench)
with st.sidebar:
    table = found.tables[-1]
    used = [*find_layout(table).columns.headers.values(), *find_layout(table).by_year]
    spare = [header for header in table.headers if header not in used]
    form.number("horizon", "Years ahead", min_value=1, max_value=100, step=5)
    if few := [header for header in sorted(spare, key=str.isupper) if 1 < content(table, header).distinct <= 30]:
        form.select("group", "Compare groups by", {None: "No groups"} | {header: header for header in few})
    if len(found.pairs) and form.number(
        "unit_cost", "Cost of a repair", min_value=1e-9, step=1000.0, placeholder="Count repairs"
    ):
        sizes = {header: f"Unit of {header}" for header in size_columns(table, used)}
        form.select("size", "For each", {None: "Asset"} | sizes)
    with st.expander("Years"):
        form.number("year", "Forecast from", condition.usual_year(bench, found), min_value=1000, max_value=2200, step=1)
        if len(found.pairs):
            form.span("first_year", "last_year", "Fit on", round(np.nanmin(found.time)), round(np.nanmax(found.time)))
show(ANALYSIS, {BUDGET: budget_controls})
