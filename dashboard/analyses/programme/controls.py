"""The controls of a works programme that are tables or lists."""

from collections.abc import Sequence
from typing import Any

import streamlit as st

from spanlife.core.common import InputError
from spanlife.core.programme.problem import MOST_SCENARIOS, MOST_TREATMENTS
from spanlife.core.reading.inspections.read import InspectionRecords
from spanlife.dashboard.analyses.programme.analysis import budgets_in_use
from spanlife.dashboard.analyses.programme.options import SECTION, TREATMENTS, Options
from spanlife.dashboard.analyses.programme.treatments import example_treatments, written_treatments
from spanlife.dashboard.findings import escape
from spanlife.dashboard.inputs.ledger import grades
from spanlife.dashboard.ui import state
from spanlife.dashboard.ui.dialogs import dialog_button
from spanlife.dashboard.ui.editors import Rows, table_editor
from spanlife.dashboard.ui.form import Form
from spanlife.dashboard.ui.uploads import uploader

FORM = Form(SECTION, Options)
# A browser's list of ids stays quick up to here. Any other id can be typed.
_OFFERED_IDS = 3000


def budget_controls() -> None:
    usual = budgets_in_use(state.bench(), Options())
    budgets = FORM.multiselect(
        "budgets", [], usual, accept_new_options=True, max_selections=MOST_SCENARIOS, placeholder="Type one: 40 million"
    )
    if len(budgets) > 1:
        if FORM.get("chosen") not in (None, *budgets):
            FORM.set("chosen", None)
        FORM.select("chosen", budgets)


def _edit_treatments(states: Sequence[str], size_header: str | None) -> None:
    each = f"unit of {escape.markdown(size_header)}" if size_header else "asset"
    st.caption(
        f"Each takes an asset from one grade to a better one, at a cost for each {each}. At most {MOST_TREATMENTS}."
    )
    rows = FORM.get("treatments") or [row._asdict() for row in example_treatments(states, bool(size_header))]
    columns: dict[str, Any] = {
        "name": st.column_config.TextColumn("Treatment"),
        "source": st.column_config.SelectboxColumn("From", options=states),
        "target": st.column_config.SelectboxColumn("To", options=states),
        "unit_cost": st.column_config.NumberColumn("Unit cost", min_value=0),
    }
    table_editor("treatments", rows, columns, lambda edited: FORM.set("treatments", edited))


def treatments_button(found: InspectionRecords, key: str | None = None) -> None:
    if TREATMENTS not in state.study().uploads:
        size = grades.size_header(state.bench())
        dialog_button("Treatments and costs", lambda: _edit_treatments(found.states, size), key=key)


def treatment_controls(found: InspectionRecords) -> None:
    treatments_button(found)
    uploader(TREATMENTS, "Or a file of treatments", ("treatments",))


def _store_commitments(rows: Rows) -> None:
    projects = {row["id"]: f"{row.get('year', 0):.0f}:{row.get('treatment', '')}" for row in rows if "id" in row}
    FORM.set("committed", projects)


def _edit_commitments(names: Sequence[str]) -> None:
    st.caption("One for an asset. It is paid for first, and its asset gets no other work before it.")
    rows = []
    for asset, project in FORM.get("committed", {}).items():
        year, _, treatment = project.partition(":")
        rows.append({"id": asset, "year": int(year) if year.isdecimal() else None, "treatment": treatment})
    columns: dict[str, Any] = {
        "id": st.column_config.TextColumn("Asset's id"),
        "year": st.column_config.NumberColumn("Year", format="%d", step=1),
        "treatment": st.column_config.SelectboxColumn("Treatment", options=names),
    }
    table_editor("committed", rows, columns, _store_commitments)


def _treatment_names(found: InspectionRecords) -> list[str]:
    options = Options.parse({"treatments": FORM.get("treatments")})
    try:
        return list(
            dict.fromkeys(row.name for row in written_treatments(state.bench(), options, found.states, True).rows)
        )
    except InputError:  # the page says what is wrong with the file
        return []


def decided_controls(found: InspectionRecords) -> None:
    label = f"Committed projects ({len(FORM.get('committed', {}))})"
    dialog_button(label, lambda: _edit_commitments(_treatment_names(found)), "Committed projects")
    ids = found.assets["id"][:_OFFERED_IDS].astype(str).tolist()
    FORM.multiselect("left_alone", ids, accept_new_options=True, placeholder="Their ids")
    FORM.check("carries_over")
