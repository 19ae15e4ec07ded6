"""The user's saved studies on a server with a store: open, rename, share and delete."""

import datetime
from collections.abc import Callable
from urllib.parse import urljoin

import streamlit as st

from spanlife.core.common import InputError
from spanlife.dashboard.findings import escape
from spanlife.dashboard.server.keeping import LINK, owner
from spanlife.dashboard.study.store import Saved, Store
from spanlife.dashboard.ui import state


def _attempt(action: Callable[[], object], done: str = "") -> None:
    try:
        action()
        state.put("shelf done", done)
    except InputError as error:
        state.put("shelf error", str(error))
    except OSError as error:
        state.put("shelf error", f"The server's store failed: {error.strerror}. Your current work is as it was.")


def _row(store: Store, me: str, saved: Saved) -> None:
    def button(label: str, action: Callable[[], object], done: str = "") -> None:
        st.button(label, key=f"shelf/{saved.id}/{label}", on_click=_attempt, args=(action, done))

    def rename() -> None:
        store.rename(me, saved.id, state.get(f"shelf/{saved.id}/name").strip() or saved.name)

    with st.container(horizontal=True, vertical_alignment="center"):
        when = datetime.datetime.fromtimestamp(saved.time)
        st.markdown(f"**{escape.markdown(saved.name)}** :gray[{when:%Y-%m-%d %H:%M}]", width="stretch")
        button(
            "Open", lambda: state.open_study(store.open(me, saved.id)), "The study is open. Every page now shows it."
        )
        if saved.link:
            button("Withdraw the link", lambda: store.withdraw(me, saved.id), "The link no longer opens anything.")
        else:
            button("Share", lambda: store.share(me, saved.id))
        with st.popover("Rename"):
            st.text_input("New name", saved.name, 200, f"shelf/{saved.id}/name", on_change=_attempt, args=(rename,))
        with st.popover("Delete"):
            button("Delete it for good", lambda: store.delete(me, saved.id))
    if saved.link:
        st.code(urljoin(st.context.url or "", f"study?{LINK}={saved.link}"), None, wrap_lines=True)
        who = "Anyone who may sign in here" if st.user.get("is_logged_in") else "Anyone who can reach this server"
        st.caption(f"{who} opens their own copy with this link.")


def shelf(store: Store) -> None:
    me = owner()

    def save() -> None:
        study = state.study()
        untitled = (
            f"{next(iter(study.uploads.values())).name if study.uploads else 'Study'}, "
            f"{datetime.datetime.now():%Y-%m-%d %H:%M}"
        )
        store.save(me, study.settings.get("report", {}).get("title") or untitled, study)

    st.subheader("Your studies on this server", anchor=False)
    how = "Under its title. A study of the same title is replaced, and its link then gives this version."
    st.button("Add the current work", on_click=_attempt, args=(save,), help=how)
    if error := state.take("shelf error"):
        st.error(escape.markdown(error))
    if done := state.take("shelf done"):
        st.success(done)
    for saved in store.studies(me):
        with st.container(border=True):
            _row(store, me, saved)
