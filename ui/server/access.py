"""Stands before Streamlit and our routes, so that a visitor who has not signed in reaches neither."""

import asyncio
import html
import math
from pathlib import Path
from string import Template
from urllib.parse import parse_qs, quote, urlsplit

import streamlit as st
from starlette.requests import HTTPConnection, Request
from starlette.responses import HTMLResponse, PlainTextResponse, RedirectResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from ui.bundle import bundle
from ui.server.sign_in import SHORTEST_PASSWORD, STAY_SECONDS, SignIns, cookie_name, is_exposed

_UI = Path(__file__).parent.parent
_FORM = "application/x-www-form-urlencoded"  # of all that a browser sends here, only the password
_FORM_BYTES = 10_000  # ample for a password
_CLOSE = {"type": "websocket.close", "code": 1008}  # "policy violation"
_REFUSAL_HEADERS = {"Cache-Control": "no-store", "Connection": "close"}  # closed, so no upload is read
_EXPOSED = (
    f"Duewise can be reached from other computers here, but has no password of at least {SHORTEST_PASSWORD} "
    "characters, so it shows nothing. Start it with `duewise` for this computer alone, or with "
    "`duewise --share` for the network."
)


class AccessControl:
    """Every address answers a stranger with the sign-in page, whose form comes back to that same address."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app
        self._sign_ins = SignIns()

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "websocket":
            await self._socket(HTTPConnection(scope), receive, send)
        elif scope["type"] == "http" and (answer := await self._own_answer(Request(scope, receive))):
            await answer(scope, receive, send)
        else:
            await self._app(scope, receive, send)

    async def _own_answer(self, request: Request) -> Response | None:
        """None for a request that may pass."""
        if _is_health_check(request):
            return None
        if _is_foreign(request):
            return PlainTextResponse("Pages of other sites may not use Duewise.", 403, _REFUSAL_HEADERS)
        if is_exposed():
            return PlainTextResponse(_EXPOSED, 403, _REFUSAL_HEADERS)
        signed_in = self._sign_ins.seconds_left(request.cookies)
        if request.method == "POST" and request.headers.get("content-type") == _FORM:
            return _same_address(request) if signed_in else await self._sign_in(request)
        return None if signed_in else _sign_in_page()

    async def _sign_in(self, request: Request) -> Response:
        form = b""
        while len(form) <= _FORM_BYTES:
            message = await request.receive()
            form += message.get("body", b"")
            if not message.get("more_body"):
                break
        given = parse_qs(form[:_FORM_BYTES].decode(errors="replace")).get("password", [""])[0]
        try:
            token = self._sign_ins.sign_in(request.client.host if request.client else None, given)
        except PermissionError as refusal:
            return _sign_in_page(str(refusal))
        response = _same_address(request)
        # Lax, so that a link in an e-mail finds the browser signed in.
        response.set_cookie(cookie_name(), token, max_age=STAY_SECONDS, httponly=True, samesite="lax")
        return response

    async def _socket(self, visit: HTTPConnection, receive: Receive, send: Send) -> None:
        async def while_signed_in() -> Message:
            left = self._sign_ins.seconds_left(visit.cookies)
            try:
                message = await asyncio.wait_for(receive(), None if left == math.inf else left)
                if message["type"] == "websocket.disconnect" or self._sign_ins.seconds_left(visit.cookies):
                    return message
            except TimeoutError:
                pass
            await send(_CLOSE)
            return {**_CLOSE, "type": "websocket.disconnect"}

        if _is_foreign(visit) or not self._sign_ins.seconds_left(visit.cookies):
            await send(_CLOSE)
        else:
            await self._app(visit.scope, while_signed_in, send)


def _sign_in_page(refusal: str = "") -> Response:
    page = Template((_UI / "server" / "sign_in.html").read_text(encoding="utf-8")).substitute(
        icon=quote((_UI / "assets" / "icon.svg").read_bytes()),
        refusal=html.escape(refusal),
        scripts=bundle(_UI / "editor" / "web", "outbox.js", "stash.js", "delivery/banners.js"),
    )
    return HTMLResponse(page, 403, _REFUSAL_HEADERS)


def _same_address(request: Request) -> Response:
    """Relative, so that it holds behind a proxy and cannot lead to another site."""
    page, query = request.scope["path"].rpartition("/")[2], request.scope["query_string"].decode("latin-1")
    return RedirectResponse(f"./{quote(page)}?{query}".removesuffix("?"), 303)


def _is_health_check(request: Request) -> bool:
    """At the address that Streamlit documents for monitors. It tells only that the server is up."""
    base = st.get_option("server.baseUrlPath").strip("/")
    return request.method == "GET" and request.scope["path"] == f"/{base}".rstrip("/") + "/_stcore/health"


def _is_foreign(visit: HTTPConnection) -> bool:
    """As Streamlit decides, but without its last resort of asking a web service for our public address."""
    origin = visit.headers.get("origin")
    if origin is None or not st.get_option("server.enableCORS"):
        return False
    trusted = [
        "localhost",
        "127.0.0.1",
        st.get_option("browser.serverAddress"),
        *st.get_option("server.corsAllowedOrigins"),
    ]
    try:
        hosts = {
            urlsplit(name if "://" in name else f"//{name}").hostname for name in map(str.strip, trusted)
        }
        site = urlsplit(origin)
    except ValueError:
        return True
    return site.netloc != visit.headers.get("host") and site.hostname not in hosts - {None}
