"""The user's saved studies on a server with a store: save, open, rename, share and delete."""

import datetime
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from urllib.parse import urljoin

import streamlit as st

from spanlife.core.common import InputError, plural
from spanlife.dashboard import events
from spanlife.dashboard.findings import escape
from spanlife.dashboard.server.identity import browser, is_signed_in, owner
from spanlife.dashboard.server.links import LINK
from spanlife.dashboard.study.contents import REPORT, Study
from spanlife.dashboard.study.keeper import keeper
from spanlife.dashboard.study.store import Saved, Store
from spanlife.dashboard.ui import state

_OPENED = "The study is open. Every page now shows it."


def _when(time: float) -> str:
    return f"{datetime.datetime.fromtimestamp(time):%Y-%m-%d %H:%M}"


def _attempt(action: Callable[[], object], done: str = "", event: str = "") -> None:
    try:
        action()
        state.put("shelf done", done)
        if event:
            events.record(event, owner())
    except InputError as error:
        state.put("shelf error", str(error))
    except OSError as error:
        events.record_fault("store failed", error)
        state.put("shelf error", f"The server's store failed: {error.strerror}. Your current work is as it was.")


def _name_of(study: Study) -> str:
    first_file = next((upload.name for upload in study.uploads.values()), "Study")
    return str(study.settings.get(REPORT, {}).get("title") or f"{first_file}, {datetime.datetime.now():%Y-%m-%d %H:%M}")


def _save(store: Store) -> None:
    store.save(owner(), _name_of(state.study()), state.study())


def _open(store: Store, study_id: str, saved_at: float | None) -> None:
    """Work that is in no saved study is saved first, so that one press loses nothing."""
    opened, study = store.open(owner(), study_id, saved_at), state.study()
    if study.has_work and not store.holds(owner(), study):
        name = f"Unsaved work, {datetime.datetime.now():%Y-%m-%d %H:%M:%S}"
        store.save(owner(), name, study)
        state.put("shelf note", f"What you had is saved below, as “{name}”.")
    state.open_study(opened)


def _row(store: Store, me: str, saved: Saved) -> None:
    def button(label: str, action: Callable[[], object], done: str = "", event: str = "", key: object = "") -> None:
        st.button(label, key=f"shelf/{saved.id}/{label}{key}", on_click=_attempt, args=(action, done, event))

    def rename() -> None:
        store.rename(me, saved.id, state.get(f"shelf/{saved.id}/name").strip() or saved.name)

    share = partial(store.share, me, saved.id)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f"**{escape.markdown(saved.name)}** :gray[{_when(saved.time)}]", width="stretch")
        button("Open", partial(_open, store, saved.id, None), _OPENED)
        if saved.link:
            withdrawn = "The link no longer opens anything."
            button("Withdraw the link", partial(store.withdraw, me, saved.id), withdrawn, "link withdrawn")
        else:
            button("Share", share, event="study shared")
        if saved.earlier:
            with st.popover(plural(len(saved.earlier), "earlier version")):
                for time in saved.earlier:
                    button(f"Open that of {_when(time)}", partial(_open, store, saved.id, time), _OPENED, key=time)
        with st.popover("Rename"):
            st.text_input("New name", saved.name, 200, f"shelf/{saved.id}/name", on_change=_attempt, args=(rename,))
        with st.popover("Delete"):
            button("Delete it for good", partial(store.delete, me, saved.id), event="study deleted")
    if saved.link and saved.shared:
        st.code(urljoin(st.context.url or "", f"findings?{LINK}={saved.link}"), None, wrap_lines=True)
        who = "Anyone who may sign in here" if is_signed_in() else "Anyone who can reach this server"
        st.caption(f"{who} opens their own copy of the version of {_when(saved.shared)} with this link.")
        if saved.shared != saved.time:
            button("Let the link give the latest version", share, "The link now gives it.", "link updated")


def shelf(store: Store) -> None:
    me, name = owner(), _name_of(state.study())
    studies = store.studies(me)
    st.subheader("Your studies on this server", anchor=False)
    label = "Add the current work"
    if name in [each.name for each in studies]:
        label = f"Save as a new version of “{escape.markdown(name)}”"
    how = "Under its title. A study keeps its earlier versions, and a link stays with the one that was shared."
    st.button(label, on_click=_attempt, args=(partial(_save, store),), help=how)
    if error := state.take("shelf error"):
        st.error(escape.markdown(error))
    if done := state.take("shelf done"):
        st.success(escape.markdown(f"{done} {state.take('shelf note') or ''}"))
    for saved in studies:
        with st.container(border=True):
            _row(store, me, saved)


def _claim(store: Store) -> None:
    with suppress(InputError):  # there may be no draft
        if (draft := store.open(browser())).has_work:
            store.save(browser(), "Work from before sign-in", draft)
    store.hand_over(browser(), owner())
    state.put("unclaimed", False)


def offer_claim() -> None:
    """Of what this browser kept before sign-in was turned on."""
    if not (is_signed_in() and (store := keeper().store)):
        return
    if state.get("unclaimed") is None:
        state.put("unclaimed", False)
        with suppress(OSError):
            state.put("unclaimed", bool(store.studies(browser()) or store.draft_version(browser())))
    if state.get("unclaimed"):
        st.info("This browser has work from before sign-in. If it is yours, it can join your saved studies.")
        with st.container(horizontal=True):
            arguments = partial(_claim, store), "The earlier work is now among your studies.", "work claimed"
            st.button("Claim it", type="primary", on_click=_attempt, args=arguments)
            st.button("Not now", on_click=state.put, args=("unclaimed", False))
