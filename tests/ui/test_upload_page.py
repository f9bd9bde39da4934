from streamlit.testing.v1 import AppTest

from sheets.export.workbook import export_workbook
from tests.planning.shops import by_hand, job, shop_of
from tests.sheets.export.books import opened, saved


def page():
    from pages import upload

    upload.render()


def test_a_doubt_stands_before_the_buttons_that_update_the_plan(monkeypatch, tmp_path):
    monkeypatch.setenv("DUEWISE_HOME", str(tmp_path))
    export = export_workbook(by_hand(shop_of(job("a", 4, M=4)), ("a", "M", 0, 4)))
    edited = opened(export)
    edited["Schedule"]["A40"] = "Ring the customer"
    edited["Jobs"]["C3"] = 5
    for data in (export, saved(edited)):
        app = AppTest.from_function(page, default_timeout=60).run()
        app.file_uploader[0].set_value([("plan.xlsx", data, "application/octet-stream")]).run()
    (doubt,) = app.warning
    (update,) = (button for button in app.button if button.label == "Update the plan")
    order = [id(element) for element in app.main]
    assert "are ignored" in doubt.value and order.index(id(doubt)) < order.index(id(update))
