"""Saving and opening a study, and making its report."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from spanlife.core.common import InputError
from spanlife.dashboard.catalogue import ANALYSES
from spanlife.dashboard.contract import page_path
from spanlife.dashboard.findings import escape
from spanlife.dashboard.report.contents import Report, compile_report, is_included
from spanlife.dashboard.report.html import report_html
from spanlife.dashboard.report.workbook import report_workbook
from spanlife.dashboard.server.keeping import how_long
from spanlife.dashboard.server.shelf import shelf
from spanlife.dashboard.study.contents import RAN, REPORT, Study
from spanlife.dashboard.study.file import open_study, save_study
from spanlife.dashboard.study.keeper import keeper
from spanlife.dashboard.ui import state
from spanlife.dashboard.ui.downloads import download
from spanlife.dashboard.ui.form import Form
from spanlife.dashboard.ui.toolbar import undo_button

bench, form, key = state.bench(), Form(REPORT), state.fresh_key("upload/study")


def open_upload() -> None:
    if upload := state.take_upload(key):
        try:
            state.open_study(open_study(upload.data))
            state.put("study opened", True)
        except InputError as error:
            state.put("study error", f"{error} Your current work is as it was.")


def written(write: Callable[[Report], bytes]) -> bytes:
    with st.spinner("Running each analysis…"):
        return write(compile_report(bench, None if write is report_html else True))


def add_those_run() -> None:
    for each in left_out:
        form.set(each.name, True)


def discard() -> None:
    state.open_study(Study())
    state.take("history")  # the files must leave the server's memory too


with st.container(horizontal=True, vertical_alignment="center", key="heading"):
    st.title("Study and report", anchor=False)
    undo_button()
    st.page_link(page_path("findings"), label=":primary[See the findings]")
st.text_input("Title", placeholder="Spanlife report", max_chars=200, **form.bind("title", form.get("title", "")))
st.text_input(
    "What was studied",
    placeholder="Such as: the county's road bridges, from the inventory of March",
    max_chars=500,
    help="It opens the report's summary.",
    **form.bind("subject", form.get("subject", "")),
)
name = form.get("title") or "spanlife"

st.subheader("Report", anchor=False)
ran = bench.study.settings.get(RAN, {})
if left_out := [each for each in ANALYSES.values() if ran.get(each.name) and not is_included(bench.study, each.name)]:
    st.button(
        f"Add what you ran on your own data: {', '.join(each.title for each in left_out)}", on_click=add_those_run
    )
with st.container(horizontal=True):
    chosen = [
        form.check(each.name, is_included(bench.study, each.name), label=each.title) for each in ANALYSES.values()
    ]
form.check("full", label="The full version, with every tab", help="Otherwise about two pages for each analysis.")
if any(chosen):
    with st.container(horizontal=True):
        download(
            "Download the report (HTML)",
            partial(written, report_html),
            escape.file_name(name, "-report.html"),
            "report",
            "primary",
        )
        download(
            "Download all tables (Excel)",
            partial(written, report_workbook),
            escape.file_name(name, "-tables.xlsx"),
            "tables",
        )
else:
    st.info("Tick an analysis to get a report. One that has no data of yours reports on its example.")

st.subheader("Study", anchor=False)
st.markdown(f"One file holds your uploads and every page's settings. {how_long()}")
if files := ", ".join(upload.name for upload in bench.study.uploads.values()):
    st.caption(f"Files in this study: {escape.markdown(files)}")
with st.container(horizontal=True):
    download(
        "Save the study", partial(save_study, bench.study), escape.file_name(name, "-study.zip"), "study", "primary"
    )
    with st.popover("Start afresh"):
        st.caption("This cannot be undone.")
        st.button("Discard all files and settings", on_click=discard)
st.file_uploader("Open a study, in place of the current work", key=key, on_change=open_upload)
if error := state.take("study error"):
    st.error(escape.markdown(error))
if state.take("study opened"):
    st.success("The study is open. Every page now shows it, and Undo brings back what you had.")
if store := keeper().store:
    shelf(store)
