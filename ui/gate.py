"""The password in front of a shared app. The shell calls `require_access` before anything else."""

import hmac
import ipaddress
import json
import os
import secrets
import threading
import time

import streamlit as st

PASSWORD_VARIABLE = "DUEWISE_PASSWORD"
SHORTEST_PASSWORD = 8

_STAY_SECONDS = 12 * 3600  # a shift and a half
_FREE_TRIES, _WAIT_SECONDS = 5, 30
_TICKET = "gate_ticket"


class _Door:
    """Who has been let in. Kept in memory alone, so that a restart asks everyone again."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._tickets: dict[str, float] = {}  # -> when it lapses
        self._misses: dict[str | None, tuple[int, float]] = {}  # by visitor: how many, and the last

    def admits(self, ticket: object) -> bool:
        return isinstance(ticket, str) and self._tickets.get(ticket, 0.0) > time.time()

    def knock(self, visitor: str | None, given: str, password: str) -> str:
        """A ticket for the right password. Raises PermissionError with words for the visitor."""
        with self._lock:
            misses, last = self._misses.get(visitor, (0, 0.0))
            if misses >= _FREE_TRIES and time.time() < last + _WAIT_SECONDS:
                raise PermissionError(
                    f"Too many wrong passwords. Wait {_WAIT_SECONDS} seconds and try again."
                )
            if not hmac.compare_digest(given.encode(errors="replace"), password.encode(errors="replace")):
                self._misses[visitor] = misses + 1, time.time()
                raise PermissionError("That is not the password. Ask whoever started Duewise.")
            self._misses.pop(visitor, None)
            ticket = secrets.token_urlsafe(32)
            self._tickets[ticket] = time.time() + _STAY_SECONDS
            return ticket


_door = _Door()


def require_access() -> None:
    """Returns only for a visitor who may use the app; for any other it ends the script's run."""
    password = os.environ.get(PASSWORD_VARIABLE, "")
    if len(password) < SHORTEST_PASSWORD and not is_local(st.get_option("server.address")):
        st.error(
            "Duewise can be reached from other computers here, but has no password of at least "
            f"{SHORTEST_PASSWORD} characters, so it shows nothing. Start it with `duewise` for this "
            "computer alone, or with `duewise --share` for the network."
        )
        st.stop()
    if not password or _door.admits(st.context.cookies.get(_cookie_name())):
        return
    ticket = st.session_state.get(_TICKET)
    if not _door.admits(ticket):
        _ask(password)
        st.stop()
    _remember(str(ticket))


def is_local(address: str | None) -> bool:
    """Whether only this computer can reach a server there. No address means every interface."""
    try:
        return ipaddress.ip_address(address or "").is_loopback
    except ValueError:
        return address == "localhost"


def _ask(password: str) -> None:
    with st.columns([1, 1.2, 1])[1]:
        st.title("Duewise")
        with st.form("gate", clear_on_submit=True):
            given = st.text_input("Password", type="password", autocomplete="current-password")
            sent = st.form_submit_button("Open", type="primary", width="stretch")
        if sent:
            try:
                st.session_state[_TICKET] = _door.knock(st.context.ip_address, given, password)
            except PermissionError as refusal:
                st.error(str(refusal))
            else:
                st.rerun()


def _remember(ticket: str) -> None:
    """A refresh starts a new session; the cookie spares it the password."""
    cookie = f"{_cookie_name()}={ticket}; Max-Age={_STAY_SECONDS}; Path=/; SameSite=Strict"
    st.html(f"<script>document.cookie = {json.dumps(cookie)}</script>", unsafe_allow_javascript=True)


def _cookie_name() -> str:
    # Browsers share cookies between ports.
    return f"duewise_{st.get_option('server.port')}"
