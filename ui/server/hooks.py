"""What the web server does around the pages: starting, stopping and reporting a crash."""

import asyncio
import threading
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

import streamlit as st
from starlette.middleware import Middleware

from host.desktop import open_in_browser
from host.log import log_failure
from host.memory import collect_seldom
from host.shortages import shortage
from store.database import StoreError
from ui.chart import library
from ui.server import sessions
from ui.server.access import AccessControl
from ui.server.listening import keep_listening
from ui.text import plain

MIDDLEWARE = [Middleware(AccessControl)]
ROUTES = [library.ROUTE, *sessions.ROUTES]
_SAVING_SECONDS = 8


@asynccontextmanager
async def lifespan(app: st.App) -> AsyncIterator[None]:
    collect_seldom()
    keep_listening(app)
    if not st.get_option("server.headless"):  # Streamlit does this only for a bare script
        address = st.get_option("server.address")
        here = "localhost" if address in (None, "0.0.0.0", "::") else address
        url = f"http://{here}:{st.get_option('server.port')}"
        threading.Timer(0.5, open_in_browser, [url]).start()
    yield
    from planning.solving.solves import (
        SOLVES,  # late, as the engine is slow to import and the start should not wait
    )

    await asyncio.to_thread(SOLVES.stop_all, _SAVING_SECONDS)


def report(error: Exception) -> bool:
    """For a page, a fragment or a callback. True keeps Streamlit's own box away."""
    details = log_failure("A page failed.", error)
    own = "Duewise ran into an error of its own on this page. Your saved plans are safe."
    known = str(error) if isinstance(error, StoreError) else shortage(error)
    st.error(plain(known or f"{own} Reload the page to go on. {details}"), icon=":material/error:")
    return True
