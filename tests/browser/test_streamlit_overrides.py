"""What Duewise uses of Streamlit's undocumented markup is in one file, and still there."""

import re

from tests.browser.day_steps import planned, select
from tests.paths import ROOT

OVERRIDES = ROOT / "ui" / "assets" / "streamlit_overrides.css"


def selectors():
    """Without the states that come and go."""
    rules = re.sub(r"/\*.*?\*/", "", OVERRIDES.read_text(encoding="utf-8"), flags=re.DOTALL)
    lists = re.findall(r"([^{}]+)\{", re.sub(r":hover|:empty|::before", "", rules))
    return [each.strip() for group in lists for each in re.split(r",(?![^(]*\))", group)]


def test_every_override_matches_something(app):
    unmatched = "selectors => selectors.filter(selector => !document.querySelector(selector))"
    app.page.locator("input[type=file]").wait_for(state="attached")
    not_on_upload = app.page.evaluate(unmatched, selectors())
    assert 0 < len(not_on_upload) < len(selectors())
    select(planned(app), "Bolt")
    assert app.page.evaluate(unmatched, not_on_upload) == []


def test_no_other_file_leans_on_streamlits_internals():
    # Only a type's name comes from `delta_generator`, as in Streamlit's own examples.
    private = re.compile(r"data-test|dataset\.test|(from|import) streamlit\.(?!delta_generator|typing)")
    files = [file for folder in ("ui", "pages", "commands") for file in (ROOT / folder).rglob("*.*")]
    sources = [file for file in files if file.suffix in (".py", ".js", ".css", ".html")]
    assert [file for file in sources if private.search(file.read_text(encoding="utf-8"))] == [OVERRIDES]
