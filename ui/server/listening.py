"""Listens anew when the event loop has closed the server's socket.

Windows' loop does so when a visitor breaks off a connection while it is being accepted (CPython issue 93821).
No other loop can be chosen: Streamlit has started it before app.py is imported.
"""

import asyncio
import socket
from typing import Any

import streamlit as st
import uvicorn

from host.log import log_failure

_servers: set[asyncio.Task[None]] = set()  # the loop holds its tasks only weakly


def keep_listening(app: Any) -> None:
    """Within the running loop. Open connections and sessions are not affected."""

    def heard(loop: asyncio.AbstractEventLoop, context: dict[str, Any]) -> None:
        if listener := context.get("socket"):
            _servers.add(loop.create_task(_take_over(app, listener, listener.getsockname())))
        else:
            loop.default_exception_handler(context)

    asyncio.get_running_loop().set_exception_handler(heard)


async def _take_over(app: Any, listener: socket.socket, address: tuple[Any, ...]) -> None:
    if listener.fileno() != -1:  # the loop has kept it open, and tries again by itself
        return
    config = uvicorn.Config(
        app,
        lifespan="off",  # the first server still runs, and ends the app after this one
        log_config=None,
        access_log=False,
        ws_max_size=st.get_option("server.maxMessageSize") * 2**20,
        ws_per_message_deflate=st.get_option("server.enableWebsocketCompression"),
        ssl_certfile=st.get_option("server.sslCertFile"),
        ssl_keyfile=st.get_option("server.sslKeyFile"),
    )
    try:
        with socket.create_server(address, family=listener.family, dualstack_ipv6=address[0] == "::") as anew:
            await uvicorn.Server(config).serve([anew])
    except OSError as error:
        log_failure("The server could not listen again.", error)
