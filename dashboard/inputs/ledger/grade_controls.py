"""The controls for the inspections and their model, which Condition and Works programme share."""

from dataclasses import replace

import numpy as np
import streamlit as st

from spanlife.core.common import InputError
from spanlife.core.condition.chain import PARTS
from spanlife.core.reading.inspections.layout import find_layout
from spanlife.core.reading.inspections.read import SECTION, InspectionRecords
from spanlife.core.reading.tables.roles import size_columns
from spanlife.dashboard.inputs.ledger import grades
from spanlife.dashboard.inputs.ledger.controls import edition_controls, on_new_ledger
from spanlife.dashboard.ui import state
from spanlife.dashboard.ui.editors import numbers_control
from spanlife.dashboard.ui.form import Form
from spanlife.dashboard.ui.uploads import uploader

_FORM = Form(SECTION, grades.GradeOptions)
_PARTS = {"misgrading": "Misgrading", "age": "Wear that changes with age", "gone": "Assets that leave the register"}


def spare_columns(found: InspectionRecords) -> list[str]:
    layout = find_layout(found.tables[-1])
    return [
        header
        for header in found.tables[-1].headers
        if header not in (*layout.columns.headers.values(), *layout.by_year)
    ]


def number_columns(found: InspectionRecords) -> dict[str, str]:
    table = found.tables[-1]
    used = [header for header in table.headers if header not in set(spare_columns(found))]
    return {header: header for header in size_columns(table, used)}


def inspection_inputs() -> InspectionRecords:
    """In the sidebar: the files, the size, and the years in grade where nothing else can give them."""
    bench = state.bench()
    with st.sidebar:
        if uploader("ledger", "Your ledger or inspections", ("inspections",), on_new_ledger):
            try:
                needed = not len(grades.inspections(bench).pairs)
            except InputError:
                needed = False
            edition_controls(needed=needed)
    found = grades.inspections(bench)
    with st.sidebar:
        if not len(found.pairs):
            _years_in_grade(found)
        if sizes := number_columns(found):
            usual = None if _FORM.get("size") else grades.size_header(bench)
            _FORM.select("size", {None: f"Automatic: {usual}" if usual else "None"} | sizes)
    return found


def _years_in_grade(found: InspectionRecords, form: Form = _FORM) -> None:
    numbers_control(form, "years_in_grade", placeholder=f"For {', '.join(found.states[:-1])}", width=320)


def ask_how_fast_they_wear(found: InspectionRecords) -> None:
    """Stops a page that needs a model of wear, where neither the inspections nor the user has given one."""
    if not (len(found.pairs) or _FORM.get("years_in_grade")):
        st.info(
            "One inspection of each asset does not show how fast they wear. Add an older edition of the file, or say "
            "for how many years an asset stays in each grade."
        )
        _years_in_grade(found, replace(_FORM, place="asked"))
        st.stop()


def model_controls(found: InspectionRecords) -> None:
    _FORM.number("year", default=grades.usual_year(state.bench(), found))
    if not len(found.pairs):
        return
    _FORM.span("first_year", "last_year", round(np.nanmin(found.time)), round(np.nanmax(found.time)))
    stated = grades.grade_options(state.bench()).parts

    def store(parts: list[str] | None) -> None:
        _FORM.set("saved_as_plain", None)
        _FORM.set("model", None if parts is None else ",".join(parts) or "plain")

    bound = _FORM.bind("model is chosen", stated is None, lambda chosen: store(None if chosen else []))
    st.checkbox("Take the parts that the data call for", **bound)
    if stated is not None:
        bound = _FORM.bind("model", list(stated), store)
        st.multiselect(
            "Allow for", PARTS, format_func=_PARTS.__getitem__, placeholder="Nothing: the plain chain", **bound
        )
    _years_in_grade(found)
