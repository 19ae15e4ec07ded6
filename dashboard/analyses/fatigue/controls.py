"""The controls of a fatigue case that hold whatever its stress comes from."""

from collections.abc import Mapping
from typing import Any

import streamlit as st

from spanlife.core.fatigue.design_codes import CATEGORIES
from spanlife.dashboard.analyses.fatigue import analysis as fatigue
from spanlife.dashboard.analyses.fatigue.analysis import AWAITED
from spanlife.dashboard.analyses.fatigue.inputs import JCSS
from spanlife.dashboard.analyses.snp.controls import correction_controls
from spanlife.dashboard.ui import editors, state
from spanlife.dashboard.ui.form import Form
from spanlife.dashboard.ui.uploads import uploader

# Each choice: its label, and the keys that it starts with. The other choices' keys are put by.
Choices = Mapping[str, tuple[str, dict[str, Any]]]
_OF_A_FITTED_CURVE = ("fan", "allowance", "probability", "tested")
_OF_FILES = ("file", "records")
_CURVES: Choices = {
    "slope": ("Slope and strength", {"slope": 3.0, "range_at_two_million": 80.0}),
    "category": ("A design code's category", {"category": "EN1993-71"}),
}


def choose(form: Form, parent: str, label: str, choices: Choices, also_own: tuple[str, ...] = ()) -> str:
    def store(chosen: str) -> None:
        paths = [f"{parent}.{key}" for key in (*(key for _, keys in choices.values() for key in keys), *also_own)]
        start = {f"{parent}.{key}": value for key, value in choices[chosen][1].items()}
        form.swap(paths, f"{parent}.{current}", f"{parent}.{chosen}", start, invented=chosen not in _OF_FILES)

    current = next((name for name in choices if form.get(f"{parent}.{name}") is not None), None)
    return str(
        form.select(
            f"{parent}.choice", {name: text for name, (text, _) in choices.items()}, current, label=label, store=store
        )
    )


def case_upload(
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
            invented=not measured,
        )

    labels = {False: "Traffic over a bridge", True: "A measured record or histogram"}
    return bool(form.select("source", labels, form.get("history") is not None, label="Stress comes from", store=store))


def service_controls(form: Form) -> None:
    form.number("service.design_life")
    served = form.number("service.years_served")
    if form.number("service.growth") > 0 or form.get("service.ceiling"):
        form.number("service.ceiling")
    if served or form.get("service.past_growth") is not None:
        form.number("service.past_growth")


def uncertainty_controls(form: Form) -> None:
    def switch(wanted: bool) -> None:
        form.swap(("uncertainty",), str(not wanted), str(wanted), {"uncertainty": JCSS} if wanted else None)

    source = "It starts from the JCSS Probabilistic Model Code, part 3, and from EN 1990's 50-year index for RC2."
    st.toggle(
        "Work out the chance of failure",
        help=source,
        **form.bind("uncertainty", form.get("uncertainty") is not None, switch),
    )
    if form.get("uncertainty") is None:
        return
    with st.container(horizontal=True, vertical_alignment="bottom"):
        form.number("uncertainty.log10_cycles")
        form.number("curve.probability")
        form.number("uncertainty.target_index")
    for path, label in (("miner_sum", "Miner's sum at failure"), ("stress", "Factor on the stresses")):
        with st.container(horizontal=True, vertical_alignment="bottom"):
            editors.variable_control(form, f"uncertainty.{path}", label, 1.0)


def curve_controls(form: Form) -> None:
    def retyped(name: str, label: str) -> None:
        def store(value: float) -> None:
            # A typed curve is no longer the one whose probability and fan came with it.
            form.set(f"curve.{name}", value)
            for key in _OF_A_FITTED_CURVE:
                form.set(f"curve.{key}", None)

        st.number_input(
            label, format="%.4g", step=1.0, **form.bind(f"curve.{name}", float(form.get(f"curve.{name}", 0)), store)
        )

    of_a_typed_curve = (*_OF_A_FITTED_CURVE, "knee_cycles", "second_slope", "cutoff")
    if choose(form, "curve", "Curve", _CURVES, of_a_typed_curve) == "category":
        form.select("curve.category", CATEGORIES)
    else:
        retyped("slope", "Slope")
        retyped("range_at_two_million", "Range at 2 million cycles (MPa)")
        if form.number("curve.knee_cycles"):
            form.number("curve.second_slope")
        form.number("curve.cutoff")
    form.number("curve.partial_factor")
    correction_controls(form, "curve.", "curve.corten_dolan_pivot")
