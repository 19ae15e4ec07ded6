"""The home page's place to drop any file, and the line that then says what it was taken for."""

from typing import TYPE_CHECKING

import streamlit as st

from spanlife.core.common import InputError
from spanlife.dashboard.catalogue import ANALYSES
from spanlife.dashboard.contract import page_path
from spanlife.dashboard.findings import escape
from spanlife.dashboard.study.contents import Upload
from spanlife.dashboard.study.workbench import LARGE_FILE
from spanlife.dashboard.ui import state
from spanlife.dashboard.ui.errors import errors_shown

if TYPE_CHECKING:
    from spanlife.dashboard.front_door import Kind

_TABLE_SLOTS = ("ledger", "plant", "tests", "history", "trucks")
"""Those that can hold several files."""


def _ask(question: str, answers: list[str]) -> str | None:
    if (answer := state.take("drop answer")) in answers:
        return str(answer)
    st.info(escape.markdown(question))
    with st.container(horizontal=True):
        for each in answers:
            st.button(escape.markdown(each), on_click=state.put, args=("drop answer", each))
    return None


def _place(waiting: list[tuple["Kind | None", Upload]], taken: list[tuple["Kind", str]]) -> bool:
    """Takes the next file. Returns False where the user must answer first."""
    from spanlife.dashboard import front_door  # it loads every reader, which a first look at the page does not need
    from spanlife.dashboard.study.file import open_study

    study, (kind, upload), leave = state.study(), waiting[0], "Leave it out"
    if kind is None:
        kinds = {each.name.capitalize(): each for each in front_door.TABLES}
        if not (answer := _ask(f"What is {upload.name}?", [*kinds, leave])):
            return False
        waiting[:1] = [(kinds[answer], upload)] if answer in kinds else []
        return True
    can_join = kind.slot in _TABLE_SLOTS
    answer = "Add it" if can_join and kind.slot in (each.slot for each, _ in taken) else "Replace"
    if answer == "Replace" and (old := front_door.in_the_way(study, kind)):
        question = f"{upload.name} is {kind.name}. Does it replace {old}?"
        if not (answer := _ask(question, ["Replace", *["Add it"] * can_join, leave])):
            return False
    del waiting[0]
    if answer != leave:
        if kind is front_door.STUDY:
            state.open_study(open_study(upload.data))
        elif answer == "Replace":
            is_case = kind in (front_door.FATIGUE_CASE, front_door.SYSTEM_CASE)
            with state.earlier().noting(study, kind.slot if is_case else None):
                front_door.take(study, kind, upload)
        else:
            kind = front_door.join(study, kind, upload)
        taken.append((kind, upload.name))
        state.renew_widgets()
    return True


def _recognised(uploads: list[Upload]) -> list[tuple["Kind | None", Upload]]:
    from spanlife.dashboard import front_door

    found = []
    for upload in uploads:
        with errors_shown(), state.bench().heavy(LARGE_FILE if len(upload.data) > 20_000_000 else "Reading the file"):
            try:
                found.append((front_door.recognise(upload), upload))
            except InputError as error:
                state.put("drop failed", True)
                raise InputError(f"{upload.name}: {error}") from None
    # A study or a case comes before the files that it names.
    return sorted(found, key=lambda each: each[0] not in (front_door.STUDY, front_door.FATIGUE_CASE))


def drop_zone() -> None:
    key = state.fresh_key("upload/anything")
    st.file_uploader(
        "Drop any file: a ledger, inspections, plant accounts, fatigue tests, a record, trucks, a case or a study",
        accept_multiple_files=True,
        key=key,
        on_change=lambda: state.put("dropped", state.take_uploads(key)),
    )
    if uploads := state.get("dropped"):
        state.put("drop", (_recognised(uploads), []))
        state.take("dropped")
    waiting, taken = state.get("drop") or ([], [])
    with errors_shown():
        while waiting:
            if not _place(waiting, taken):
                return
        state.take("drop")
        if taken and not state.take("drop failed"):
            state.put("taken for", taken)
            if (page := taken[-1][0].pages[0]) != "home":
                st.switch_page(page_path(page))


def _ask_again(slot: str) -> None:
    state.put("drop", ([(None, state.study().uploads[slot])], []))
    state.replace_file(slot, None)
    state.put("back to the door", True)


def say_what_was_taken(route: str) -> None:
    """On the page that a dropped file led to, until the user leaves it."""
    if state.take("back to the door"):
        state.take("taken for")
        st.switch_page(page_path("home"))
    taken = state.get("taken for")
    kind = taken and taken[-1][0]
    is_gone = kind and kind.slot in _TABLE_SLOTS and kind.slot not in state.study().uploads
    if (
        not kind
        or is_gone
        or route != kind.pages[0]
        or (
            kind.slot in state.study().uploads
            and state.study().uploads[kind.slot].name not in [name for _, name in taken]
        )
    ):
        state.take("taken for")
        return
    with st.container(horizontal=True, vertical_alignment="center", border=True):
        st.caption(
            escape.markdown(" ".join(f"{name} is {each.name}." for each, name in taken))
            + " See also:" * (len(kind.pages) > 1),
            width="content",
        )
        for name in kind.pages[1:]:
            st.page_link(page_path(name), label=f":primary[{ANALYSES[name].title}]")
        if kind.slot in state.study().uploads and len(taken) == 1:
            st.button("It is something else", type="tertiary", on_click=_ask_again, args=(kind.slot,))
