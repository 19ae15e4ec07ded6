"""Weibull against Iowa."""

from functools import partial

import streamlit as st

from spanlife.core.life.iowa import CURVE_TABLE_ROLES
from spanlife.core.plant.account_fit import IOWA, MIXTURE, SPLICED, STANDARD, WEIBULL
from spanlife.core.plant.accounts import ROLES, Accounts, account_columns, guess_account_kind
from spanlife.core.plant.least_squares import best_graphical_weight
from spanlife.dashboard.analyses.curves import ANALYSIS
from spanlife.dashboard.analyses.curves import analysis as curves
from spanlife.dashboard.analyses.curves import findings as view
from spanlife.dashboard.inputs.curve import source as curve_table
from spanlife.dashboard.inputs.curve.controls import curve_control
from spanlife.dashboard.inputs.ledger import source as ledger
from spanlife.dashboard.inputs.ledger.controls import group_control, ledger_inputs
from spanlife.dashboard.ui import state
from spanlife.dashboard.ui.form import Form
from spanlife.dashboard.ui.page import heading, show
from spanlife.dashboard.ui.reading import column_controls, reading_panel, table_panel
from spanlife.dashboard.ui.uploads import uploader

bench, form = state.bench(), Form.of("curves", curves.Options)


def change_source(source: str) -> None:
    bench.study.settings |= {"curves": {"source": source}, "curves-put-by": {}}


def change_account(old: str, new: str) -> None:
    form.swap(("terms.net_salvage", "terms.book_reserve", "curve", "weight"), old, new)
    form.set("account", new)


def plant_inputs() -> None:
    with st.sidebar:
        uploaded = uploader(
            "plant",
            "Your plant ledger or life table",
            ("plant-ledger", "life-table", "balances"),
            curves.TIED_SETTINGS,
            lambda: bench.study.put(curves.BALANCES, None),
        )
    if uploaded:
        with reading_panel("plant", partial(curves.accounts, bench)) as table:
            if table:
                kinds = {kind: kind.capitalize() for kind in ROLES}
                kind = form.select("kind", "Kind of table", kinds, guess_account_kind(table))
                column_controls(table, ROLES[kind], partial(account_columns, kind=kind))


def band_controls(accounts: Accounts, name: str) -> None:
    with st.expander("Bands and cut-off"):
        if history := accounts.by_name[name].history:
            for label, path, years in (
                ("Placement band: vintages", "vintage", history.vintages),
                ("Experience band: years", "year", history.years),
            ):
                form.span(f"bands.first_{path}", f"bands.last_{path}", label, int(years[0]), int(years[-1]))
        form.number("bands.cut_age", "Fit up to age", min_value=0.5, step=1.0, placeholder="No limit")
        thin = "The fit stops where exposure falls below this share of its peak."
        form.number(
            "bands.cut_exposure",
            "Least exposure (% of peak)",
            scale=100,
            min_value=0.0,
            max_value=99.0,
            step=0.5,
            help=thin,
        )


def weight_control() -> None:
    points = curves.run(bench).fit.points
    weight = form.get("weight") or (best_graphical_weight(points) if points else 0.5)
    st.slider("Weight of the early part, ν", 0.01, 0.99, step=0.01, **form.bind("weight", weight))


def depreciation_controls(last_year: int | None) -> None:
    with st.container(horizontal=True):
        form.number(
            "year",
            "Study year",
            last_year,
            min_value=1700,
            max_value=2200,
            step=1,
            help="Plant is taken at the end of it.",
        )
        form.select(
            "terms.procedure", "Procedure", {"average-life": "Average life", "equal-life-group": "Equal life group"}
        )
        salvage = "Negative where removal costs more than it brings."
        form.number(
            "terms.net_salvage", "Net salvage (%)", scale=100, min_value=-1000.0, max_value=99.0, step=5.0, help=salvage
        )
        form.number("terms.book_reserve", "Book reserve", step=1000.0, placeholder="As theoretical")


heading(ANALYSIS)
if ledger.slots(bench.study):
    with st.sidebar:
        form.select(
            "source",
            "Data",
            {"plant": "A plant ledger or life table", "ledger": "The asset ledger"},
            store=change_source,
        )
if curves.uses_ledger(bench):
    records = ledger_inputs(ledger.NIIGATA)
    with st.sidebar:
        group_control(form, records, "Split into accounts by")
else:
    plant_inputs()
accounts = curves.accounts(bench)
if form.get("account") not in accounts.by_name and form.get("account") is not None:
    form.set("account", None)
with st.sidebar:
    name: str = form.select("account", "Account", list(accounts.by_name), store=lambda new: change_account(name, new))
    if accounts.kind == "life table":
        uploader(curves.BALANCES, "Balances by vintage, to depreciate", ("balances",))
    if accounts.kind != "balances":
        band_controls(accounts, name)
    if curve_control(form, "Curve to depreciate on", "The best fit") == "fitted" and accounts.kind != "balances":
        form.select("fitted", "Best of", [IOWA, STANDARD, WEIBULL, MIXTURE, SPLICED])
    with st.expander("Your own curve table"):
        uploader(curve_table.SLOT, "Adds L4 and O2 to O4, or replaces our curves", ("curve-table",))
table_panel(curves.BALANCES, ROLES["balances"], find=partial(account_columns, kind="balances"))
table_panel(curve_table.SLOT, CURVE_TABLE_ROLES, partial(curve_table.curve_set, bench))
show(
    ANALYSIS,
    {
        view.FORMS: weight_control,
        view.DEPRECIATION: partial(depreciation_controls, accounts.last_year),
        view.ACROSS: partial(form.check, "paper_accounts", "Show the paper's 25 accounts instead"),
        view.OWN_SET: partial(
            form.number, "own_curves", "Number of curves", min_value=1, max_value=33, step=1, width=220
        ),
        view.GALLERY: partial(form.select, "gallery", "Family", view.GALLERIES, width=300),
    },
)
