"""`duewise --share`, served on 127.0.0.1 alone."""

import http.client
import signal
import socket
import subprocess
import sys
from contextlib import closing
from urllib.parse import urlencode, urlsplit

import pytest
from playwright.sync_api import expect

from tests.browser.day_steps import costs, hard_shop, planned, start_long_solve
from tests.browser.driver import Server
from tests.paths import ROOT

PASSWORD = "swarf & spänner"
PAGES = sorted(file.stem for file in (ROOT / "pages").glob("[!_]*.py"))
# The command, with a clock that a file can put forward, and stand-ins for every look-up on the network.
WATCHED = f"""
import pathlib, sys, time, types
sys.path.insert(0, {str(ROOT)!r})
import cli, streamlit.net_util as net, ui.server.sign_in as sign_in
net.get_external_ip = net.get_internal_ip = pathlib.Path("looked-up").touch
sign_in.time = types.SimpleNamespace(time=lambda: time.time() + 86400 * pathlib.Path("next-day").exists())
sys.exit(cli.main())
"""


class SharedServer(Server):
    def start(self):
        command = [sys.executable, "-c", WATCHED, "--share", "--address", "127.0.0.1", "--no-browser"]
        self.process = subprocess.Popen(
            [*command, "--port", str(self.port)], cwd=self.home, env=self.environment, stdout=subprocess.PIPE
        )
        assert self.process.stdout.readline().decode().split()[-1:] == [self.url]
        return self


@pytest.fixture
def shared(spare_port, tmp_path):
    with SharedServer(tmp_path, {"DUEWISE_PASSWORD": PASSWORD}, spare_port) as server:
        yield server


def sign_in(app, password):
    app.type_over(app.page.get_by_label("Password", exact=True), password)
    with app.page.expect_event("load"):
        app.button("Open").click()
    expect(app.page.get_by_role("heading").first).to_be_visible()
    return app.settle() if password == PASSWORD else app


def visit(app, path=""):
    """`app.open` for the sign-in page, which is not Streamlit's."""
    app.page.goto(f"{app.url}/{path}")
    return app


def status(server, method, path, **headers):
    """Sends no body, whatever the headers announce."""
    with closing(http.client.HTTPConnection("127.0.0.1", server.port, timeout=30)) as connection:
        connection.request(
            method, path, headers={name.replace("_", "-"): text for name, text in headers.items()}
        )
        return connection.getresponse().status


def assert_locked(app):
    expect(app.page.get_by_label("Password", exact=True)).to_be_visible()
    expect(app.page.locator("h1, h2, h3")).to_have_text(["Duewise"])
    expect(app.page.locator("[role=grid], input[type=file], .js-plotly-plot")).to_have_count(0)


def test_the_password_opens_the_app_for_that_browser_alone(shared, new_app):
    app = visit(new_app(shared))
    assert_locked(app)
    assert_locked(sign_in(app, "not the password").sees("That is not the password"))
    sign_in(app, PASSWORD).sample("The paper's example").plan()
    costs(app, 3)

    app.page.reload()
    costs(app, 3)
    link = app.page.url.removeprefix(f"{shared.url}/")
    assert_locked(visit(new_app(shared, stranger=True), link))

    shared.stop()
    shared.start()
    assert_locked(visit(app, link))
    costs(sign_in(app, PASSWORD), 3)


@pytest.mark.skipif(sys.platform == "win32", reason="sends POSIX signals")
@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_the_server_stops_when_asked_although_no_one_reads_its_output(shared, stop):
    assert status(shared, "GET", "/_stcore/health") == 200
    shared.process.stdout.close()
    shared.process.send_signal(stop)
    assert shared.process.wait(60) == 0
    with pytest.raises(ConnectionRefusedError):
        socket.create_connection(("127.0.0.1", shared.port))


def test_a_direct_link_as_the_first_visit_after_a_start_asks_for_the_password(shared, new_app):
    app = new_app(shared)
    for page in PAGES:  # none of them reaches Streamlit, so each is its first visit
        assert_locked(visit(app, page))


def test_uploads_and_downloads_need_the_password_too(shared, new_app):
    app = planned(sign_in(visit(new_app(shared)), PASSWORD))
    with app.page.expect_download() as download, app.page.expect_request("**/files/*") as asked:
        app.button("Export to Excel").click()
    assert download.value.path().read_bytes().startswith(b"PK")
    (xsrf,) = (
        cookie["value"] for cookie in app.page.context.cookies() if cookie["name"] == "_streamlit_xsrf"
    )
    anyone = {"Cookie": f"_streamlit_xsrf={xsrf}", "X_Xsrftoken": xsrf, "Content_Length": "10000000"}
    assert status(shared, "PUT", "/_stcore/upload_file/session/file", **anyone) == 403
    assert status(shared, "GET", urlsplit(asked.value.url).path) == 403


def test_an_open_tab_does_not_outlive_its_sign_in(shared, new_app):
    app = start_long_solve(sign_in(visit(new_app(shared)), PASSWORD)).sees("Best plan so far")
    (shared.home / "next-day").touch()
    assert_locked(app)  # with no click: the progress is a fragment that runs by itself
    sign_in(app, PASSWORD).sees("Best plan so far")


def test_a_foreign_origin_is_turned_away_without_a_look_up(shared):
    form = urlencode({"password": PASSWORD})
    with closing(http.client.HTTPConnection("127.0.0.1", shared.port, timeout=30)) as connection:
        connection.request("POST", "/", form, {"Content-Type": "application/x-www-form-urlencoded"})
        cookie = connection.getresponse().headers["Set-Cookie"].partition(";")[0]
    upgrade = {
        "Cookie": cookie,
        "Connection": "Upgrade",
        "Upgrade": "websocket",
        "Sec_WebSocket_Version": "13",
        "Sec_WebSocket_Key": "AAAAAAAAAAAAAAAAAAAAAA==",
    }
    origins = {shared.url: 101, "http://elsewhere.invalid": 403, "null": 403, "http://[": 403}
    assert {
        origin: status(shared, "GET", "/_stcore/stream", Origin=origin, **upgrade) for origin in origins
    } == origins
    assert not (shared.home / "looked-up").exists()


def test_a_large_unsaved_paste_waits_for_the_password(shared, new_app):
    app = (
        sign_in(visit(new_app(shared)), PASSWORD)
        .upload(("hard.csv", hard_shop().encode()))
        .go("Jobs and machines")
    )
    app.cell(0, "machine:0").click()
    app.page.evaluate("text => navigator.clipboard.writeText(text)", "777\t7\t7\t7\t7\t7\n" * 250)
    shared.kill()
    app.page.keyboard.press("ControlOrMeta+v")
    app.sees("1,500 edits are not saved yet")
    shared.start()
    assert_locked(app.sees("as soon as you have signed in"))
    sign_in(app, PASSWORD).sees("1,500 edits that had not reached Duewise")
    expect(app.cell(3, "machine:0")).to_have_text("777")
