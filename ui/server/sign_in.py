"""The password of a shared app, and who has given it."""

import hmac
import ipaddress
import math
import os
import secrets
import time
from collections.abc import Mapping

import streamlit as st

PASSWORD_VARIABLE = "DUEWISE_PASSWORD"
SHORTEST_PASSWORD = 8
STAY_SECONDS = 12 * 3600  # a shift and a half

_FREE_TRIES, _WAIT_SECONDS = 5, 30  # enough for slips of the finger, too slow for guessing


class SignIns:
    """Kept in memory alone, so that a restart asks everyone again. Used on the event loop alone."""

    def __init__(self) -> None:
        self._tokens: dict[str, float] = {}  # -> when it lapses
        self._misses: dict[str | None, tuple[int, float]] = {}  # by visitor: how many, and the last

    def seconds_left(self, cookies: Mapping[str, str]) -> float:
        """For how much longer the browser with these cookies may use the app: 0 if it has not signed in."""
        if is_exposed():
            return 0.0
        if not os.environ.get(PASSWORD_VARIABLE):
            return math.inf
        return max(0.0, self._tokens.get(cookies.get(cookie_name(), ""), 0.0) - time.time())

    def sign_in(self, visitor: str | None, given: str) -> str:
        """The cookie's value, for the right password. Raises PermissionError with words for the visitor."""
        misses, last = self._misses.get(visitor, (0, 0.0))
        if misses >= _FREE_TRIES and time.time() < last + _WAIT_SECONDS:
            raise PermissionError(f"Too many wrong passwords. Wait {_WAIT_SECONDS} seconds and try again.")
        password = os.environ[PASSWORD_VARIABLE]
        if not hmac.compare_digest(given.encode(errors="replace"), password.encode(errors="replace")):
            self._misses[visitor] = misses + 1, time.time()
            raise PermissionError("That is not the password. Ask whoever started Duewise.")
        self._misses.pop(visitor, None)
        token = secrets.token_urlsafe(32)
        self._tokens[token] = time.time() + STAY_SECONDS
        return token


def cookie_name() -> str:
    """With the port, since browsers share cookies between ports."""
    return f"duewise_{st.get_option('server.port')}"


def is_exposed() -> bool:
    """Whether other computers can reach the server although it has no password worth the name."""
    password = os.environ.get(PASSWORD_VARIABLE, "")
    return len(password) < SHORTEST_PASSWORD and not is_local(st.get_option("server.address"))


def is_local(address: str | None) -> bool:
    """Whether only this computer can reach a server there. No address means every interface."""
    try:
        return ipaddress.ip_address(address or "").is_loopback
    except ValueError:
        return address == "localhost"
