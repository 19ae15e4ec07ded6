"""Draws an answer's remarks: doubts above it, warnings under its chart, and notes a click away."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

import streamlit as st

from spanlife.core.common import InputError, plural
from spanlife.core.remarks import Choice, Doubt, Invented
from spanlife.dashboard.contract import page_path
from spanlife.dashboard.findings import escape
from spanlife.dashboard.findings.blocks import Findings
from spanlife.dashboard.findings.data_check import columns_used
from spanlife.dashboard.study.doubts import KEPT, reopen, settle
from spanlife.dashboard.study.origins import MINE
from spanlife.dashboard.study.ties import Sections
from spanlife.dashboard.study.wording import model_of
from spanlife.dashboard.ui import state
from spanlife.dashboard.ui.errors import show_error
from spanlife.dashboard.ui.form import Form

_SHOWN_DOUBTS, _SHOWN_WARNINGS = 3, 4


def _settle(doubt: Doubt, choice: Choice | None) -> None:
    settle(state.study(), doubt, choice)


def _asked_for(doubt: Doubt, sections: Sections) -> None:
    section, _, path = doubt.asks.partition(".")
    if model := model_of(sections, section):
        Form(section, model, place="doubt").number(path, width=220)


def _ways_to_settle(number: int, doubt: Doubt, sections: Sections, mend: Callable[[], object] | None) -> None:
    key = f"settle/{number}/{doubt.slot}/{doubt.topic}"
    for index, choice in enumerate(doubt.choices):
        st.button(escape.markdown(choice.label), key=f"{key}/{index}", on_click=_settle, args=(doubt, choice))
    if doubt.asks:
        _asked_for(doubt, sections)
    elif sections and not doubt.choices and doubt.slot in state.study().uploads:
        if st.button("Correct it in Your data", key=f"{key}/data"):
            state.put(state.SHOWN_FILE, doubt.slot)
            st.switch_page(page_path("data"))
    elif mend:
        mend()
    # An example's value is never kept as it is: it is replaced, or claimed as the user's own.
    if not (isinstance(doubt, Invented) and doubt.choices):
        label = MINE if isinstance(doubt, Invented) else "Keep it as read"
        st.button(label, key=f"{key}/keep", on_click=_settle, args=(doubt, None), type="tertiary")


def show_doubts(
    doubts: Sequence[Doubt], sections: Sections | None = None, mend: Callable[[], object] | None = None
) -> None:
    """In one block. `sections` declare the options that doubts ask for; Your data, which has them all, gives none."""
    first_bare = next((each for each in doubts if isinstance(each, Invented) or not (each.choices or each.asks)), None)

    def draw(number: int, doubt: Doubt) -> None:
        st.markdown(f":red-badge[Doubt] {escape.markdown(doubt)}")
        with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"):
            _ways_to_settle(number, doubt, sections or {}, mend if doubt is first_bare else None)

    if not doubts:
        return
    with st.container(border=True, gap="xsmall", key="doubt-block"):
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
    line = "; ".join(f"{each.file or 'The table'}: {each.rows_used:,} of {each.rows:,} rows used" for each in readings)
    with st.container(horizontal=True, vertical_alignment="center", gap="small"):
        if line:
            st.caption(escape.markdown(line), width="content")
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
