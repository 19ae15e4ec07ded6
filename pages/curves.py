"""Weibull against Iowa."""

from functools import partial

import streamlit as st

from spanlife.core.life.iowa import iowa_curves
from spanlife.core.plant.account_fit import MIXTURE, SPLICED, STANDARD
from spanlife.core.plant.accounts import Accounts
from spanlife.core.plant.least_squares import best_graphical_weight
from spanlife.dashboard.analyses.curves import ANALYSIS
from spanlife.dashboard.analyses.curves import analysis as curves
from spanlife.dashboard.analyses.curves import findings as view
from spanlife.dashboard.contract import page_path
from spanlife.dashboard.inputs.curve.controls import curve_control
from spanlife.dashboard.inputs.plant.controls import curve_table_inputs, plant_inputs
from spanlife.dashboard.ui import state
from spanlife.dashboard.ui.form import Form
from spanlife.dashboard.ui.page import heading, show

bench, form = state.bench(), Form("curves", curves.Options)


def change_account(old: str, new: str) -> None:
    form.swap(("curve", "weight"), old, new)
    form.set("account", new)


def band_controls(accounts: Accounts, name: str) -> None:
    with st.expander("Bands and cut-off"):
        if history := accounts.by_name[name].history:
            for path, years in (("vintage", history.vintages), ("year", history.years)):
                form.span(f"bands.first_{path}", f"bands.last_{path}", int(years[0]), int(years[-1]))
        form.number("bands.cut_age")
        form.number("bands.cut_exposure")
        form.select("bands.rank")


def weight_control() -> None:
    points = curves.run(bench).fit.points
    weight = form.get("weight") or (best_graphical_weight(points) if points else 0.5)
    st.slider("Weight of the early part, ν", 0.01, 0.99, step=0.01, **form.bind("weight", weight))


def set_controls() -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        form.number("own_curves", width=220)
        form.check("paper_accounts")


heading(ANALYSIS)
accounts = plant_inputs()
if form.get("account") not in accounts.by_name and form.get("account") is not None:
    form.set("account", None)
with st.sidebar:
    name: str = form.select("account", list(accounts.by_name), store=lambda new: change_account(name, new))
    if accounts.kind not in ("balances", "yearly totals"):
        band_controls(accounts, name)
        with st.expander("Draw other curves"):
            form.multiselect("also", [STANDARD, MIXTURE, SPLICED, *iowa_curves()])
            curve_control(form, "Try one by hand", "None")
curve_table_inputs()
show(
    ANALYSIS,
    {
        view.FORMS: weight_control,
        view.TABLE: partial(form.number, "band_years", width=220),
        view.ACROSS: set_controls,
        view.GALLERY: partial(form.select, "gallery", options=view.GALLERIES, width=300),
    },
    partial(st.page_link, page_path("depreciation"), label=":primary[Go on to depreciation]"),
)
