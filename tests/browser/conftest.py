"""Chromium from PATH. Without it these tests are skipped, except in CI, where that is a failure.

Loading Streamlit's scripts into a new browser takes longer than most tests. So tests share the browser and
the addresses of the servers, by which those scripts are cached. Each gets new tabs: a used one grows slow.
"""

import os
import shutil
import sqlite3
from contextlib import closing

import pytest
from playwright.sync_api import sync_playwright

from store.database import FILE_NAME
from tests.browser.driver import App, Server, free_port

BROWSERS = ("chromium", "chromium-browser", "google-chrome", "chrome")
PROFILE = {
    "viewport": {"width": 1440, "height": 900},
    "permissions": ["clipboard-read", "clipboard-write"],
    "locale": "en-US",  # for the order in which a date is typed
    "reduced_motion": "reduce",
}


@pytest.fixture(scope="session")
def profile(tmp_path_factory):
    """On disk, since only there does Chromium keep compiled scripts."""
    path = next(filter(None, map(shutil.which, BROWSERS)), None)
    if path is None:
        give_up = pytest.fail if os.environ.get("CI", "").lower() == "true" else pytest.skip
        give_up("Chromium is not on PATH, so the app was not tried in a browser.")
    with sync_playwright() as playwright:
        folder = tmp_path_factory.mktemp("profile")
        context = playwright.chromium.launch_persistent_context(folder, executable_path=path, **PROFILE)
        yield context
        context.close()


@pytest.fixture(scope="session")
def browser(profile):
    return profile.browser


@pytest.fixture(scope="session")
def server(browser, tmp_path_factory):
    with Server(tmp_path_factory.mktemp("home")) as running:
        yield running


@pytest.fixture(scope="session")
def spare_port(browser):
    """For a test that needs a server of its own."""
    return free_port()


@pytest.fixture
def own_server(tmp_path, spare_port):
    with Server(tmp_path, port=spare_port) as running:
        yield running


@pytest.fixture
def new_app(browser, profile, request):
    """Makes a tab, on the shared server unless another is given. A stranger has a browser of its own."""
    strangers, origins, shared = [], set(), []

    def make(server=None, stranger=False):
        if server is None:
            shared.append(server := request.getfixturevalue("server"))
        origins.add(server.url)
        if stranger:
            strangers.append(browser.new_context(**PROFILE))
            return App(strangers[-1].new_page(), server.url)
        return App(profile.new_page(), server.url)

    yield make
    for context in strangers:
        context.close()
    if shared:  # or the next test's upload would update this one's plan
        with closing(sqlite3.connect(shared[0].home / FILE_NAME, timeout=20)) as db, db:
            db.execute("PRAGMA foreign_keys = ON")
            db.execute("DELETE FROM plans")
            db.execute("DELETE FROM profiles")
    kept, *others = profile.pages  # the first is the browser's own, and blank
    for page in others:
        page.close()
    profile.clear_cookies()
    tools = profile.new_cdp_session(kept)
    for origin in origins:
        tools.send("Storage.clearDataForOrigin", {"origin": origin, "storageTypes": "local_storage"})
    tools.detach()


@pytest.fixture
def app(new_app):
    """A tab on the Upload page."""
    return new_app().open()
