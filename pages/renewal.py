"""The renewal plan."""

from functools import partial

import streamlit as st

from spanlife.core.life.family_fits import FAMILIES
from spanlife.core.reading.tables.roles import size_columns
from spanlife.core.reading.tables.vocabulary import COST
from spanlife.dashboard.analyses.renewal import ANALYSIS
from spanlife.dashboard.analyses.renewal import analysis as renewal
from spanlife.dashboard.analyses.renewal import findings as view
from spanlife.dashboard.inputs.currency_control import currency_control
from spanlife.dashboard.inputs.curve.controls import curve_control, service_life_control
from spanlife.dashboard.inputs.ledger import source as ledger
from spanlife.dashboard.inputs.ledger.controls import group_control, ledger_inputs
from spanlife.dashboard.inputs.ledger.model import factor_options
from spanlife.dashboard.study.contents import RAN
from spanlife.dashboard.ui import state
from spanlife.dashboard.ui.form import Form
from spanlife.dashboard.ui.page import heading, show

bench, form = state.bench(), Form("renewal", renewal.Options)

heading(ANALYSIS)
records = ledger_inputs(ledger.SIMULATED)
if not records.lifetimes.removed and form.get("curve.kind", "fitted") == "fitted":
    st.info("This inventory records no removals. Say how long its assets last, or add an older edition of it.")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        service_life_control(form)
        if bench.study.settings.get(RAN, {}).get("condition"):
            st.button("Use the time to poor", on_click=form.set, args=("curve.kind", "condition"))
    st.stop()
with st.sidebar:
    is_fitted = curve_control(form, "Survival curve", f"The fitted {FAMILIES[records.family]}") == "fitted"
    if (is_fitted and factor_options(bench).factors) or form.get("by_risk"):
        form.check("by_risk")
    if is_fitted or form.get("group"):
        group_control(form, records, "A curve for each")
    form.number("year", default=ledger.usual_year(bench, records))
    form.number("horizon")
    with st.expander("Costs", expanded=True):
        unset = "Cost column" if COST in records.columns else "None"
        if form.number("costs.unit_cost", placeholder=unset):
            used = [header for name, header in records.columns.headers.items() if name != COST.name]
            sizes = {header: f"Unit of {header}" for header in size_columns(records.table, used)}
            form.select("costs.size_column", {None: "Asset"} | sizes)
        form.number("discount_rate")
        currency_control()


def fixed_age_control() -> None:
    form.number("fixed_age", default=renewal.run(bench).fixed_age, width=220)


show(
    ANALYSIS,
    {
        view.FIXED: fixed_age_control,
        view.RANKED: partial(form.number, "within", width=220),
        view.BACK_TEST: partial(form.number, "split", width=220),
    },
)
