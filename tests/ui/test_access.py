"""Who reaches Streamlit and our routes."""

from types import SimpleNamespace
from urllib.parse import urlencode

import pytest
import streamlit as st
from starlette.responses import PlainTextResponse

from tests.ui.asgi import call, request
from ui.server import sign_in
from ui.server.access import AccessControl

PASSWORD = "swarf & spänner"
FORM = {"method": "POST", "content_type": "application/x-www-form-urlencoded"}
MESSAGE = {"type": "websocket.receive", "bytes": b"click"}
GOODBYE = {"type": "websocket.disconnect"}


async def echo(scope, receive, send):
    if scope["type"] == "http":
        return await PlainTextResponse("orders")(scope, receive, send)
    await send({"type": "websocket.accept"})
    while (await receive())["type"] == "websocket.receive":
        await send({"type": "websocket.send"})


@pytest.fixture
def clock(monkeypatch):
    clock = SimpleNamespace(now=0.0, time=lambda: clock.now)
    monkeypatch.setattr(sign_in, "time", clock)
    return clock


@pytest.fixture
def options(monkeypatch):
    chosen, usual = {"server.address": "0.0.0.0"}, st.get_option
    monkeypatch.setattr(st, "get_option", lambda name: chosen[name] if name in chosen else usual(name))
    return chosen


@pytest.fixture
def app(monkeypatch, options):
    monkeypatch.setenv("DUEWISE_PASSWORD", PASSWORD)
    return AccessControl(echo)


def give(app, password, address="/", **options):
    return request(app, address, urlencode({"password": password}).encode(), **FORM, **options)


def cookie(app):
    return give(app, PASSWORD).headers["set-cookie"].partition(";")[0]


def socket(app, *incoming, **headers):
    sent = call(app, "websocket", "/stream", incoming, **headers)
    return [message["type"].removeprefix("websocket.") for message in sent]


@pytest.mark.parametrize("method", ["GET", "PUT", "POST"])
@pytest.mark.parametrize(
    "address", ["/", "/grid", "/media/a.toml", "/sessions/a/files/data", "/a/_stcore/health"]
)
def test_a_stranger_gets_only_the_sign_in_page(app, method, address):
    status, _, body = request(app, address, method=method, cookie="duewise_8501=guess")
    assert status == 403 and b'type="password"' in body
    assert request(app, address, method=method, cookie=cookie(app)).body == b"orders"


def test_a_stranger_opens_no_socket(app):
    assert socket(app, MESSAGE, GOODBYE) == ["close"]
    assert socket(app, MESSAGE, GOODBYE, cookie=cookie(app)) == ["accept", "send"]


def test_an_endless_password_is_not_read_to_its_end(app):
    assert b"not the password" in request(app, "/", b"password=" + b"a" * 10**5, more_body=True, **FORM).body


@pytest.mark.parametrize(
    ("address", "onward"),
    [
        ("/", "./"),
        ("/base/schedule?plan=a1", "./schedule?plan=a1"),
        ("//elsewhere.invalid", "./elsewhere.invalid"),
    ],
)
def test_signing_in_keeps_the_address_and_the_cookie_is_hidden_from_scripts(app, address, onward):
    status, headers, _ = give(app, PASSWORD, address)
    assert (status, headers["location"]) == (303, onward) and "HttpOnly" in headers["set-cookie"]
    assert give(app, "from a second tab", address, cookie=cookie(app)).headers["location"] == onward


def test_wrong_passwords_bring_a_wait_and_sign_ins_lapse(app, clock):
    for _ in range(5):
        assert b"not the password" in give(app, "guess").body
    assert b"Wait 30 seconds" in give(app, PASSWORD).body
    assert give(app, PASSWORD, visitor="second").status == 303
    clock.now = 31
    signed_in = cookie(app)
    assert request(app, "/", cookie=signed_in).status == 200
    assert request(AccessControl(echo), "/", cookie=signed_in).status == 403  # a restart
    clock.now += 12 * 3600
    assert request(app, "/", cookie=signed_in).status == 403


def test_an_idle_connection_ends_with_its_sign_in(app, clock):
    signed_in = cookie(app)
    clock.now = 12 * 3600 - 0.01
    assert socket(app, cookie=signed_in) == ["accept", "close"]


def test_other_sites_are_refused_unless_they_are_listed(app, options):
    signed_in, proxy = cookie(app), "https://plan.shop.invalid"
    assert socket(app, GOODBYE, cookie=signed_in, origin="http://planning-pc:8501") == ["accept"]
    assert socket(app, GOODBYE, cookie=signed_in, origin=proxy) == ["close"]
    assert give(app, PASSWORD, origin=proxy).status == 403
    options["server.corsAllowedOrigins"] = [proxy]
    assert socket(app, GOODBYE, cookie=signed_in, origin=proxy) == ["accept"]


@pytest.mark.parametrize(
    ("address", "password", "shown"),
    [
        ("127.0.0.1", "", "app"),
        ("localhost", "", "app"),
        (None, "", "refusal"),
        ("0.0.0.0", "", "refusal"),
        ("planning-pc", "short", "refusal"),
        ("0.0.0.0", "long enough", "password"),
    ],
)
def test_an_address_that_others_can_reach_shows_nothing_without_a_password(
    app, options, monkeypatch, address, password, shown
):
    monkeypatch.setenv("DUEWISE_PASSWORD", password)
    options["server.address"] = address
    parts = {"app": b"orders", "refusal": b"so it shows nothing", "password": b'type="password"'}
    assert [name for name, words in parts.items() if words in request(app, "/").body] == [shown]
    assert socket(app, GOODBYE) == ["accept" if shown == "app" else "close"]
    assert (give(app, password).status == 403) == (shown == "refusal")
