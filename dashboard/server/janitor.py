"""Drops kept work whose time is up, and the sessions of users who have left. Neither job depends on the other."""

import asyncio
import threading
import time
from typing import Any

from streamlit import config, runtime

from spanlife.dashboard.events import record_fault
from spanlife.dashboard.server.warm_up import wait_for_warm_up
from spanlife.dashboard.study.memory import release_memory

_KEEPER_SECONDS, _STORE_SECONDS = 15, 600
_EXPIRY = "expiry"


def _expire_work_for_ever() -> None:
    time.sleep(_KEEPER_SECONDS)
    wait_for_warm_up()
    from spanlife.dashboard.study.keeper import keeper  # it loads pandas, which the start must not wait for

    store_swept = 0.0
    while True:
        try:
            if keeper().sweep():
                release_memory()
            if (store := keeper().store) and time.time() - store_swept > _STORE_SECONDS:
                store_swept = time.time()
                store.sweep()
        except Exception as error:  # whatever it was, the next round must still come
            record_fault("expiry failed", error)
        time.sleep(_KEEPER_SECONDS)


def _drop_sessions(server: Any, known: dict[str, Any]) -> bool:
    """Shut down the sessions that have expired since the last time. Returns whether there were any.

    Streamlit expires a closed session only when another one closes, so the last users' data would stay in memory for
    good. It has no public way to do this.
    """
    manager = server._session_mgr
    with manager._storage_lock:
        known |= {key: info.session for key, info in manager._session_storage._cache.expire()}
        current = {info.session.id: info.session for info in manager.list_sessions()}
    gone = [known.pop(key) for key in set(known) - set(current)]
    for session in gone:
        session.shutdown()
        session.session_state.clear()
    known |= current
    server.media_file_mgr.remove_orphaned_files()
    return bool(gone)


def _drop_sessions_for_ever() -> None:
    """Its first round, at the start, is the check that Streamlit's private parts are still there."""
    known: dict[str, Any] = {}

    async def on_the_servers_loop() -> bool:
        return _drop_sessions(runtime.get_instance(), known)

    try:
        while not runtime.exists() or runtime.get_instance().state is runtime.RuntimeState.INITIAL:
            time.sleep(0.5)
        while not (loop := runtime.get_instance()._get_async_objs().eventloop).is_closed():
            if asyncio.run_coroutine_threadsafe(on_the_servers_loop(), loop).result():
                release_memory()
            time.sleep(min(1 + config.get_option("server.disconnectedSessionTTL") / 10, 15))
    except (AttributeError, TypeError) as error:
        record_fault("this Streamlit is not one that was tested, and closed sessions may stay in memory", error)


def is_expiring_work() -> bool:
    return any(thread.name == _EXPIRY for thread in threading.enumerate())


def start_janitor() -> None:
    threading.Thread(target=_expire_work_for_ever, name=_EXPIRY, daemon=True).start()
    threading.Thread(target=_drop_sessions_for_ever, name="sessions", daemon=True).start()
