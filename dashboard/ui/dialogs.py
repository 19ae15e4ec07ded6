"""Settings that need more width than the sidebar has."""

from collections.abc import Callable

import streamlit as st

from spanlife.dashboard.ui import state
from spanlife.dashboard.ui.errors import errors_shown


def dialog_button(
    label: str, draw: Callable[[], object], title: str = "", closing: str | None = "Done", key: str | None = None
) -> None:
    """The page behind it is drawn again once it closes. With no `closing` button, `draw` must bring its own.

    The sidebar's button fills its width. A second one on the page needs a `key`.
    """

    @st.dialog(title or label, width="large", on_dismiss="rerun")
    def dialog() -> None:
        with state.part_of_the_page(), errors_shown():
            draw()
        if closing and st.button(closing, type="primary"):
            st.rerun()

    if st.button(label, key=key, width="content" if key else "stretch"):
        dialog()
