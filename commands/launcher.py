"""`duewise`: serves the app, on this computer alone unless it is shared."""

import contextlib
import errno
import getpass
import os
import runpy
import signal
import socket
import sys
import threading
import time
from pathlib import Path

from commands.console import BadInput
from host.desktop import open_in_browser
from solver.runtime.kernel_cache import compile_in_background, forget_failure
from ui.server.sign_in import PASSWORD_VARIABLE, SHORTEST_PASSWORD, is_local

APP = Path(__file__).resolve().parent.parent / "app.py"
LOCAL, EVERYWHERE = "127.0.0.1", "0.0.0.0"
_PORTS = range(8501, 8601)


def launch(port: int | None, share: bool, address: str | None, open_browser: bool) -> int:
    if address is not None and not share:
        raise BadInput("--address needs --share, which protects the app with a password.")
    address = address or (EVERYWHERE if share else LOCAL)
    if share:
        os.environ[PASSWORD_VARIABLE] = _password()
    port = _free_port(address, port)
    forget_failure()
    compile_in_background()
    threading.Thread(target=_announce, args=(address, port, share, open_browser), daemon=True).start()

    # The server stops in good order, and then raises the signal again.
    for stop in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stop, lambda *_: sys.exit(0))
    # What Streamlit prints would fail once no one is reading any more.
    with open(os.devnull, "w", encoding="utf-8") as nowhere, contextlib.redirect_stdout(nowhere):
        sys.argv = ["streamlit", "run", str(APP), *server_flags(address, port)]
        runpy.run_module("streamlit", run_name="__main__")  # as `python -m streamlit` does
    return 0


def server_flags(address: str, port: int) -> list[str]:
    """Flags outrank every config file and variable, so nothing else can open the server wider."""
    # On a network the computer goes by names that are not known here; the password protects it instead.
    hosts = ("localhost", address) if is_local(address) else ("*",)
    return [
        f"--server.address={address}",
        f"--server.port={port}",
        *(f"--server.allowedHosts={host}" for host in hosts),
        "--server.headless=true",
        "--server.baseUrlPath=",
        "--server.enableCORS=true",
        "--server.enableXsrfProtection=true",
        "--server.enableStaticServing=false",
        "--server.fileWatcherType=none",
        "--browser.gatherUsageStats=false",
        "--logger.hideWelcomeMessage=true",  # it would ask a web service for the computer's public address
        "--logger.level=warning",
    ]


def _password() -> str:
    password = os.environ.get(PASSWORD_VARIABLE, "")
    if not password and sys.stdin.isatty():
        with contextlib.suppress(EOFError):
            password = getpass.getpass(f"Choose a password of at least {SHORTEST_PASSWORD} characters: ")
            if len(password) >= SHORTEST_PASSWORD and getpass.getpass("Once more: ") != password:
                raise BadInput("The two passwords differ. Start again.")
    if len(password) < SHORTEST_PASSWORD:
        raise BadInput(
            f"Sharing needs a password of at least {SHORTEST_PASSWORD} characters. "
            f"Type one when asked, or set {PASSWORD_VARIABLE}."
        )
    return password


def _free_port(address: str, wanted: int | None) -> int:
    for port in _PORTS if wanted is None else [wanted]:
        try:
            socket.create_server((address, port)).close()
        except OSError as error:
            if error.errno not in (errno.EADDRINUSE, errno.EACCES):
                cure = "Give one of this computer's IPv4 addresses, or leave --address out."
                raise BadInput(f"Duewise cannot listen on {address}. {cure}") from None
        else:
            return port
    raise BadInput(f"Port {wanted or _PORTS[0]} is in use or not allowed. Choose another with --port.")


def _announce(address: str, port: int, shared: bool, open_browser: bool) -> None:
    """Waits until the server answers, so that the address works as soon as it is shown."""
    here = LOCAL if address == EVERYWHERE else address
    while True:
        try:
            socket.create_connection((here, port), timeout=1).close()
            break
        except OSError:
            time.sleep(0.1)
    url = f"http://{here}:{port}"
    lines = [f"Duewise is running at {url}"]
    if address == EVERYWHERE:
        lines.append(f"Other computers on the network open http://{socket.gethostname()}:{port}")
    if shared:
        lines.append("Every visitor is asked for the password.")
    print(*lines, "Keep this window open. Ctrl-C stops the app.", sep="\n", file=sys.__stdout__, flush=True)
    if open_browser:
        open_in_browser(url)
