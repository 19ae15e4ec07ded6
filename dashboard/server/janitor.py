"""Drops the sessions of users who have left, and kept work whose time is up.

Streamlit expires a closed session only when another one closes, so the last users' data would stay in memory for
good. It has no public way to do this; a browser test notices if these private names change.
"""

import asyncio
import threading
import time
from contextlib import suppress
from typing import Any

from streamlit import config, runtime

from spanlife.dashboard.server.warm_up import wait_for_warm_up
from spanlife.dashboard.study.memory import release_memory


def _sweep(server: Any, known: dict[str, Any]) -> bool:
    """Shut down the sessions that have expired since the last sweep. Returns whether there were any."""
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


def _sweep_for_ever() -> None:
    known: dict[str, Any] = {}

    async def on_the_servers_loop() -> bool:
        return _sweep(runtime.get_instance(), known)

    while not runtime.exists():
        time.sleep(1)
    wait_for_warm_up()
    from spanlife.dashboard.study.keeper import keeper

    store_swept = 0.0
    while True:
        time.sleep(min(1 + config.get_option("server.disconnectedSessionTTL") / 10, 15))
        loop = runtime.get_instance()._get_async_objs().eventloop
        if loop.is_closed():  # the server is shutting down
            return
        if asyncio.run_coroutine_threadsafe(on_the_servers_loop(), loop).result() | keeper().sweep():
            release_memory()
        if (store := keeper().store) and time.time() - store_swept > 600:
            store_swept = time.time()
            with suppress(OSError):  # a store that is out of reach is swept the next time
                store.sweep()


def start_janitor() -> None:
    threading.Thread(target=_sweep_for_ever, name="janitor", daemon=True).start()
