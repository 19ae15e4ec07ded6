"""What the server runs: the entry script, behind the cookie that tells browsers apart."""

import streamlit as st
from starlette.middleware import Middleware

from spanlife.dashboard.server.browser_key import BrowserKey

app = st.App("app.py", middleware=[Middleware(BrowserKey)])
