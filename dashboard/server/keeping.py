"""Brings a user back to their work, and says so where it is gone or has moved on in another tab."""

from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st

from spanlife.dashboard import events
from spanlife.dashboard.catalogue import forget_about
from spanlife.dashboard.server.identity import has_browser_key, is_signed_in, owner
from spanlife.dashboard.server.links import LINK_COOKIE, offer_link
from spanlife.dashboard.server.scripts import cookie_script, run_script
from spanlife.dashboard.server.shelf import offer_claim
from spanlife.dashboard.study.keeper import keeper
from spanlife.dashboard.study.tab import Standing, Tab
from spanlife.dashboard.ui import state

_WORK_COOKIE, _WORK_SECONDS = "spanlife_work", 400 * 86_400
_OUT_OF_DATE = ("behind", "in conflict")


def how_long() -> str:
    if not (is_signed_in() or has_browser_key()):
        return "This browser refuses cookies, so your work lasts only while this tab is open."
    if store := keeper().store:
        return f"Your work is kept on the server for {store.draft_days:g} days after your last change."
    return f"Your work is kept in the server's memory for up to {keeper().hours:g} hours, unless it restarts."


@st.fragment(run_every="1h")
def _redraw_on_reconnecting() -> None:
    """A browser runs the page again after a lost connection only if the page has a timed fragment."""


def _load_latest(tab: Tab) -> None:
    tab.load_latest()
    state.renew_widgets()


def _prevail(tab: Tab) -> None:
    if replaced := tab.prevail():
        state.history().note(replaced)


def _say_out_of_date(tab: Tab, standing: Standing) -> None:
    text = "This tab is out of date: your work has changed in another. It still shows, and downloads, what it had."
    if standing == "in conflict":
        kept = "is kept among your saved studies" if tab.is_set_aside else "stays one Undo away, while this tab is open"
        text = f"This tab is out of date, and has changes of its own. Choose which work goes on. The other {kept}."
    st.warning(text)
    with st.container(horizontal=True):
        st.button("Load the latest work", type="primary", on_click=_load_latest, args=(tab,))
        st.button("Go on with this tab's work", on_click=_prevail, args=(tab,))


def _say_what_is_at_risk(tab: Tab, is_new: bool) -> None:
    if is_new and st.context.cookies.get(_WORK_COOKIE) == tab.owner[:12] and not tab.study.has_work:
        state.put("work lost", True)
    if tab.study.has_work:
        state.put("work lost", False)
    if state.get("work lost"):
        st.warning(
            "Your earlier work is gone: the server was restarted, or its time ran out. The pages show their "
            "examples. Upload your files again, or open a saved study."
        )
    if keeper().is_unwritten(tab.owner):
        st.warning("The server cannot write to its store, so your work would not survive a restart. Save the study.")


def _synced(tab: Tab, may_follow: bool) -> Standing:
    standing = tab.sync(may_follow)
    if standing == "in conflict" != state.get("standing"):
        events.record("conflict", tab.owner)
    return standing


@contextmanager
def work_kept(route: str) -> Iterator[None]:
    """Around every page. A tab takes on others' changes when it comes to a page, and never under its user's eyes."""
    if is_new := not (tab := state.get("tab")) or tab.owner != owner():
        state.take("history")
        state.put("tab", tab := Tab(keeper(), owner()))
    state.attach(tab.study, forget_about)
    standing = _synced(tab, is_new or route != state.get("route"))
    state.put("route", route)
    state.put("standing", standing)
    if standing == "renewed":
        state.renew_widgets()
    if is_new:
        state.history().note(tab.study)
    with st.container(key="notices"):
        if standing in _OUT_OF_DATE:
            _say_out_of_date(tab, standing)
        _say_what_is_at_risk(tab, is_new)
        offer_claim()
        offer_link(is_new)
    mark = tab.owner[:12] if tab.study.has_work else ""
    run_script("work", cookie_script(_WORK_COOKIE, mark, _WORK_SECONDS) + cookie_script(LINK_COOKIE, "", 0))
    with st.container(key="hidden-timer"):
        _redraw_on_reconnecting()
    with changes_kept():
        yield


@contextmanager
def changes_kept() -> Iterator[None]:
    """Around a page, or a part of one. The page is drawn again if it no longer says truly where this tab stands."""
    tab, history, said = state.get("tab"), state.history(), state.get("standing")
    try:
        yield
    finally:
        history.note(tab.study)
        standing = tab.sync()
    if standing == "renewed":
        state.renew_widgets()
    if standing == "renewed" or (standing in _OUT_OF_DATE and standing != said):
        st.rerun()
