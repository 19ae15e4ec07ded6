"""The controls that edit a fatigue case."""

from collections.abc import Mapping
from typing import Any

import streamlit as st
from streamlit.column_config import NumberColumn, SelectboxColumn, TextColumn

from spanlife.core.fatigue.design_codes import CATEGORIES, TRAFFIC_MODELS
from spanlife.dashboard.analyses.fatigue import analysis as fatigue
from spanlife.dashboard.analyses.snp.controls import correction_controls
from spanlife.dashboard.ui import editors, state
from spanlife.dashboard.ui.form import Form
from spanlife.dashboard.ui.uploads import uploader

# Each choice: its label, and the keys that it starts with. The other choices' keys are put by.
Choices = Mapping[str, tuple[str, dict[str, Any]]]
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
_CURVES: Choices = {
    "slope": ("Slope and strength", {"slope": 3.0, "range_at_two_million": 80.0}),
    "category": ("A design code's category", {"category": "EN1993-71"}),
}


def _choose(form: Form, parent: str, label: str, choices: Choices, also_own: tuple[str, ...] = ()) -> str:
    def store(chosen: str) -> None:
        paths = [f"{parent}.{key}" for key in (*(key for _, keys in choices.values() for key in keys), *also_own)]
        start = {f"{parent}.{key}": value for key, value in choices[chosen][1].items()}
        form.swap(paths, f"{parent}.{current}", f"{parent}.{chosen}", start)

    current = next((name for name in choices if form.get(f"{parent}.{name}") is not None), None)
    return str(
        form.select(
            f"{parent}.choice", label, {name: text for name, (text, _) in choices.items()}, current, store=store
        )
    )


def _case_upload(form: Form, slot: str, label: str, template: str, path: str, resets: tuple[str, ...] = ()) -> None:
    def name_it() -> None:
        if upload := state.study().uploads.get(slot):
            form.set(path, upload.name)
        for setting in resets:
            form.set(setting, None)

    uploader(slot, label, (template,), on_change=name_it)


def source_control(form: Form) -> bool:
    """Returns whether a measured history stands in for the traffic. The other source's settings are put by."""

    def store(measured: bool) -> None:
        wanted, other = ("history", "traffic") if measured else ("traffic", "history")
        start = {"file": "history.csv"} if measured else fatigue.example()["traffic"]
        form.swap((wanted, other), other, wanted, {wanted: start})

    labels = {False: "Traffic over a bridge", True: "A measured history"}
    return bool(form.select("source", "Stress comes from", labels, form.get("history") is not None, store=store))


def history_controls(form: Form) -> None:
    # A case that is opened before its file keeps its hours; they are dropped only when that file goes.
    stale = ("history.hours", "history.unit") if "history" in state.study().uploads else ()
    _case_upload(form, "history", "Your stress or strain history", "stress-history", "history.file", stale)
    form.number(
        "history.hours", "Hours of service that it stands for", min_value=1e-6, step=1.0, placeholder="From its times"
    )
    form.select(
        "history.unit",
        "Unit",
        {None: "From its header"} | {unit: unit for unit in ("MPa", "ksi", "kgf/mm2", "microstrain", "strain")},
    )
    form.number("history.elastic_modulus", "Elastic modulus, for strain (MPa)", 210_000, min_value=1.0, step=1000.0)


def line_controls(form: Form) -> None:
    if _choose(form, "influence_line", "Influence line", _LINES) == "file":
        _case_upload(form, "influence-line", "Your influence line", "influence-line", "influence_line.file")
    else:
        editors.numbers_control(
            form,
            "influence_line.spans",
            "Spans (m)",
            help="For a continuous beam, several with spaces between: 30 40 30.",
        )
        form.number("influence_line.section", "Section, from the left end (m)", step=1.0)
    per_load = "Stress = moment / modulus. Leave it empty if an uploaded line is already in MPa per kN."
    form.number("influence_line.section_modulus", "Section modulus (m³)", step=0.01, help=per_load)


def traffic_controls(form: Form) -> None:
    form.number(
        "traffic.vehicles_per_day",
        "Vehicles a day",
        step=100.0,
        help="Today, in all lanes. Count only the vehicles described below.",
    )
    kind = _choose(form, "traffic", "Vehicles", _VEHICLES)
    if kind == "weight":
        editors.variable_control(form, "traffic.weight", "Weight (kN)")
    elif kind == "model":
        form.select("traffic.model", "Load model", list(TRAFFIC_MODELS), help="FLM3 and FLM4 are those of EN 1991-2.")
    elif kind == "records":
        _case_upload(form, "trucks", "Your truck records", "truck-records", "traffic.records")
    if not form.check(
        "traffic.one_at_a_time",
        "One vehicle at a time",
        help="As the codes assume. Otherwise vehicles arrive at random and may overlap.",
    ):
        form.number("traffic.speed", "Speed (km/h)", step=5.0)
    form.number("traffic.dynamic_factor", "Dynamic factor", 1.0, step=0.05)
    form.number("traffic.load_factor", "Load factor", 1.0, step=0.05)


def traffic_tables(form: Form) -> None:
    """The parts of the traffic that need the page's width."""
    has_table = form.get("traffic.classes") is not None or form.get("traffic.histogram") is not None
    with st.expander("Weights and lanes" if has_table else "Lanes", expanded=has_table):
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
        "cov": NumberColumn("Scatter", help="Standard deviation / mean"),
        "distribution": SelectboxColumn("Distribution", options=editors.DISTRIBUTIONS),
        "axles": TextColumn("Or axle loads (kN)", help="With spaces between: 70 130"),
        "gaps": TextColumn("Their gaps (m)"),
    }
    rows = [as_row(entry) for entry in form.get("traffic.classes")]
    editors.table_editor(
        "traffic.classes", rows, columns, lambda edited: form.set("traffic.classes", [as_class(row) for row in edited])
    )


def curve_controls(form: Form) -> None:
    def retyped(name: str, label: str) -> None:
        def store(value: float) -> None:
            # A typed curve is no longer the one whose probability and fan came with it.
            for key, new in ((name, value), ("fan", None), ("probability", None)):
                form.set(f"curve.{key}", new)

        st.number_input(
            label, format="%.4g", step=1.0, **form.bind(f"curve.{name}", float(form.get(f"curve.{name}", 0)), store)
        )

    if _choose(form, "curve", "Curve", _CURVES, ("fan", "probability", "knee_cycles", "cutoff")) == "category":
        form.select("curve.category", "Category", CATEGORIES)
    else:
        retyped("slope", "Slope")
        retyped("range_at_two_million", "Range at 2 million cycles (MPa)")
        if form.number("curve.knee_cycles", "Knee (cycles)", step=1e6, placeholder="None"):
            form.number("curve.second_slope", "Slope past the knee", 5.0, step=1.0)
        form.number("curve.cutoff", "No damage below (MPa)", 0.0, min_value=0.0, step=1.0)
    factors = "Divides the strength. EN 1993-1-9: 1.00 or 1.15 for damage-tolerant design, 1.15 or 1.35 for safe life."
    form.number("curve.partial_factor", "Partial factor on strength", 1.0, step=0.05, help=factors)
    correction_controls(form, "curve.", "curve.corten_dolan_pivot")
