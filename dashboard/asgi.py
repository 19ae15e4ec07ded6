"""What the server runs: the entry script, behind the cookie that tells browsers apart."""

import streamlit as st
from starlette.middleware import Middleware
from starlette.types import ASGIApp, Receive, Scope, Send

from spanlife.dashboard.server.browser_key import BrowserKey
from spanlife.dashboard.server.readiness import Readiness
from spanlife.dashboard.server.secrets_file import read_secrets
from spanlife.dashboard.server.warm_up import warm_up_page


def _warming(inner: ASGIApp) -> ASGIApp:
    async def serve(scope: Scope, receive: Receive, send: Send) -> None:
        warm_up_page(scope.get("path", ""))
        await inner(scope, receive, send)

    return serve


app = st.App(
    "app.py",
    secrets={name: table for name, table in read_secrets().items() if name == "auth"},
    middleware=[Middleware(Readiness), Middleware(BrowserKey), Middleware(_warming)],
)
