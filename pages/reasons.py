"""Removal reasons."""

import streamlit as st
from streamlit.column_config import NumberColumn, SelectboxColumn, TextColumn

from spanlife.core.reading.ledgers.reasons import GROUPS, reason_headers
from spanlife.core.reasons.analysis import usual_age_limits
from spanlife.dashboard.analyses.reasons import ANALYSIS
from spanlife.dashboard.analyses.reasons import analysis as reasons
from spanlife.dashboard.analyses.reasons.findings import INFORMATION, LIVES
from spanlife.dashboard.inputs.ledger import source as ledger
from spanlife.dashboard.inputs.ledger.controls import ledger_inputs
from spanlife.dashboard.ui import state
from spanlife.dashboard.ui.dialogs import dialog_button
from spanlife.dashboard.ui.editors import Rows, numbers_control, numbers_text, table_editor
from spanlife.dashboard.ui.form import Form
from spanlife.dashboard.ui.page import heading, show

bench, form = state.bench(), Form("reasons", reasons.Options)


def grouping_editor() -> None:
    def store(rows: Rows) -> None:
        form.set("grouping", form.get("grouping") | {row["reason"]: row.get("group", "") for row in rows})

    result = reasons.run(bench).result
    rows = [
        {"reason": each.name, "count": each.count, "group": result.grouping[each.name] or None}
        for each in result.reasons
    ]
    columns = {
        "reason": TextColumn("Reason", disabled=True),
        "count": NumberColumn("Removals", disabled=True),
        "group": SelectboxColumn("Group", options=GROUPS),
    }
    st.caption("The groups start from Iizuka's Table 1. A reason with no group is shown on its own.")
    name = f"grouping/{hash(tuple((row['reason'], row['count']) for row in rows))}"
    table_editor(name, rows, columns, store, fixed=True)


def information_controls() -> None:
    if not form.check("paper_matrix"):
        usual = numbers_text(usual_age_limits(reasons.run(bench).result.with_a_reason.removals))
        numbers_control(form, "age_limits", placeholder=usual, width=320, only_numbers=True)


def only_control() -> None:
    names = [reason.name for reason in reasons.run(bench).shown]
    form.multiselect("only", names, names[:1])


heading(ANALYSIS)
records = ledger_inputs(ledger.SIMULATED)
with st.sidebar:
    form.multiselect("columns", records.table.headers, reason_headers(records.table, records.columns))
    form.select("by")
    dialog_button("Sort the reasons into groups", grouping_editor)
show(ANALYSIS, {INFORMATION: information_controls, LIVES: only_control})
