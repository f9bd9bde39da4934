from datetime import date, datetime
from fractions import Fraction

import pytest

from shop import wording
from shop.clock import Clock
from shop.conversion import convert
from shop.model import Capacity, Changeover, TimeUnit
from shop.plan import Plan
from shop.text import format_number
from shop.validate import faults
from shop.verified import verify
from solver.result import Cause, Obstacle, Result, Rule, Violation
from tests.shop.shops import DAY_SHIFT, MONDAY, dated, down, job, plan, shop, step

HOURS = Clock(TimeUnit.HOURS)
GOOD = job("x", A=1)
RED_TO_BLUE = Changeover(None, "red", "blue", Fraction(1))


@pytest.mark.parametrize(
    ("faulty", "sheet", "field", "words"),
    [
        (shop(), "Jobs", None, "no jobs"),
        (shop(GOOD, GOOD), "Jobs", "Job", "more than once"),
        (shop(job("x", due=None, A=1)), "Jobs", "Due date", "no due date"),
        (shop(job("x", weight=-1, A=1)), "Jobs", "Weight", "negative"),
        (shop(job("x", A=0, B=1)), "Jobs", "Time", "takes no time on A"),
        (shop(job("x", A=1, unticked=frozenset("A"))), "Jobs", "Machines", "Tick at least one"),
        (shop(job("x", steps=[step(1, A=1), step(1, A=1)])), "Jobs", "Step", "step 1 twice"),
        (shop(job("x", A=1, needs={"B": 1})), "Jobs", "Needs", "B, which is a machine"),
        (shop(job("x", A=1, pinned_machine="B")), "Jobs", "Pinned machine", "cannot do it"),
        (shop(job("x", due=date(2027, 3, 1), A=1), plan_start=MONDAY), "Settings", "Time unit", "time unit"),
        (shop(GOOD, horizon=Fraction(0)), "Settings", "Time horizon", "not after"),
        (dated(GOOD, shifts=(DAY_SHIFT,), unit=TimeUnit.DAYS), "Shifts", None, "hours or minutes"),
        (dated(job("x", release=date(2072, 3, 1), A=1), shifts=(DAY_SHIFT,)), "Jobs", "Release", "10 years"),
        (shop(GOOD, downtime=(down("C", 1, 2),)), "Downtime", "Machine", "no machine C"),
        (shop(GOOD, downtime=(down("A", 2, 2),)), "Downtime", "To", "does not end after"),
        (
            shop(job("x", A=1, needs={"Crew": 1}), downtime=(down("Crew", 1, 2),)),
            "Downtime",
            "Machine",
            "Capacity",
        ),
        (
            shop(GOOD, changeovers=(RED_TO_BLUE,), capacity=(Capacity("B", 2),)),
            "Changeovers",
            "Machine",
            "several",
        ),
        (shop(GOOD, capacity=(Capacity("Crew", -1),)), "Capacity", "Units", "negative"),
    ],
)
def test_each_fault_names_its_place(faulty, sheet, field, words):
    (fault,) = faults(faulty)
    assert (fault.sheet, fault.field) == (sheet, field)
    assert words in fault.message


@pytest.mark.parametrize(
    ("objective", "bound", "sentence"),
    [
        (3, 3, "Proven best"),
        (0, None, "Proven best"),
        (5, 0, "Not proven best"),
        (191, 100, "Not proven best: at most 91 hours could still be saved"),
        (Fraction(20_001, 10), 1900, "Close to the best: at most 101 hours could still be saved"),
        (10**9 + Fraction(1, 3), 10**9, "Close to the best: at most 20 minutes could still be saved"),
        (100, Fraction(8, 3), "Not proven best: no plan can cost less than 2.66 hours"),
    ],
)
def test_quality_is_never_overstated(objective, bound, sentence):
    assert wording.quality(Fraction(objective), bound and Fraction(bound), HOURS) == sentence


def test_a_search_says_what_it_saved():
    assert [wording.search_gain(Fraction(1000), Fraction(after), HOURS) for after in (1000, 995, 900)] == [
        "The last search found nothing cheaper.",
        "The last search saved only 5 hours.",
        "The last search saved 100 hours, so another may pay.",
    ]


@pytest.mark.parametrize(
    ("unit", "length", "worked", "on_the_calendar", "cost"),
    [
        (TimeUnit.HOURS, "583/3", "194 h 20 min", "8 days 2 h", "194 hours"),
        (TimeUnit.HOURS, "7/60", "7 minutes", "7 minutes", "7 minutes"),
        (TimeUnit.HOURS, "1.9999", "2 hours", "2 hours", "2 hours"),
        (TimeUnit.HOURS, "71.9", "71 h 54 min", "3 days", "71.9 hours"),
        (TimeUnit.MINUTES, "327572", "5,459 h 32 min", "227 days 12 h", "5,460 hours"),
        (TimeUnit.MINUTES, "130.4", "2 h 10 min", "2 h 10 min", "2.2 hours"),
        (TimeUnit.MINUTES, "2.5", "2 min 30 s", "2 min 30 s", "2.5 minutes"),
        (TimeUnit.MINUTES, "0.001", "0.06 seconds", "0.06 seconds", "0.001 minutes"),
        (TimeUnit.DAYS, "1.25", "1.25 days", "1 day 6 h", "1.25 days"),
    ],
)
def test_lengths_read_as_a_planner_says_them(unit, length, worked, on_the_calendar, cost):
    clock, length = Clock(unit, MONDAY), Fraction(length)
    assert (clock.format_length(length), clock.format_span(length)) == (worked, on_the_calendar)
    assert clock.format_cost(length) == cost
    assert Clock(unit).format_span(length) == worked  # with no dates, a day may be one shift


@pytest.mark.parametrize(
    ("cost", "due_date_order", "percent"),
    [(1, 3, 66), (0, 5, 100), (995, 1000, None), (7, 5, None), (0, 0, None)],
)
def test_the_saving_on_due_date_order_is_never_overstated(cost, due_date_order, percent):
    sentence = percent and f"{percent}% less than working in due-date order ({due_date_order})"
    assert wording.saving(Fraction(cost), Fraction(due_date_order), Clock()) == sentence


def test_a_plan_is_compared_with_due_date_order_only_while_its_bound_says_little():
    two = shop(job("long", due=1, A=4), job("short", due=2, weight=5, A=1))
    short_first = plan(("long", "A", 1, 5), ("short", "A", 0, 1))
    unproven, proven = (verify(Plan(two, short_first, bound=Fraction(bound))) for bound in (3, 4))
    assert unproven.against_due_date_order == "77% less than working in due-date order (18)"
    assert proven.against_due_date_order is None


def test_every_rule_and_obstacle_has_a_sentence_with_the_planners_names():
    conversion = convert(shop(job("Gear", A=1, needs={"Crane": 1})))
    for rule in set(Rule) - {Rule.ALL_PLANNED}:
        sentence = wording.violation_sentence(conversion, Violation(rule, (0,), 0, time=1))
        assert sentence.startswith(rule.value) and "job Gear" in sentence
    for obstacle in set(Obstacle) - {Obstacle.HORIZON_TOO_SHORT}:
        assert "ob Gear" in wording.cause_sentence(conversion, Cause(obstacle, (0,), resource=0, time=1))


def test_the_horizon_that_is_offered_is_not_rounded_down():
    conversion = convert(shop(job("x", A="10/3"), unit=TimeUnit.HOURS))
    result = Result(
        causes=(Cause(Obstacle.HORIZON_TOO_SHORT),), fitting_horizon=1, fitting_horizon_proven=True
    )
    assert "shortest horizon that fits is 3.34 hours" in wording.why_no_plan(conversion, result)[-1]


def test_numbers_and_dates_as_a_planner_reads_them():
    numbers = (Fraction(1234567), Fraction(-5, 2), Fraction(1, 3), Fraction(1, 4000), Fraction(1999, 1000))
    assert list(map(format_number, numbers)) == ["1,234,567", "-2.5", "0.33", "0.0002", "2"]
    clock = Clock(TimeUnit.HOURS, MONDAY)
    assert clock.format_time(Fraction(53, 2)) == "Tue 2 Mar 10:30"
    assert clock.format_time(24 * 365) == "Tue 29 Feb 2028 08:00"
    assert clock.to_moment(Fraction(1, 3)) == datetime(2027, 3, 1, 8, 20)
    assert clock.to_moment(Fraction(1, 7)) == Fraction(1, 7)
