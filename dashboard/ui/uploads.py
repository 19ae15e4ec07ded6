"""Taking a file, and further files that are read as one with it."""

from collections.abc import Callable, Sequence

import streamlit as st

from spanlife.assets import ASSETS
from spanlife.dashboard.contract import page_path
from spanlife.dashboard.findings import escape
from spanlife.dashboard.study.contents import Upload
from spanlife.dashboard.ui import state

_MOST_FILES = 12
TABLE_HELP = "CSV, text, a spreadsheet, a GIS export or Parquet, also inside gzip or zip."


def uploader(
    slot: str, label: str, templates: Sequence[str] = (), on_change: Callable[[], None] = lambda: None
) -> bool:
    """An upload that stays when the page changes. Returns whether the slot is filled.

    The file's name is drawn from the study, so it cannot stand beside numbers that are not its own.
    """
    key, study = state.fresh_key(f"upload/{slot}"), state.study()

    def change(upload: Upload | None) -> None:
        state.replace_file(slot, upload)
        on_change()
        state.use_remembered(slot)

    def store() -> None:
        if upload := state.take_upload(key):
            change(upload)

    st.file_uploader(label, key=key, on_change=store, help=TABLE_HELP)
    if slot in study.uploads:
        st.caption(f"In use: **{escape.markdown(study.uploads[slot].name)}**")
        with st.container(horizontal=True, vertical_alignment="center"):
            if st.button("Check how it is read", key=f"check/{slot}"):
                state.put(state.SHOWN_FILE, slot)
                st.switch_page(page_path("data"))
            st.button("Remove", key=f"remove/{slot}", on_click=change, args=(None,), type="tertiary")
    if templates and slot not in study.uploads:
        with st.popover("Templates", type="tertiary", key=f"templates/{slot}"):
            for name in templates:
                data = (ASSETS / "templates" / f"{name}.csv").read_bytes()
                st.download_button(
                    name.replace("-", " ").capitalize(), data, f"{name}-template.csv", "text/csv", on_click="ignore"
                )
    return slot in study.uploads


def further_files(slot: str, label: str) -> None:
    """Files that are read as one table with the slot's own."""
    study, key = state.study(), state.fresh_key(f"upload/{slot}/further")

    def add() -> None:
        if upload := state.take_upload(key):
            state.use_remembered(study.add(slot, upload))

    def remove() -> None:
        for further in reversed(study.slots(slot)[1:]):
            study.put(further, None)
        state.renew_widgets()

    st.file_uploader(label, key=key, on_change=add, disabled=len(study.slots(slot)) >= _MOST_FILES)
    if names := [study.uploads[further].name for further in study.slots(slot)[1:]]:
        st.caption(f"Also in use: {escape.markdown(', '.join(names))}")
        st.button("Remove the added files", key=f"remove/{slot}/further", on_click=remove)
