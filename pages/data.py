"""Your data."""

from contextlib import suppress

import streamlit as st

from spanlife.core.common import InputError
from spanlife.core.reading.tables.kinds import KINDS
from spanlife.core.reading.tables.mapping import ReadOptions
from spanlife.core.remarks import doubts_in
from spanlife.dashboard import front_door
from spanlife.dashboard.catalogue import ANALYSES
from spanlife.dashboard.contract import page_path
from spanlife.dashboard.findings import escape
from spanlife.dashboard.findings.data_check import listed_rows
from spanlife.dashboard.findings.style import CHART_CONFIG
from spanlife.dashboard.server.drop_zone import drop_zone
from spanlife.dashboard.study.doubts import after_settling
from spanlife.dashboard.study.mappings import remember, write_mappings
from spanlife.dashboard.ui import state
from spanlife.dashboard.ui.downloads import download
from spanlife.dashboard.ui.form import Form
from spanlife.dashboard.ui.remarks import show_doubts
from spanlife.dashboard.ui.state import SHOWN_FILE
from spanlife.dashboard.your_data import controls, corrections
from spanlife.dashboard.your_data.description import Description, describe
from spanlife.dashboard.your_data.format_controls import format_controls, row_filter
from spanlife.dashboard.your_data.pictures import picture
from spanlife.dashboard.your_data.tables import row_table

bench = state.bench()


def change_kind(slot: str, kind: str) -> None:
    state.put(SHOWN_FILE, corrections.set_kind(bench.study, slot, kind))
    state.renew_widgets()


def answer(shown: Description) -> None:
    """The headline of the file's first page, and one press to go there."""
    analysis = ANALYSES[front_door.door_for(shown.kind).pages[0]]
    doubts = doubts_in(after_settling(bench.study, shown.read.remarks if shown.read else ()))
    if shown.read:
        try:
            findings = analysis.findings(bench)
        except InputError as error:
            st.info(escape.markdown(str(error)))
        else:
            doubts = list(dict.fromkeys([*doubts, *findings.doubts]))
            badge = ":red-badge[Provisional] " if doubts else ""
            st.subheader(badge + escape.markdown(findings.headline), anchor=False)
        if st.button(f"Go on to {analysis.title}", type="primary"):
            remember(bench.study, shown.in_full())
            st.switch_page(page_path(analysis.name))
    else:
        st.error(escape.markdown(shown.refusal))
    show_doubts(doubts)


st.title("Your data", anchor=False)
if not bench.study.uploads:
    st.markdown("Drop a file to see how it is read, and to correct any of that.")
    drop_zone()
    st.stop()

slots = [slot for slot in bench.study.uploads if not slot.startswith("history-and")]
slot = state.get(SHOWN_FILE) if state.get(SHOWN_FILE) in slots else slots[0]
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
    format_controls(form, shown.sheets[0].table if shown.sheets else None)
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
    left.plotly_chart(picture(shown), config=CHART_CONFIG, alt="The file as it was read")
for sheet in shown.sheets:
    st.markdown(
        f"#### Columns{f' of {escape.markdown(sheet.table.title)}' if len(shown.sheets) > 1 else ''}", anchors=False
    )
    controls.column_controls(shown, sheet)
for sheet in shown.sheets:
    controls.value_controls(shown, sheet)
if any(sheet.columns.get("grade") for sheet in shown.sheets):
    controls.scale_controls()

st.markdown("#### Rows", anchors=False)
row_filter(form, shown.sheets[0].table if shown.sheets else None)
controls.other_controls(shown)
if shown.read:
    st.dataframe(row_table(shown), hide_index=True, width="content")
    if skipped := shown.read.skipped:
        download(
            "Download the rows set aside",
            lambda: escape.csv_bytes(listed_rows(skipped, "Cause")),
            "set-aside.csv",
            "aside",
        )
    if bench.study.settings.get(form.section):
        with suppress(InputError):
            remember(bench.study, shown.in_full())
