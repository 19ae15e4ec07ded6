"""Starting, opening and saving a case."""

from collections.abc import Callable, Mapping
from typing import Any

import streamlit as st

from spanlife.core.cases import FROM_EXAMPLE
from spanlife.core.common import InputError, Settings
from spanlife.core.reading.case_files import write_case
from spanlife.dashboard.findings import escape
from spanlife.dashboard.study.cases import close_case, open_case, start_case
from spanlife.dashboard.study.contents import Study
from spanlife.dashboard.study.origins import for_saving
from spanlife.dashboard.ui import state
from spanlife.dashboard.ui.downloads import download
from spanlife.dashboard.ui.form import Form


def start_control(form: Form, blank: Mapping[str, Any]) -> None:
    """Offers a blank case in place of the example, or of a case that still holds some of an example."""

    def start() -> None:
        start_case(state.study(), form.section, blank)
        state.take("taken for")
        state.renew_widgets()

    if FROM_EXAMPLE in for_saving(form.values) and form.values != blank:
        st.button("Start my own", on_click=start, width="stretch", help="Begins a case with nothing of the example's.")


def case_controls(form: Form, model: type[Settings], on_open: Callable[[Study], None] = lambda study: None) -> None:
    """A faulty file leaves the current case as it was. Draw this after the controls that edit the case."""
    key = state.fresh_key(f"upload/{form.section}")

    def take() -> None:
        if upload := state.take_upload(key):
            try:
                open_case(state.study(), form.section, model, upload)
                on_open(state.study())
            except InputError as error:
                state.put("case error", f"The case was not opened. {error}")

    def reset() -> None:
        close_case(state.study(), form.section)
        state.take("taken for")
        state.renew_widgets()

    st.file_uploader(
        "Open a case file", key=key, on_change=take, max_upload_size=1, help="A TOML file, as saved below."
    )
    if error := state.take("case error"):
        st.error(escape.markdown(error))
    download("Save the case", lambda: write_case(for_saving(form.values)), f"{form.section}.toml", "case")
    if form.section in state.study().settings:
        st.button("Back to the example", on_click=reset, type="tertiary")
