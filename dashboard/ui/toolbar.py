"""What can be done with any answer: undo, keep it to compare, and put it into the report."""

import streamlit as st

from spanlife.core.common import InputError
from spanlife.dashboard.contract import Analysis
from spanlife.dashboard.findings import escape
from spanlife.dashboard.study import kept_results as kept
from spanlife.dashboard.study.contents import REPORT
from spanlife.dashboard.ui import state
from spanlife.dashboard.ui.form import Form


def _undo() -> None:
    if state.history().undo(state.study()):
        state.take("taken for")
        state.renew_widgets()
    else:
        st.toast("There is nothing to undo in this tab.")


def undo_button() -> None:
    st.button("Undo", on_click=_undo, type="tertiary", help="Takes back the last change, on any page.")


def keep_control(analysis: Analysis) -> None:
    popover = st.popover("Keep this result", type="tertiary", key=f"keep/{analysis.name}", on_change="rerun")
    if not popover.open:
        return
    results, bench = kept.kept_results(state.study(), analysis.name), state.bench()
    names = [each.name for each in results]
    usual = next(name for number in range(1, kept.MOST_KEPT + 2) if (name := f"Result {number}") not in names)

    def keep() -> None:
        try:
            name = state.get("name to keep").strip() or usual
            kept.keep(bench.study, analysis.name, name, analysis.findings(bench), analysis.compared_by(bench))
            state.put(f"keep/{analysis.name}", False)
        except InputError as error:
            st.toast(escape.markdown(str(error)), duration="long")

    with popover:
        with st.form("keep", clear_on_submit=True, border=False):
            st.text_input("Its name", placeholder=usual, max_chars=60, key="name to keep")
            st.form_submit_button("Keep it", on_click=keep, type="primary")
        st.caption("It stays on the chart while you change the settings, and goes into the study and the report.")
        for name in names:
            label, arguments = f"Remove “{escape.markdown(name)}”", (bench.study, analysis.name, name)
            st.button(label, on_click=kept.remove, args=arguments, type="tertiary")


def report_control(analysis: Analysis) -> None:
    Form(REPORT).check(analysis.name, label="In the report")
