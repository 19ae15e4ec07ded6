"""The choice of a survival curve."""

from dataclasses import replace

import streamlit as st

from spanlife.core.common import InputError
from spanlife.core.life.choice import CurveChoice
from spanlife.core.life.iowa import iowa_curves
from spanlife.dashboard.inputs.curve.source import curve_set
from spanlife.dashboard.study.contents import RAN
from spanlife.dashboard.ui import state
from spanlife.dashboard.ui.form import Form


def curve_control(form: Form, label: str, fitted: str = "The fitted Weibull") -> str:
    """Returns the kind of curve chosen."""
    form = replace(form, defaults={"curve": dict(CurveChoice())})
    kinds = {"fitted": fitted, "weibull": "A Weibull that I type in", "iowa": "An Iowa curve"}
    if state.study().settings.get(RAN, {}).get("condition") and form.section != "curves":
        kinds["condition"] = "The time to poor, from Condition"
    kind: str = form.select("curve.kind", label, kinds)
    if kind == "weibull":
        form.number(
            "curve.shape",
            "Shape",
            min_value=0.1,
            max_value=200.0,
            step=0.1,
            help="Above 1, removal grows likelier with age.",
        )
        form.number("curve.scale", "Scale (years)", min_value=0.01, step=1.0, help="The age by which 63 % are removed.")
    elif kind == "iowa":
        try:
            curves = curve_set(state.bench())[0]
        except InputError:  # the analysis reports it; the controls must still be drawn
            curves = iowa_curves()
        form.select(
            "curve.iowa",
            "Iowa curve",
            list(curves),
            help="L, S and R retire most before, at and after the average life. A higher number is a narrower spread.",
        )
        form.number("curve.average_life", "Average life (years)", min_value=0.1, step=1.0)
    if kind in ("weibull", "iowa"):
        st.caption("The starting values are only placeholders: set your own.")
    return kind
