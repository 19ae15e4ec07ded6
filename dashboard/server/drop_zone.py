"""The home page's place to drop any file, and the line that then says what it was taken for."""

from contextlib import suppress
from typing import TYPE_CHECKING

import streamlit as st

from spanlife.core.common import InputError
from spanlife.dashboard.catalogue import ANALYSES
from spanlife.dashboard.contract import page_path
from spanlife.dashboard.findings import escape
from spanlife.dashboard.study.contents import Upload
from spanlife.dashboard.ui import state
from spanlife.dashboard.ui.errors import errors_shown
from spanlife.dashboard.ui.state import SHOWN_FILE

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
    from spanlife.dashboard.study.mappings import read_mappings, remember, remembered_for

    study, (kind, upload), leave = state.study(), waiting[0], "Leave it out"
    if kind is None and (saved := remembered_for(study, upload)) and saved.reading.kind:
        kind = front_door.door_for(saved.reading.kind)
    if kind is None and taken and taken[-1][0].slot == "ledger":
        kind = taken[-1][0]  # such as a list of events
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
        elif kind is front_door.MAPPING:
            for mapping in read_mappings(upload.data):
                remember(study, mapping)
            for slot in study.uploads:
                state.use_remembered(slot)
        elif answer == "Replace":
            front_door.take(study, kind, upload)
        else:
            kind = front_door.join(study, kind, upload)
        taken.append((kind, upload.name))
        state.renew_widgets()
    return True


def _recognised(uploads: list[Upload]) -> list[tuple["Kind | None", Upload]]:
    from spanlife.dashboard import front_door
    from spanlife.dashboard.study.mappings import remembered_for

    found = []
    for upload in uploads:
        with errors_shown(), state.bench().heavy("Reading the file"):
            try:
                kind = (saved := remembered_for(state.study(), upload)) and saved.reading.kind
                found.append((front_door.door_for(kind) if kind else front_door.recognise(upload), upload))
            except InputError as error:
                state.put("drop failed", True)
                raise InputError(f"{upload.name}: {error}") from None
    # A study or a case comes before the files that it names.
    first = (front_door.STUDY, front_door.MAPPING, front_door.FATIGUE_CASE)
    return sorted(found, key=lambda each: (each[0] not in first, each[0] is None))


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
            _go_on(taken)


def _go_on(taken: list[tuple["Kind", str]]) -> None:
    """To Your data, unless nothing had to be guessed."""
    from spanlife.dashboard import front_door

    names, guessed = [name for kind, name in taken if kind is not front_door.STUDY], []
    for slot in [slot for slot, upload in state.study().uploads.items() if upload.name in names]:
        is_known = state.use_remembered(slot)
        with suppress(InputError):
            is_known = is_known or front_door.is_standard(state.bench().table(slot))
        guessed += [] if is_known else [slot]
    if guessed:
        state.put(SHOWN_FILE, guessed[0])
        st.switch_page(page_path("data"))
    state.put("taken for", taken)
    st.switch_page(page_path(taken[-1][0].pages[0]))


def say_what_was_taken(route: str) -> None:
    """On the page that a dropped file led straight to, until the user leaves it."""
    taken = state.get("taken for")
    if not taken or route != taken[-1][0].pages[0]:
        state.take("taken for")
        return
    names = [upload.name for upload in state.study().uploads.values()]
    # A case or a mapping is kept as settings, and not as a file.
    kept = [(kind, name) for kind, name in taken if name in names or kind.slot.endswith("-case") or route == "data"]
    if said := [f"{name} is {kind.name}." for kind, name in kept]:
        (st if route == "data" else st.sidebar).caption(escape.markdown(" ".join(said)))
        if others := taken[-1][0].pages[1:]:
            with st.sidebar.popover("What else it answers", type="tertiary"):
                for name in others:
                    st.page_link(page_path(name), label=f":primary[{ANALYSES[name].title}]")
