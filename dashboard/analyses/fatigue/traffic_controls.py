"""The controls of a bridge and its traffic."""

from functools import partial
from typing import Any

import streamlit as st
from streamlit.column_config import CheckboxColumn, NumberColumn, SelectboxColumn, TextColumn

from spanlife.core.fatigue.design_codes import TRAFFIC_MODELS
from spanlife.dashboard.analyses.fatigue.controls import Choices, case_upload, choose
from spanlife.dashboard.ui import editors, state
from spanlife.dashboard.ui.dialogs import dialog_button
from spanlife.dashboard.ui.form import Form

_LINES: Choices = {
    "spans": ("A beam on supports", {"spans": [30.0], "section": 15.0}),
    "file": ("An uploaded line", {"file": "influence-line.csv"}),
}
_VEHICLES: Choices = {
    "weight": ("One distribution of weight", {"weight": {"distribution": "lognormal", "mean": 200.0, "cov": 0.4}}),
    "classes": ("A mix of classes", {"classes": [{"share": 70.0, "weight": 100.0}, {"share": 30.0, "weight": 300.0}]}),
    "histogram": (
        "A histogram of weights",
        {"histogram": [{"low": 50.0, "high": 200.0, "count": 70.0}, {"low": 200.0, "high": 400.0, "count": 30.0}]},
    ),
    "model": ("A design code's vehicles", {"model": "FLM4-long"}),
    "records": ("Weigh-in-motion records", {"records": "trucks.csv"}),
}


def line_controls(form: Form) -> None:
    if choose(form, "influence_line", "Influence line", _LINES, ("near_support",)) == "file":
        near = "influence_line.near_support"
        stale = (near,) * ("influence-line" in state.study().uploads)
        case_upload(form, "influence-line", "Your influence line", ("influence-line",), "influence_line.file", stale)
        if form.get(near) is not None:
            form.check(near)
    else:
        editors.numbers_control(
            form,
            "influence_line.spans",
        )
        form.number("influence_line.section")
    form.number("influence_line.section_modulus")


def traffic_controls(form: Form) -> None:
    form.number("traffic.vehicles_per_day")
    kind = choose(form, "traffic", "Vehicles", _VEHICLES, ("least_weight", "recorded_directions"))
    if kind == "weight":
        editors.variable_control(form, "traffic.weight", "Weight (kN)")
    elif kind == "model":
        form.select("traffic.model", list(TRAFFIC_MODELS))
    elif kind == "records":
        case_upload(form, "trucks", "Your truck records", ("truck-records",), "traffic.records")
        form.number("traffic.least_weight")
        form.check("traffic.recorded_directions")

    def one_at_a_time(wanted: bool) -> None:
        start = None if wanted else {"traffic.speed": 60.0}
        form.swap(("traffic.speed",), f"alone {not wanted}", f"alone {wanted}", start, invented=True)
        form.set("traffic.one_at_a_time", wanted)

    overlap = "As the codes assume. Otherwise vehicles arrive at random and may overlap."
    st.checkbox(
        "One vehicle at a time",
        help=overlap,
        **form.bind("traffic.one_at_a_time", bool(form.get("traffic.one_at_a_time")), one_at_a_time),
    )
    if not form.get("traffic.one_at_a_time"):
        form.number("traffic.speed")
    form.number("traffic.dynamic_factor")
    form.number("traffic.load_factor")
    dialog_button("Weights and lanes" if kind in ("classes", "histogram") else "Lanes", partial(_tables, form))


def _tables(form: Form) -> None:
    if form.get("traffic.classes") is not None:
        _class_editor(form)
    if form.get("traffic.histogram") is not None:
        editors.rows_editor(
            form,
            "traffic.histogram",
            {"low": NumberColumn("From (kN)"), "high": NumberColumn("To (kN)"), "count": NumberColumn("Vehicles")},
        )
    st.caption("Lanes. With no rows, every vehicle crosses in one lane with its full effect.")
    editors.rows_editor(
        form,
        "traffic.lanes",
        {
            "share": NumberColumn("Share of the vehicles"),
            "effect": NumberColumn("Share of the effect at the detail (0 to 1)"),
            "reverse": CheckboxColumn("From the right end"),
            **({"recorded_as": TextColumn("Its name in the records")} if form.get("traffic.records") else {}),
        },
    )


def _class_editor(form: Form) -> None:
    def as_row(entry: dict[str, Any]) -> dict[str, Any]:
        lists = {name: editors.numbers_text(entry[name]) for name in ("axles", "gaps") if name in entry}
        return (
            {"share": entry.get("share")} | lists | (editors.spread_out(entry["weight"]) if "weight" in entry else {})
        )

    def as_class(row: dict[str, Any]) -> dict[str, Any]:
        entry = {name: editors.parse_numbers(row[name]) for name in ("axles", "gaps") if row.get(name)}
        weight = {
            "distribution": row.get("distribution", "lognormal"),
            "mean": row.get("mean"),
            "cov": row.get("cov", 0.0),
        }
        return (
            {name: row[name] for name in ("share",) if name in row}
            | entry
            | ({"weight": weight} if "mean" in row else {})
        )

    columns = {
        "share": NumberColumn("Share"),
        "mean": NumberColumn("Mean weight (kN)"),
        "cov": NumberColumn("Coefficient of variation", help="Standard deviation / mean"),
        "distribution": SelectboxColumn("Distribution", options=editors.DISTRIBUTIONS),
        "axles": TextColumn("Or axle loads (kN)", help="With spaces between: 70 130"),
        "gaps": TextColumn("Their gaps (m)"),
    }
    rows = [as_row(entry) for entry in form.get("traffic.classes")]
    editors.table_editor(
        "traffic.classes", rows, columns, lambda edited: form.set("traffic.classes", [as_class(row) for row in edited])
    )
