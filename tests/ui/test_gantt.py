from dataclasses import replace
from datetime import datetime, time
from fractions import Fraction as F

from shop.model import Capacity, Changeover, Shift, Shop, ShopJob, ShopStep, TimeUnit
from shop.plan import Operation
from shop.short_names import short_names
from tests.shop.shops import report
from ui.chart.gantt.chart import gantt_chart
from ui.chart.gantt.resources import units_in_use
from ui.chart.gantt.route import route, route_steps
from ui.chart.gantt.rows import View, with_rows_for
from ui.schedule.tables import slot_rows


def job(name, work, due, **more):
    step = ShopStep(times={"M": F(work)}, needs={"Operator": 1}, extras={"Customer": "<i>Ames</i>"})
    return ShopJob(name, (step,), F(due), **more)


def planned(shop, *spans):
    jobs = zip(shop.jobs, spans, strict=True)
    return report(shop, tuple(Operation(job.name, 1, "M", F(start), F(end)) for job, (start, end) in jobs))


def bars(chart, name):
    """The start and the length of each."""
    (layer,) = (layer for layer in chart["layers"] if layer["name"] == name)
    return [(start, end - start) for _, start, end, *_ in layer["shapes"]]


SHOP = Shop(("M",), (job("A", 2, 5), job("<b>B</b>", 4, 5, weight=F(3))), extra_columns=("Customer",))
PLAIN = planned(SHOP, (0, 2), (2, 6))
# B works from 11:00 to 12:00 and, the next day, from 08:00 to 11:00, after an hour's changeover.
PAUSED = planned(
    replace(
        SHOP,
        jobs=(job("A", 2, 99, family="x"), job("B", 4, 99, family="y")),
        unit=TimeUnit.HOURS,
        plan_start=datetime(2027, 3, 1, 8),
        shifts=(Shift(None, (0, 1), time(8), time(12)),),
        changeovers=(Changeover(None, "x", "y", F(1)),),
    ),
    (0, 2),
    (3, 27),
)


def test_the_late_part_is_hatched_from_the_due_date_on():
    figure = gantt_chart(PLAIN, View())
    assert bars(figure, "On time") == [(0, 2)]
    assert bars(figure, "Will be late") == [(2, 3)]
    assert bars(figure, "Past its due date") == [(5, 1)]
    assert [layer["name"] for layer in figure["layers"] if "pattern" in layer["looks"]["marker"]] == [
        "Past its due date"
    ]


def test_the_hover_gives_the_facts_and_names_stay_text():
    hover = gantt_chart(PLAIN, View())["steps"][1]["hover"]
    for fact in (
        "&lt;b&gt;B&lt;/b&gt;",
        "Start: 2",
        "End: 6",
        "Due: 5",
        "Cost: 3 ",
        "Customer: &lt;i&gt;Ames",
    ):
        assert fact in hover


def test_closed_time_pauses_and_changeovers_are_drawn():
    figure = gantt_chart(PAUSED, View())
    assert bars(figure, "Closed") == bars(figure, "Paused") == [(4, 20)]
    assert bars(figure, "Changeover") == [(2, 1)]
    assert [length for _, length in bars(figure, "On time")] == [2, 1, 3]


def test_only_time_in_which_every_machine_is_closed_can_be_folded():
    assert gantt_chart(PAUSED, View())["axis"]["closed"] == [(4, 24)]
    shifts = (Shift("M", (0, 1), time(8), time(12)), Shift("N", (0, 1), time(10), time(18)))
    longer = report(replace(PAUSED.shop, machines=("M", "N"), shifts=shifts), PAUSED.operations)
    assert gantt_chart(longer, View())["axis"]["closed"] == [(10, 24)]


def test_a_paused_step_holds_no_resource():
    assert units_in_use(PAUSED, "Operator") == [(0, 1), (2, 0), (3, 1), (4, 0), (24, 1), (27, 0)]


def test_steps_at_the_same_time_get_lanes_of_their_own():
    shop = replace(SHOP, capacity=(Capacity("M", 2), Capacity("Operator", 2)))
    assert [step["y"] for step in gantt_chart(planned(shop, (0, 2), (0, 4)), View())["steps"]] == [0.5, 1.5]


def test_the_view_by_job_marks_due_dates_and_names_machines():
    chart = gantt_chart(PLAIN, View(by_job=True))
    assert [step["names"][1] for step in chart["steps"]] == ["M", "M"]
    assert chart["layers"][-1]["shapes"] == [(5, 0.5), None, (5, 1.5), None]


def test_a_selected_job_brings_the_rows_of_its_linked_jobs_from_other_pages():
    first, second = SHOP.jobs
    waiting = replace(second, steps=(replace(second.steps[0], after=("A",)),))
    plan = planned(replace(SHOP, jobs=(first, waiting, job("C", 1, 9))), (0, 2), (3, 7), (2, 3))
    view = with_rows_for(plan, View(by_job=True, page=(0, 1)), route_steps(plan, 0))
    assert [row["label"] for row in gantt_chart(plan, view)["rows"]] == ["A", "<b>B</b>"]
    assert route(plan, view, 0)["lanes"] == [0.5, 1.5]
    assert with_rows_for(plan, View(), route_steps(plan, 0)) == View()


def test_a_route_keeps_a_step_on_no_machine_and_its_wait():
    turn, harden = ShopStep(1, {"M": F(2)}), ShopStep(2, duration=F(0), wait=F(48))
    shop = Shop(("M", "N"), (ShopJob("A", (turn, harden, ShopStep(3, {"N": F(1)})), F(60)),))
    places = [("M", 0, 2), (None, 2, 2), ("N", 50, 51)]
    plan = report(shop, tuple(Operation("A", n, on, F(a), F(b)) for n, (on, a, b) in enumerate(places, 1)))
    overlay = route(plan, View(), 0)
    assert bars(overlay, "Wait") == [(2, 48)]
    points = {layer["name"]: layer["shapes"] for layer in overlay["layers"]}
    assert points["Route"][-3:] == [(2, 0.5), (50, 1.5), None]
    assert points["Step of no time"] == [(2, 0.5), None]
    assert points["Due date"] == [(60, 1.5), None]


def test_a_short_name_keeps_the_telling_part():
    assert list(short_names(["WO-1041 Pump housing", "WO-1042 Pump shaft"]).values()) == ["1041", "1042"]


def test_an_added_job_keeps_its_letter_and_leaves_the_other_short_names_alone():
    for numbers in (range(1, 21), range(4101, 4103)):
        orders = {f"WO-{number} Hub": str(number) for number in numbers}
        assert short_names([*orders, "Rush 1", "Order 1", "Spare"]) == orders | {
            "Rush 1": "R1",
            "Order 1": "O1",
            "Spare": "Spare",
        }


def test_a_short_name_is_never_ambiguous():
    assert list(short_names(["Lathe 1", "Lathe 2", "Mill 1"]).values()) == ["L1", "L2", "M1"]
    assert short_names(["Pump shaft", "Pump seal"]) == {}
    assert "Rush 1" not in short_names(["Rush 1", "R1"])


def test_a_job_from_2_to_6_fills_slots_3_to_6():
    assert [[slot.text for slot in row] for row in slot_rows(PLAIN)] == [
        ["A", "A", *["<b>B</b>"] * 3, "<b>B</b> *"]
    ]


def test_jobs_that_share_a_machine_are_each_marked_in_their_late_slots():
    units = (Capacity("M", 2), Capacity("Operator", 2))
    shared = planned(Shop(("M",), (job("A", 3, 1), job("B", 3, 2)), capacity=units), (0, 3), (0, 3))
    assert slot_rows(shared) == [[("A, B", False), ("A *, B", True), ("A *, B *", True)]]
