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
    kinds = {"fitted": fitted, "weibull": "A Weibull that I type in", "iowa": "An Iowa curve"}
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
        form.select("curve.iowa", list(curves))
        form.number("curve.average_life")
    if kind in ("weibull", "iowa"):
        st.caption("The starting values are only placeholders: set your own.")
    return kind
