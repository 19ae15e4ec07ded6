"""The S-N-P builder."""

from functools import partial

import streamlit as st
from streamlit.column_config import CheckboxColumn, NumberColumn

from spanlife.core.fatigue.case import FatigueCase
from spanlife.core.fatigue.design_codes import CATEGORIES
from spanlife.core.reading.fatigue.specimens import SpecimenUnits
from spanlife.dashboard.analyses.fatigue import analysis as fatigue
from spanlife.dashboard.analyses.snp import ANALYSIS
from spanlife.dashboard.analyses.snp import analysis as snp
from spanlife.dashboard.analyses.snp.controls import correction_controls
from spanlife.dashboard.analyses.snp.findings import CODES, CORRECTIONS
from spanlife.dashboard.contract import page_path
from spanlife.dashboard.ui import state
from spanlife.dashboard.ui.dialogs import dialog_button
from spanlife.dashboard.ui.editors import table_editor
from spanlife.dashboard.ui.form import Form
from spanlife.dashboard.ui.page import heading, show
from spanlife.dashboard.ui.uploads import uploader

bench, form, typed = state.bench(), Form("snp", snp.Options), Form(snp.TYPED)


def clear_typed() -> None:
    typed.set("rows", [])
    state.renew_widgets()


def typed_tests() -> None:
    columns = {
        "stress": NumberColumn("Stress"),
        "cycles": NumberColumn("Cycles"),
        "runout": CheckboxColumn("Run-out", default=False),
    }
    st.button("Clear the table", on_click=clear_typed)
    table_editor("tests", typed.get("rows", snp.example_rows()), columns, partial(typed.set, "rows"))


def unit_controls() -> None:
    """Of typed tests. An uploaded file's are on Your data."""
    units = Form("test-units", SpecimenUnits)
    for name in ("stress_unit", "measure", "cycles_unit"):
        units.select(name)
    units.number("ratio")
    units.number("runout_at")


def corrections() -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        correction_controls(form, "", "pivot")


def overlays() -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        form.multiselect("overlays", CATEGORIES, max_selections=4)
        form.number("typed_range")
        form.number("typed_slope")


heading(ANALYSIS)
with st.sidebar:
    uploaded = uploader("tests", "Your fatigue tests", ("fatigue-tests",))
    if not uploaded:
        dialog_button("Type or paste your tests", typed_tests)
        with st.expander("Units"):
            unit_controls()
    model = form.select("model", {key: name[0].upper() + name[1:] for key, name in snp.MODELS.items()})
    details = form.number("like_details")
    if not details:
        form.number("probability")
    if model == "design":
        form.number("confidence")
    form.number("stress")
    form.number("slope")
if uploaded and ((labels := snp.specimens(bench).labels) or form.get("group")):
    with st.sidebar:
        if (group := form.select("group", {None: "No groups"} | {name: name for name in labels})) in labels:
            form.select("detail", {None: "The weakest"} | {name: name for name in labels[group].categories})


def mend() -> None:
    dialog_button("Type or paste your tests", typed_tests, key="mend")


def send_curve() -> None:
    sent = Form(fatigue.SECTION).get("curve", {})
    if "fan" in sent and sent != fatigue.example()["curve"] and sent != snp.run(bench).shown.curve_section():
        st.caption("Fatigue life is still on another curve than this one.")
    if st.button("Use this curve for fatigue life", type="primary"):
        shown, case = snp.run(bench).shown, Form(fatigue.SECTION, FatigueCase, example=fatigue.example())
        case.set("curve", shown.curve_section())
        if shown.example or shown.invented:
            case.mark_invented({"curve": {key: case.get(f"curve.{key}") for key in ("slope", "range_at_two_million")}})
        st.switch_page(page_path("fatigue"))


show(ANALYSIS, {CORRECTIONS: corrections, CODES: overlays}, action=send_curve, mend=None if uploaded else mend)
