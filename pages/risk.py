"""Risk by asset."""

import streamlit as st

from spanlife.core.reading.ledgers.factors import offered_columns, suggested_columns
from spanlife.core.risk.factors import MOST_FACTORS
from spanlife.dashboard.analyses.risk import ANALYSIS
from spanlife.dashboard.analyses.risk import analysis as risk
from spanlife.dashboard.analyses.risk.findings import BEST_AGE, ONE_ASSET
from spanlife.dashboard.findings import escape
from spanlife.dashboard.inputs.ledger import source as ledger
from spanlife.dashboard.inputs.ledger.controls import ledger_inputs
from spanlife.dashboard.inputs.ledger.model import factor_options
from spanlife.dashboard.ui import state
from spanlife.dashboard.ui.form import Form
from spanlife.dashboard.ui.page import heading, show

bench, form = state.bench(), Form("risk", risk.Options)


def asset_controls() -> None:
    with st.container(horizontal=True):
        for factor in risk.run(bench).risks.model.factors:
            path, label = ("described", factor.name), escape.markdown(factor.name)
            if factor.levels:
                form.select(path, factor.levels, label=label, width=220)
            else:
                given = form.get(path)
                value = float(given) if isinstance(given, int | float) else float(f"{factor.centre:.3g}")
                st.number_input(label, step=factor.step, format="%g", width=220, **form.bind(path, value))


def replacement_controls() -> None:
    with st.container(horizontal=True):
        form.number("failure_cost")
        form.number("discount_rate")
        if reasons := bench.call("risk reasons", risk.reasons_of, records):
            form.select("reason", {None: "All removals"} | {name: name for name in reasons})


def suggestion_button() -> None:
    how = "Those that do best in the back-test on half of the assets. The other half then tests them."
    if st.button("Suggest factors", type="secondary" if chosen else "primary", help=how):
        arguments = records, ledger.derived(bench)
        if found := bench.call("suggested", suggested_columns, *arguments, label="Trying each column"):
            form.set("factors", found)
            form.set("were_suggested", True)
            st.rerun()
        st.caption("No column clearly beats age alone in the back-test.")


heading(ANALYSIS)
records = ledger_inputs(ledger.SIMULATED)
chosen = list(factor_options(bench).factors)
with st.sidebar:
    st.multiselect(
        "Factors",
        list(dict.fromkeys([*offered_columns(records, ledger.derived(bench)), *chosen])),
        max_selections=MOST_FACTORS,
        placeholder="Age alone",
        help="Columns that were known before an asset went.",
        **form.bind("factors", chosen),
    )
    if chosen and records.lifetimes.removed:
        suggestion_button()
    form.number("horizon")
    with st.expander("More settings"):
        form.number("year", default=ledger.usual_year(bench, records))
        form.multiselect("as_levels", chosen)
        form.multiselect("far_unknown", chosen)
show(
    ANALYSIS,
    {ONE_ASSET: asset_controls, BEST_AGE: replacement_controls},
    (lambda: None) if chosen else suggestion_button,
)
