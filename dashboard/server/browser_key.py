"""Gives each browser a random key, in a cookie that neither scripts nor addresses show."""

import os
import re
import secrets

from starlette.datastructures import MutableHeaders
from starlette.requests import HTTPConnection
from starlette.types import ASGIApp, Message, Receive, Scope, Send

COOKIE = "spanlife_key"
_SECONDS = 400 * 86_400


def valid_key(value: object) -> str | None:
    return value if isinstance(value, str) and re.fullmatch(r"[0-9a-f]{64}", value) else None


def cookie_path() -> str:
    return "/" + os.environ.get("SPANLIFE_BASE_PATH", "").strip("/")


class BrowserKey:
    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def with_cookie(message: Message) -> None:
            headers = MutableHeaders(scope=message) if message["type"] == "http.response.start" else None
            # Only with the page itself: a script or a font may be cached for other users.
            if headers is not None and (headers.get("content-type", "").startswith("text/html") or _is_page(request)):
                key = valid_key(request.cookies.get(COOKIE)) or secrets.token_hex(32)
                secure = "; Secure" * ("https" in (scope["scheme"], request.headers.get("x-forwarded-proto")))
                headers.append(
                    "set-cookie",
                    f"{COOKIE}={key}; Path={cookie_path()}; Max-Age={_SECONDS}; HttpOnly; SameSite=Lax{secure}",
                )
                headers["cache-control"] = "private, no-cache"
            await send(message)

        if scope["type"] != "http":
            return await self.app(scope, receive, send)
        request = HTTPConnection(scope)
        return await self.app(scope, receive, with_cookie)


def _is_page(request: HTTPConnection) -> bool:
    """An answer of "not modified" has no content type."""
    return request.headers.get("accept", "").startswith("text/html")
