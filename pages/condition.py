"""Condition."""

import numpy as np
import streamlit as st

from spanlife.core.common import InputError
from spanlife.core.reading.inspections.layout import find_layout
from spanlife.core.reading.tables.content import content
from spanlife.core.reading.tables.roles import size_columns
from spanlife.dashboard.analyses.condition import ANALYSIS
from spanlife.dashboard.analyses.condition import analysis as condition
from spanlife.dashboard.analyses.condition.findings import BUDGET
from spanlife.dashboard.inputs.ledger import grades
from spanlife.dashboard.inputs.ledger.controls import edition_controls, on_new_ledger
from spanlife.dashboard.ui import state
from spanlife.dashboard.ui.form import Form
from spanlife.dashboard.ui.page import heading, show
from spanlife.dashboard.ui.uploads import uploader

bench, form = state.bench(), Form("condition", condition.Options)


def budget_controls() -> None:
    with st.container(horizontal=True):
        form.number("target_share")
        year = condition.run(bench).stock.year
        form.number("target_year", default=year + form.get("horizon"), min_value=year + 1, max_value=year + 200)
        unit = "Or try a yearly budget" if form.get("unit_cost") else "Or try this many repairs a year"
        form.number("budget", label=unit)


heading(ANALYSIS)
with st.sidebar:
    uploaded = uploader("ledger", "Your ledger or inspections", ("inspections",), on_new_ledger)
try:
    pairs: int | None = len(grades.inspections(bench).pairs)
except InputError:
    pairs = None
if uploaded:
    with st.sidebar:
        edition_controls(needed=pairs == 0)
found = grades.inspections(bench)
with st.sidebar:
    table = found.tables[-1]
    used = [*find_layout(table).columns.headers.values(), *find_layout(table).by_year]
    spare = [header for header in table.headers if header not in used]
    form.number("horizon")
    if few := [header for header in sorted(spare, key=str.isupper) if 1 < content(table, header).distinct <= 30]:
        form.select("group", {None: "No groups"} | {header: header for header in few})
    if len(found.pairs) and form.number("unit_cost"):
        sizes = {header: f"Unit of {header}" for header in size_columns(table, used)}
        form.select("size", {None: "Asset"} | sizes)
    with st.expander("Years"):
        form.number("year", default=condition.usual_year(bench, found))
        if len(found.pairs):
            form.span("first_year", "last_year", round(np.nanmin(found.time)), round(np.nanmax(found.time)))
show(ANALYSIS, {BUDGET: budget_controls})
