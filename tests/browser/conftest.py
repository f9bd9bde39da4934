"""Chromium from PATH. Without it these tests are skipped, except in CI, where that is a failure."""

import os
import shutil

import pytest
from playwright.sync_api import sync_playwright

from tests.browser.driver import App, Server

BROWSERS = ("chromium", "chromium-browser", "google-chrome", "chrome")


@pytest.fixture(scope="package")
def browser():
    path = next(filter(None, map(shutil.which, BROWSERS)), None)
    if path is None:
        give_up = pytest.fail if os.environ.get("CI", "").lower() == "true" else pytest.skip
        give_up("Chromium is not on PATH, so the app was not tried in a browser.")
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=path)
        yield chromium
        chromium.close()


@pytest.fixture(scope="package")
def server(browser, tmp_path_factory):
    with Server(tmp_path_factory.mktemp("home")) as running:
        yield running


@pytest.fixture
def new_app(browser, request):
    """Makes a tab in a browser profile of its own, on the shared server unless another is given."""
    contexts = []

    def make(server=None, **options):
        server = server or request.getfixturevalue("server")
        permissions = ["clipboard-read", "clipboard-write"]
        context = browser.new_context(
            viewport={"width": 1440, "height": 900}, permissions=permissions, **options
        )
        contexts.append(context)
        return App(context.new_page(), server.url)

    yield make
    for context in contexts:
        context.close()


@pytest.fixture
def app(new_app):
    """A tab on the Upload page."""
    return new_app().open()
