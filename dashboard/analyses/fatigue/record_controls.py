"""The controls of a measured record or histogram."""

import streamlit as st
from streamlit.column_config import NumberColumn

from spanlife.dashboard.analyses.fatigue import analysis as fatigue
from spanlife.dashboard.analyses.fatigue.controls import case_upload
from spanlife.dashboard.ui import editors, state
from spanlife.dashboard.ui.form import Form
from spanlife.dashboard.ui.uploads import further_files


def history_controls(form: Form) -> None:
    # A case that is opened before its file keeps these; they are dropped only when that file goes.
    own = ("hours", "unit", "column", "kind", "classes", "summed", "cut", "spike_limit", "drift_readings")
    stale = tuple(f"history.{name}" for name in own) if "history" in state.study().uploads else ()
    case_upload(
        form, "history", "Your record or histogram", ("stress-history", "range-histogram"), "history.file", stale
    )
    form.number("history.hours")
    with st.expander("Unit, and further files"):
        named = ("MPa", "ksi", "kgf/mm2", "microstrain", "mm/m", "%", "strain")
        form.select("history.unit", {None: "From the file"} | {unit: unit for unit in named})
        form.number("history.elastic_modulus")
        form.select("history.kind")
        # Only a settled doubt or a case file sets these, and here they can be undone.
        if form.get("history.classes"):
            sides = {None: "Told by the header", "middle": "Middles", "lower": "Lower bounds", "upper": "Upper bounds"}
            form.select("history.classes", sides)
        if form.get("history.summed") is not None:
            form.check("history.summed")
        if "history" in state.study().uploads:
            further_files("history", "The record's next file")


def record_controls(form: Form) -> None:
    """Above the drawn record."""
    assessment = fatigue.run(state.bench()).assessment
    gauges, is_drawn = list(assessment.gauges), assessment.result.loading.whole_record is not None
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if len(gauges) > 1 and is_drawn:
            Form("fatigue-view").select("gauge", gauges, label="Gauge to draw")
        if len(gauges) > 1 or form.get("history.column"):
            form.select("history.column", {None: "Every gauge"} | {name: name for name in gauges})
        if is_drawn:
            form.number("history.spike_limit")
            form.number("history.drift_readings")
    if is_drawn:
        with st.expander("Cut out stretches", expanded=bool(form.get("history.cut"))):
            editors.table_editor(
                "history.cut",
                [{"from": start, "to": end} for start, end in form.get("history.cut", [])],
                {"from": NumberColumn("From, as on the chart"), "to": NumberColumn("To")},
                lambda rows: _store_cuts(form, rows),
            )


def _store_cuts(form: Form, rows: editors.Rows) -> None:
    cuts = [[row["from"], row["to"]] for row in rows if len(row) == 2] or None
    if cuts != form.get("history.cut"):
        form.set("history.cut", cuts)
        st.rerun()  # the answer above was drawn before this table
