"""Saving and opening a study, and making its report."""

import copy
from functools import partial

import streamlit as st

from spanlife.core.common import InputError
from spanlife.dashboard.catalogue import ANALYSES
from spanlife.dashboard.findings import escape
from spanlife.dashboard.report.contents import compile_report, is_included
from spanlife.dashboard.report.html import report_html
from spanlife.dashboard.report.workbook import report_workbook
from spanlife.dashboard.study.contents import Study
from spanlife.dashboard.study.file import open_study, save_study
from spanlife.dashboard.ui import state
from spanlife.dashboard.ui.form import Form

bench, form, key = state.bench(), Form("report"), state.fresh_key("upload/study")


def open_upload() -> None:
    if file := state.get(key):
        try:
            state.open_study(open_study(file.getvalue()))
            state.put("study opened", True)
        except InputError as error:
            state.put("study error", f"{error} Your current work is as it was.")


st.title("Study and report", anchor=False)
st.caption("How do we keep this work, and hand it to someone who was not there?")
st.text_input("Title", placeholder="Spanlife report", max_chars=200, **form.bind("title", form.get("title", "")))
name = form.get("title") or "spanlife"

st.subheader("Study", anchor=False)
st.markdown(
    "One file holds your uploads and every page's settings. **The server keeps nothing: a reload clears unsaved work.**"
)
if files := ", ".join(upload.name for upload in bench.study.uploads.values()):
    st.caption(f"Files in this study: {escape.markdown(files)}")
snapshot = Study(dict(bench.study.uploads), copy.deepcopy(bench.study.settings))
with st.container(horizontal=True):
    st.download_button(
        "Save the study",
        partial(save_study, snapshot),
        escape.file_name(name, "-study.zip"),
        "application/zip",
        type="primary",
        on_click="ignore",
    )
    with st.popover("Start afresh"):
        st.button("Discard all files and settings", on_click=state.open_study, args=(Study(),))
st.file_uploader("Open a study, in place of the current work", key=key, on_change=open_upload)
if error := state.take("study error"):
    st.error(escape.markdown(error))
if state.take("study opened"):
    st.success("The study is open. Every page now shows it.")

st.subheader("Report", anchor=False)
st.markdown("The analyses that you ran on your own data are ticked.")
with st.container(horizontal=True):
    chosen = [form.check(each.name, each.title, is_included(bench.study, each.name)) for each in ANALYSES.values()]
if st.button("Make the report", disabled=not any(chosen)):
    with st.spinner("Running every part of each analysis…"):
        report = compile_report(bench)
        with bench.heavy("Writing the report"):
            page, workbook = report_html(report), report_workbook(report)
    with st.container(horizontal=True):
        st.download_button(
            "Download the report (HTML)",
            page,
            escape.file_name(name, "-report.html"),
            "text/html",
            type="primary",
            on_click="ignore",
        )
        st.download_button(
            "Download all tables (Excel)", workbook, escape.file_name(name, "-tables.xlsx"), on_click="ignore"
        )
