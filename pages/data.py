"""Your data."""

from contextlib import suppress

import streamlit as st

from spanlife.core.common import InputError
from spanlife.core.reading.tables.kinds import KINDS
from spanlife.core.reading.tables.mapping import ReadOptions
from spanlife.core.remarks import Invented, doubts_in
from spanlife.dashboard import front_door
from spanlife.dashboard.catalogue import ANALYSES
from spanlife.dashboard.contract import page_path
from spanlife.dashboard.findings import escape
from spanlife.dashboard.findings.blocks import Chart
from spanlife.dashboard.findings.data_check import listed_rows
from spanlife.dashboard.server.drop_zone import drop_zone
from spanlife.dashboard.study.doubts import after_settling
from spanlife.dashboard.study.mappings import remember, write_mappings
from spanlife.dashboard.ui import state
from spanlife.dashboard.ui.blocks import draw_chart
from spanlife.dashboard.ui.downloads import download
from spanlife.dashboard.ui.form import Form
from spanlife.dashboard.ui.remarks import show_doubts
from spanlife.dashboard.ui.state import SHOWN_FILE
from spanlife.dashboard.ui.toolbar import undo_button
from spanlife.dashboard.your_data import controls, corrections
from spanlife.dashboard.your_data.description import Description, describe
from spanlife.dashboard.your_data.format_controls import format_controls, row_filter
from spanlife.dashboard.your_data.pictures import picture
from spanlife.dashboard.your_data.tables import row_table

bench = state.bench()


def change_kind(slot: str, kind: str) -> None:
    state.put(SHOWN_FILE, corrections.set_kind(bench.study, slot, kind))
    state.renew_widgets()


def say_if_changed(slot: str, headline: str) -> None:
    """Most controls lie below the first screen, from where the answer cannot be seen."""
    last_slot, last_headline = state.get("headline shown", (None, None))
    if last_slot == slot and last_headline != headline:
        st.toast(escape.markdown(headline))
    state.put("headline shown", (slot, headline))


def answer(shown: Description) -> None:
    """The headline of the file's first page, and one press to go there."""
    analysis = ANALYSES[front_door.door_for(shown.kind).pages[0]]
    doubts = doubts_in(after_settling(bench.study, shown.read.remarks)) if shown.read else bench.take_doubts()
    if shown.read:
        try:
            findings = analysis.findings(bench)
        except InputError as error:
            st.info(escape.markdown(str(error)))
        else:
            doubts = list(dict.fromkeys([*doubts, *findings.doubts]))
            badge = ":red-badge[Provisional] " if doubts else ""
            st.subheader(badge + escape.markdown(findings.headline).replace(" \\%", "\u00a0\\%"), anchor=False)
            say_if_changed(shown.slot, findings.headline)
        if st.button(f"Go on to {analysis.title}", type="primary"):
            remember(bench.study, shown.in_full())
            st.switch_page(page_path(analysis.name))
    else:
        st.error(escape.markdown(shown.refusal))
    # The example's inputs are set on the analysis's own page.
    show_doubts([doubt for doubt in doubts if not isinstance(doubt, Invented)])


with st.container(horizontal=True, vertical_alignment="center", key="heading"):
    st.title("Your data", anchor=False)
    undo_button()
if not bench.study.uploads:
    st.markdown("Drop a file to see how it is read, and to correct any of that.")
    drop_zone()
    st.stop()

slots = [slot for slot in bench.study.uploads if not slot.startswith("history-and")]
slot = state.get(SHOWN_FILE) if state.get(SHOWN_FILE) in slots else slots[0]
bench.take_doubts()  # those of other pages do not explain this file's refusal
with st.container():  # holds the place of progress notices
    shown = describe(bench, slot)
form = Form(f"file:{slot}", ReadOptions)
with st.sidebar:
    names = {each: f"{number}. {bench.study.uploads[each].name}" for number, each in enumerate(slots, start=1)}
    form.select("shown file", names, slot, label="File", store=lambda chosen: state.put(SHOWN_FILE, chosen))
    form.select(
        "kind",
        {name: kind.label for name, kind in KINDS.items()},
        shown.kind,
        store=lambda kind: change_kind(slot, kind),
    )
    format_controls(form, [sheet.table for sheet in shown.sheets])
    if shown.sheets:
        download(
            "Save the mapping",
            lambda: write_mappings([shown.in_full()]),
            escape.file_name(shown.name, "-mapping.toml"),
            "mapping",
        )
        st.caption(
            "A file with the same headers is read the same way. Drop a saved mapping to use it in another study."
        )

st.markdown(f"**{escape.markdown(shown.name)}.** {escape.markdown(shown.sentence)}")
left, right = st.columns(2, gap="medium") if shown.read else (st.container(), st.container())
with right:
    answer(shown)
if shown.read:
    with left:
        draw_chart(Chart("The file as it was read", picture(shown)), "picture")
has_grades = any(sheet.columns.get("grade") for sheet in shown.sheets)
# Grades are mostly refused for want of a scale, so its controls then come first.
if has_grades and not shown.read:
    controls.scale_controls()
for sheet in shown.sheets:
    st.markdown(
        f"#### Columns{f' of {escape.markdown(sheet.table.title)}' if len(shown.sheets) > 1 else ''}", anchors=False
    )
    controls.column_controls(shown, sheet)
for sheet in shown.sheets:
    controls.value_controls(shown, sheet)
if has_grades and shown.read:
    controls.scale_controls()

st.markdown("#### Rows", anchors=False)
with st.container():  # keeps the controls below in their place
    if shown.read:
        counted = {"Rows": st.column_config.NumberColumn(format="%,d")}
        st.dataframe(row_table(shown), hide_index=True, width="content", column_config=counted)
        if skipped := shown.read.skipped:
            download(
                "Download the rows set aside",
                lambda: escape.csv_bytes(listed_rows(skipped, "Cause")),
                "set-aside.csv",
                "aside",
            )
row_filter(form, shown.sheets[0].table if shown.sheets else None)
controls.other_controls(shown)
if shown.read and bench.study.settings.get(form.section):
    with suppress(InputError):
        remember(bench.study, shown.in_full())
