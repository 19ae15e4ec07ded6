"""Draws an answer's remarks: doubts above it, warnings under it, and notes a click away."""

import textwrap
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import streamlit as st

from spanlife.core.common import InputError, plural
from spanlife.core.remarks import Choice, Doubt
from spanlife.dashboard.contract import page_path
from spanlife.dashboard.findings import escape
from spanlife.dashboard.findings.blocks import Findings
from spanlife.dashboard.findings.data_check import columns_used
from spanlife.dashboard.study.doubts import KEPT, reopen, settle
from spanlife.dashboard.ui import state
from spanlife.dashboard.ui.errors import show_error

_SHOWN_DOUBTS, _SHOWN_WARNINGS = 3, 4


def _settle(doubt: Doubt, choice: Choice | None) -> None:
    settle(state.study(), doubt, choice)


def show_doubts(doubts: Sequence[Doubt]) -> None:
    def draw(number: int, doubt: Doubt) -> None:
        with st.container(border=True, key=f"doubt-{number}"):
            st.markdown(f":red-badge[Doubt] {escape.markdown(doubt)}")
            with st.container(horizontal=True):
                for index, choice in enumerate([*doubt.choices, None]):
                    label = escape.markdown(choice.label) if choice else "Keep it as read"
                    key = f"settle/{number}/{doubt.slot}/{doubt.topic}/{index}"
                    st.button(label, key=key, on_click=_settle, args=(doubt, choice))

    for number, doubt in enumerate(doubts[:_SHOWN_DOUBTS]):
        draw(number, doubt)
    if rest := doubts[_SHOWN_DOUBTS:]:
        with st.expander(plural(len(rest), "more doubt")):
            for number, doubt in enumerate(rest, start=_SHOWN_DOUBTS):
                draw(number, doubt)


def _bullets(texts: Sequence[str]) -> str:
    return "\n".join(f"- {escape.markdown(text)}" for text in texts)


def show_warnings(warnings: Sequence[str]) -> None:
    shown = warnings if len(warnings) <= _SHOWN_WARNINGS + 1 else warnings[:_SHOWN_WARNINGS]
    if warnings:
        st.warning(escape.markdown(warnings[0]) if len(warnings) == 1 else _bullets(shown))
    if rest := warnings[len(shown) :]:
        st.expander(f"{len(rest)} more warnings").markdown(_bullets(rest))


def show_notes(findings: Findings) -> None:
    """One quiet line. An example's own file needs no account."""
    readings, notes = [] if findings.example else findings.readings, findings.notes
    if not (readings or notes):
        return
    line = " ".join(readings) or notes[0]
    with st.container(horizontal=True, vertical_alignment="center", gap="small"):
        st.caption(escape.markdown(textwrap.shorten(line, 200, placeholder=" …")), width="stretch")
        details = st.popover(
            plural(len(notes), "note") if notes else "Details", type="tertiary", key="notes", on_change="rerun"
        )
    if details.open:
        with details:
            st.markdown(_bullets([*readings, *notes]))
            if readings:
                st.dataframe(columns_used(readings).frame, hide_index=True, height="content")
            if any(note.endswith(f"{KEPT}.") for note in notes):
                st.button("Ask again about what I kept", on_click=reopen, args=(state.study(),))


@contextmanager
def refusals_explained() -> Iterator[None]:
    """A refusal keeps the doubts that were met on the way to it, and points to Your data."""
    state.bench().take_doubts()
    try:
        yield
    except InputError as error:
        show_error(error)
        show_doubts(state.bench().take_doubts())
        if state.study().uploads:
            st.page_link(page_path("data"), label="**:primary[See how your file was read, and correct it]**")
