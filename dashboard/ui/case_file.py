"""Opening and saving a case file."""

import streamlit as st

from spanlife.core.case_files import read_case, write_case
from spanlife.core.common import InputError, Settings
from spanlife.dashboard.findings import escape
from spanlife.dashboard.study.contents import OPENED
from spanlife.dashboard.ui import state
from spanlife.dashboard.ui.form import Form


def case_controls(form: Form, model: type[Settings]) -> None:
    """A faulty file leaves the current case as it was. Draw this after the controls that edit the case."""
    key = state.fresh_key(f"upload/{form.section}")

    def open_case() -> None:
        if file := state.get(key):
            try:
                case = model.parse(read_case(file.getvalue()))
            except InputError as error:
                state.put("case error", f"The case was not opened. {error}")
            else:
                state.study().settings[form.section] = case.model_dump(mode="json", exclude_defaults=True)
                Form(OPENED).set(form.section, file.name)
                state.renew_widgets()

    def reset() -> None:
        del state.study().settings[form.section]
        Form(OPENED).set(form.section, None)
        state.study().settings.pop(f"{form.section}-put-by", None)
        state.renew_widgets()

    st.file_uploader(
        "Open a case file", key=key, on_change=open_case, max_upload_size=1, help="A TOML file, as saved below."
    )
    if error := state.take("case error"):
        st.error(escape.markdown(error))
    st.download_button(
        "Save the case", write_case(form.values), f"{form.section}.toml", "application/toml", on_click="ignore"
    )
    if form.section in state.study().settings:
        st.button("Back to the example", on_click=reset, type="tertiary")
