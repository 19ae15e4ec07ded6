"""The choice of a survival curve."""

import streamlit as st

from spanlife.dashboard.widgets.form import Form


def curve_control(form: Form, label: str, fitted: str = "The fitted Weibull") -> None:
    kind = form.select("curve.kind", label, {"fitted": fitted, "weibull": "A Weibull that I type in"})
    if kind == "weibull":
        left, right = st.columns(2)
        with left:
            form.number(
                "curve.shape",
                "Shape",
                min_value=0.1,
                max_value=200.0,
                step=0.1,
                help="Above 1, removal grows likelier with age.",
            )
        with right:
            form.number("curve.scale", "Scale", min_value=0.01, step=1.0, help="The age by which 63 % are removed.")
