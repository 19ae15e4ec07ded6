"""The choice of a survival curve."""

import streamlit as st

from spanlife.core.common import InputError
from spanlife.core.life.iowa import iowa_curves
from spanlife.dashboard.inputs.curve.source import curve_set
from spanlife.dashboard.study.contents import RAN
from spanlife.dashboard.ui import state
from spanlife.dashboard.ui.form import Form


def curve_control(form: Form, label: str, fitted: str = "The fitted Weibull") -> str:
    """Returns the kind of curve chosen."""
    kinds = {"fitted": fitted, "iowa": "An Iowa curve and its life", "weibull": "A Weibull that I type in"}
    if state.study().settings.get(RAN, {}).get("condition") and form.section != "curves":
        kinds["condition"] = "The time to poor, from Condition"
    kind: str = form.select("curve.kind", kinds, "fitted", label=label)
    if kind == "weibull":
        form.number("curve.shape")
        form.number("curve.scale")
    elif kind == "iowa":
        try:
            curves = curve_set(state.bench())[0]
        except InputError:  # the analysis reports it; the controls must still be drawn
            curves = iowa_curves()
        form.number("curve.average_life")
        form.select("curve.iowa", list(curves))
    return kind


def service_life_control(form: Form) -> None:
    """For an inventory with no removals: one number gives it a curve."""

    def store(years: float | None) -> None:
        form.set("curve", {"kind": "iowa", "average_life": years} if years else None)

    if form.get("curve.kind") == "fitted":
        how = (
            "The average life of a new asset. Lives are spread about it as on the Iowa curve R3, which you can change."
        )
        bound = form.bind("service life", None, store)
        st.number_input("Expected service life (years)", 1.0, 1000.0, None, 5.0, "%g", help=how, width=240, **bound)
