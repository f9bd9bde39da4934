"""What the launcher refuses. No test here starts a server."""

import socket

import pytest

from tests.commands.running import run


@pytest.fixture(autouse=True)
def no_server(monkeypatch):
    monkeypatch.setattr("runpy.run_module", lambda *_, **__: pytest.fail("The server was started."))


@pytest.mark.parametrize(
    ("arguments", "password", "words"),
    [
        (["--share", "--address", "127.0.0.1"], "", "Sharing needs a password"),
        (["--share", "--address", "127.0.0.1"], "short", "at least 8 characters"),
        (["--address", "127.0.0.1"], "long enough", "--address needs --share"),
    ],
)
def test_sharing_takes_the_option_and_a_password(capsys, monkeypatch, arguments, password, words):
    monkeypatch.setenv("DUEWISE_PASSWORD", password)
    monkeypatch.setattr("sys.stdin.isatty", lambda: False)
    status, _, errors = run(capsys, *arguments)
    assert status == 2 and words in errors


def test_a_busy_port_is_named(capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        status, _, errors = run(capsys, "--port", port)
    assert status == 2 and f"Port {port} is in use" in errors
