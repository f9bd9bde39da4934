from datetime import date, datetime, time
from fractions import Fraction

import pytest

from shop.conversion import convert
from shop.model import Capacity, Changeover, Shift, TimeUnit
from shop.validate import Refused, faults
from shop.verified import verify_schedule
from solver.checker import check
from solver.construct.dispatch import dispatch
from solver.problem import START, Calendar, Mode, Objective
from tests.shop.shops import DAY_SHIFT, dated, down, job, plan, random_shop, report, shop


def test_the_tick_is_the_greatest_common_divisor():
    conversion = convert(shop(job("x", due="5/4", A="1/3", B="1/2")))
    assert conversion.tick == Fraction(1, 12)
    assert conversion.problem.steps[0].modes == (Mode(0, 4), Mode(1, 6))
    assert conversion.problem.jobs[0].due == 15


def test_shifts_given_in_minutes_stay_as_coarse_as_the_data():
    conversion = convert(dated(job("x", due=960, A=480), shifts=(DAY_SHIFT,), unit=TimeUnit.MINUTES))
    assert conversion.tick == 480
    assert conversion.problem.machines[0].calendar == Calendar(
        21, ((0, 1), (3, 4), (6, 7), (9, 10), (12, 13))
    )


def test_times_that_cannot_change_the_plan_do_not_refine_the_tick():
    conversion = convert(
        shop(
            job("x", due=20, release="-1/3", A=10, B="1/7", unticked=frozenset("B")),
            job("free", due="1/9", weight=0, A=10),
            horizon=Fraction(39),
            changeovers=(Changeover(None, "unused", "too", Fraction(1, 11)),),
        )
    )
    assert (conversion.tick, conversion.problem.horizon) == (10, 3)


def test_weights_become_whole_and_costs_come_back_exactly():
    conversion = convert(shop(job("x", weight="1/2", A="3/2"), job("y", weight="3/4", B=3)))
    assert [entry.weight for entry in conversion.problem.jobs] == [2, 3]
    verdict = check(conversion.problem, dispatch(conversion.problem))
    assert conversion.cost(verdict.objective) == Fraction(3, 4) + Fraction(9, 4)


def test_a_bare_date_opens_at_its_start_and_closes_at_its_end():
    tuesday = date(2027, 3, 2)
    conversion = convert(
        dated(job("x", due=tuesday, release=tuesday, A=1), downtime=(down("B", tuesday, tuesday),))
    )
    assert (conversion.problem.jobs[0].release, conversion.problem.jobs[0].due) == (16, 40)
    assert conversion.problem.machines[1].calendar.stops == ((16, 40),)


def test_shifts_are_rotated_to_the_start_and_own_rows_replace_those_for_all():
    sunday_night = Shift("B", (6,), time(22), time(6))
    problem = convert(
        dated(job("x", A=1), shifts=(DAY_SHIFT, sunday_night), plan_start=datetime(2027, 3, 1, 1))
    ).problem
    assert problem.machines[0].calendar.shifts[0] == (7, 15)
    assert problem.machines[1].calendar == Calendar(168, ((0, 5), (165, 168)))


def test_shifts_around_the_clock_are_no_calendar():
    always = Shift(None, tuple(range(7)), time(6, 7), time(6, 7))
    conversion = convert(dated(job("x", A=5), shifts=(always,)))
    assert conversion.problem.machines[0].calendar.always_open
    assert conversion.tick == 5


def test_later_capacity_rows_override_earlier_ones():
    rows = [(3, None, None), (1, 2, 8), (0, 4, 6), (5, 7, None), (2, None, 1)]
    capacity = tuple(Capacity("Crew", n, *(edge and Fraction(edge) for edge in span)) for n, *span in rows)
    problem = convert(shop(job("x", A=1, needs={"Crew": 1, "Crane": 1}), capacity=capacity)).problem
    assert problem.resources == (((0, 2), (1, 3), (2, 1), (4, 0), (6, 1), (7, 5)), ((0, 1),))


def test_a_machines_own_changeover_wins_for_that_pair_even_if_zero():
    rows = [("B", "red", "blue", 0), (None, "red", "blue", 2), (None, None, "red", 1)]
    changeovers = tuple(Changeover(*names, Fraction(length)) for *names, length in rows)
    machines = convert(
        shop(job("x", family="red", A=1), job("y", family="blue", A=1), changeovers=changeovers)
    ).problem.machines
    assert [machine.changeovers for machine in machines] == [{(0, 1): 2, (START, 0): 1}, {(START, 0): 1}]


def test_a_plan_made_before_the_times_were_edited_does_not_refine_the_tick():
    edited, earlier = shop(job("x", A=1), job("new", B=2)), plan(("x", "A", 0, "1001/1000"))
    conversion = convert(edited, current=earlier)
    assert conversion.tick == 1
    assert conversion.to_schedule(earlier) is None
    assert conversion.starting_point(earlier) == ((0, 0, 1), (1, 1, 3))


def test_tardiness_is_reported_exactly_under_the_other_objective():
    made = report(
        shop(job("x", due="1/3", weight=3, A=2), objective=Objective.COMPLETION), plan(("x", "A", 0, 2))
    )
    assert (made.cost, made.weighted_tardiness) == (6, 5)


def test_a_report_shows_pauses_changeovers_and_load():
    # The changeover fills Monday 15:00 to 16:00 and Tuesday 08:00 to 09:00; the job then runs into Wednesday.
    changeovers = (Changeover(None, "red", "blue", Fraction(2)),)
    jobs = job("x", family="red", A=7), job("y", due=40, weight=2, family="blue", A=9)
    made = report(
        dated(*jobs, shifts=(DAY_SHIFT,), changeovers=changeovers), plan(("x", "A", 0, 7), ("y", "A", 25, 50))
    )
    assert made.steps[1].changeover_spans == ((7, 8), (24, 25))
    assert made.steps[1].spans == ((25, 32), (48, 50))
    assert [(late.name, late.cost) for late in made.late_jobs] == [("y", 20), ("x", 7)]
    assert (made.loads[0].share, made.loads[1].share, made.loads[0].closed) == (1, 0, ((8, 24), (32, 48)))


def test_a_plan_that_overlaps_by_less_than_a_tick_gets_no_report():
    with pytest.raises(Refused, match="Machine capacity: machine A has no room for job x and job y"):
        report(shop(job("x", A=1), job("y", A=1)), plan(("x", "A", "1/2", "3/2"), ("y", "A", 1, 2)))


@pytest.mark.parametrize("seed", range(150))
def test_ticks_and_fractions_agree_on_any_shop(seed):
    made_up = random_shop(seed)
    assert faults(made_up) == []
    conversion = convert(made_up)
    schedule = dispatch(conversion.problem)
    made = verify_schedule(conversion, schedule)
    assert sum(row.cost for row in made.jobs) == conversion.cost(
        check(conversion.problem, schedule).objective
    )
    assert conversion.to_schedule(made.operations) == schedule
    for row, (_, step) in zip(made.steps, conversion.steps, strict=True):
        assert row.work == (step.duration if row.machine is None else step.eligible[row.machine])


def test_due_date_order_takes_an_undated_job_last():
    conversion = convert(shop(job("undated", due=None, A=30), job("dated", due=1, A=2), undated_last=True))
    assert conversion.due_date_order_cost == 1
