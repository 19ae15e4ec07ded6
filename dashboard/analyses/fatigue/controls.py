"""The controls that edit a fatigue case."""

from collections.abc import Mapping
from typing import Any

import streamlit as st
from streamlit.column_config import CheckboxColumn, NumberColumn, SelectboxColumn, TextColumn

from spanlife.core.fatigue.design_codes import CATEGORIES, TRAFFIC_MODELS
from spanlife.dashboard.analyses.fatigue import analysis as fatigue
from spanlife.dashboard.analyses.fatigue.analysis import AWAITED
from spanlife.dashboard.analyses.snp.controls import correction_controls
from spanlife.dashboard.ui import editors, state
from spanlife.dashboard.ui.form import Form
from spanlife.dashboard.ui.uploads import further_files, uploader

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
_JCSS = {
    "log10_cycles": 0.234,  # an S-N constant with a coefficient of variation of 0.58
    "miner_sum": {"distribution": "lognormal", "mean": 1.0, "cov": 0.3},
    "stress": {"distribution": "lognormal", "mean": 1.0, "cov": 0.1},
    "target_index": 3.8,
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


def _case_upload(
    form: Form, slot: str, label: str, templates: tuple[str, ...], path: str, resets: tuple[str, ...] = ()
) -> None:
    def name_it() -> None:
        if upload := state.study().uploads.get(slot):
            form.set(path, upload.name)
        Form(AWAITED).set((slot,), None)
        for setting in resets:
            form.set(setting, None)

    uploader(slot, label, templates, on_change=name_it)


def source_control(form: Form) -> bool:
    """Returns whether a measured history stands in for the traffic. The other source's settings are put by."""

    def store(measured: bool) -> None:
        example = {name: fatigue.example()[name] for name in ("traffic", "influence_line")}
        wanted, other = ("history", "traffic") if measured else ("traffic", "history")
        form.swap(
            ("history", "simulation", *example),
            other,
            wanted,
            {"history": {"file": "history.csv"}} if measured else example,
        )

    labels = {False: "Traffic over a bridge", True: "A measured record or histogram"}
    return bool(form.select("source", "Stress comes from", labels, form.get("history") is not None, store=store))


def history_controls(form: Form) -> None:
    # A case that is opened before its file keeps these; they are dropped only when that file goes.
    own = ("hours", "unit", "column", "kind", "cut", "spike_limit", "drift_readings")
    stale = tuple(f"history.{name}" for name in own) if "history" in state.study().uploads else ()
    _case_upload(
        form, "history", "Your record or histogram", ("stress-history", "range-histogram"), "history.file", stale
    )
    form.number(
        "history.hours", "Hours of service that it stands for", min_value=1e-6, step=1.0, placeholder="From its times"
    )
    with st.expander("Unit, and further files"):
        named = ("MPa", "ksi", "kgf/mm2", "microstrain", "mm/m", "%", "strain")
        form.select("history.unit", "Unit", {None: "From the file"} | {unit: unit for unit in named})
        form.number("history.elastic_modulus", "Elastic modulus, for strain (MPa)", 210_000, min_value=1.0, step=1000.0)
        form.select(
            "history.kind",
            "The file is",
            {None: "Told by its content", "record": "A record", "histogram": "A histogram"},
        )
        if "history" in state.study().uploads:
            further_files("history", "The record's next file")


def record_controls(form: Form) -> None:
    """Above the drawn record."""
    assessment = fatigue.run(state.bench()).assessment
    gauges, is_drawn = list(assessment.gauges), assessment.result.loading.whole_record is not None
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if len(gauges) > 1 and is_drawn:
            Form("fatigue-view").select("gauge", "Gauge to draw", gauges)
        if len(gauges) > 1 or form.get("history.column"):
            form.select("history.column", "Life of", {None: "Every gauge"} | {name: name for name in gauges})
        if is_drawn:
            far = "Readings further than this from their gauge's median, in the file's own unit, are left out."
            form.number("history.spike_limit", "Leave out spikes beyond", min_value=1e-9, placeholder="None", help=far)
            slow = (
                "The median of each block of readings is taken off. A block must be far longer than a vehicle's "
                "passage."
            )
            form.number(
                "history.drift_readings",
                "Take off drift, by blocks of",
                min_value=10,
                step=1000,
                placeholder="None",
                help=slow,
            )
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


def service_controls(form: Form) -> None:
    form.number(
        "service.design_life",
        "Design life (years)",
        min_value=1.0,
        max_value=1000.0,
        step=10.0,
        placeholder="No verdict",
    )
    served = form.number("service.years_served", "Years already served", 0.0, min_value=0.0, max_value=1000.0, step=1.0)
    growth: dict[str, Any] = {"scale": 100, "min_value": -20.0, "max_value": 50.0, "step": 0.5}
    if form.number("service.growth", "Traffic growth (% a year)", 0.0, **growth) > 0 or form.get("service.ceiling"):
        form.number(
            "service.ceiling",
            "Up to (times today's traffic)",
            min_value=1.0,
            max_value=1000.0,
            step=0.5,
            placeholder="No ceiling",
        )
    if served or form.get("service.past_growth") is not None:
        form.number("service.past_growth", "Growth in the past (% a year)", placeholder="The same", **growth)


def uncertainty_controls(form: Form) -> None:
    def switch(wanted: bool) -> None:
        form.swap(("uncertainty",), str(not wanted), str(wanted), {"uncertainty": _JCSS} if wanted else None)

    source = "It starts from the JCSS Probabilistic Model Code, part 3, and from EN 1990's 50-year index for RC2."
    st.toggle(
        "Work out the chance of failure",
        help=source,
        **form.bind("uncertainty", form.get("uncertainty") is not None, switch),
    )
    if form.get("uncertainty") is None:
        return
    with st.container(horizontal=True, vertical_alignment="bottom"):
        form.number(
            "uncertainty.log10_cycles", "Deviation of log₁₀ of the cycles", 0.0, min_value=0.0, max_value=2.0, step=0.01
        )
        form.number(
            "curve.probability",
            "The curve's failure probability (%)",
            scale=100,
            min_value=1e-4,
            max_value=99.9,
            placeholder="Not stated",
        )
        form.number(
            "uncertainty.target_index",
            "Target reliability index",
            min_value=-3.0,
            max_value=7.0,
            step=0.1,
            placeholder="None",
        )
    for path, label in (("miner_sum", "Miner's sum at failure"), ("stress", "Factor on the stresses")):
        with st.container(horizontal=True, vertical_alignment="bottom"):
            editors.variable_control(form, f"uncertainty.{path}", label, 1.0)


def line_controls(form: Form) -> None:
    if _choose(form, "influence_line", "Influence line", _LINES) == "file":
        _case_upload(form, "influence-line", "Your influence line", ("influence-line",), "influence_line.file")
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
    kind = _choose(form, "traffic", "Vehicles", _VEHICLES, ("least_weight", "recorded_directions"))
    if kind == "weight":
        editors.variable_control(form, "traffic.weight", "Weight (kN)")
    elif kind == "model":
        form.select("traffic.model", "Load model", list(TRAFFIC_MODELS), help="FLM3 and FLM4 are those of EN 1991-2.")
    elif kind == "records":
        _case_upload(form, "trucks", "Your truck records", ("truck-records",), "traffic.records")
        cars = "Lighter records are left out as cars, and do not count among the vehicles a day."
        form.number("traffic.least_weight", "Least weight (kN)", 0.0, min_value=0.0, step=5.0, help=cars)
        form.check("traffic.recorded_directions", "Use the records' directions")

    def one_at_a_time(wanted: bool) -> None:
        form.swap(
            ("traffic.speed",), f"alone {not wanted}", f"alone {wanted}", None if wanted else {"traffic.speed": 60.0}
        )
        form.set("traffic.one_at_a_time", wanted)

    overlap = "As the codes assume. Otherwise vehicles arrive at random and may overlap."
    st.checkbox(
        "One vehicle at a time",
        help=overlap,
        **form.bind("traffic.one_at_a_time", bool(form.get("traffic.one_at_a_time")), one_at_a_time),
    )
    if not form.get("traffic.one_at_a_time"):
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
            for key, new in ((name, value), ("fan", None), ("allowance", None), ("probability", None)):
                form.set(f"curve.{key}", new)

        st.number_input(
            label, format="%.4g", step=1.0, **form.bind(f"curve.{name}", float(form.get(f"curve.{name}", 0)), store)
        )

    if (
        _choose(
            form,
            "curve",
            "Curve",
            _CURVES,
            ("fan", "probability", "allowance", "knee_cycles", "second_slope", "cutoff"),
        )
        == "category"
    ):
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
