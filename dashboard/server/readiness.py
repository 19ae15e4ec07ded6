"""Whether this server can take work: its store has room and takes a write, and old work still expires."""

import os
import secrets
import shutil
from pathlib import Path

from starlette.concurrency import run_in_threadpool
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Receive, Scope, Send

from spanlife.dashboard.events import LOG
from spanlife.dashboard.server.browser_key import cookie_path
from spanlife.dashboard.server.janitor import is_expiring_work
from spanlife.dashboard.study.disk import write_whole

ROUTE = "/_spanlife/ready"
# Room for an ordinary upload.
_LEAST_FREE_MEGABYTES = 50


def store_fault(folder: Path) -> str | None:
    probe = folder / f"probe-{secrets.token_hex(4)}"
    try:
        if shutil.disk_usage(folder).free < _LEAST_FREE_MEGABYTES * 2**20:
            return f"has under {_LEAST_FREE_MEGABYTES} MB free"
        write_whole(probe, b"probe")
        probe.unlink()
    except OSError as error:
        return f"cannot be written: {error.strerror}"
    return None


def _fault() -> str | None:
    if (folder := os.environ.get("SPANLIFE_STORE")) and (fault := store_fault(Path(folder))):
        return f"the store {fault}"
    return None if is_expiring_work() else "old work no longer expires"


class Readiness:
    def __init__(self, app: ASGIApp) -> None:
        self.app = app
        self.last_fault: str | None = None

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http" or scope["path"] != cookie_path().rstrip("/") + ROUTE:
            return await self.app(scope, receive, send)
        if (fault := await run_in_threadpool(_fault)) != self.last_fault:
            LOG.warning(f"not ready: {fault}" if fault else "ready again")
        self.last_fault = fault
        response = PlainTextResponse(fault or "ok", 503 if fault else 200, {"cache-control": "no-store"})
        return await response(scope, receive, send)
