from streamlit.testing.v1 import AppTest

from tests.planning.shops import by_hand, job, shop_of


def page(before, after):
    from planning.analysis.compare import differences
    from ui.day.differences import table

    table(differences(before, after), before, after)


def test_a_job_past_the_end_of_a_long_list_is_found_by_name_and_stays_text():
    names = [*(f"J{number}" for number in range(300)), "<b>Hub</b>"]
    shop = shop_of(*(job(name, 999, M=1) for name in names))
    plans = tuple(
        by_hand(shop, *((name, "M", at, at + 1) for at, name in enumerate(names, start))) for start in (0, 1)
    )
    app = AppTest.from_function(page, args=plans, default_timeout=60).run()

    def listed():
        return app.get("html")[0].proto.body

    assert "J299" in listed() and "Hub" not in listed()
    app.text_input[0].set_value("hub").run()
    assert "<td>&lt;b&gt;Hub&lt;/b&gt;</td><td>Slips</td><td>Starts 1 hour later</td>" in listed()
    assert "J299" not in listed()
