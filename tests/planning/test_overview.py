"""Groups, their load, routes in words, and jobs with little to spare."""

from dataclasses import replace
from datetime import datetime, time
from fractions import Fraction

import pytest

from planning.analysis.load import group_loads
from planning.analysis.route import route_text
from planning.analysis.slack import little_to_spare
from shop.clock import Clock
from shop.groups import machine_groups
from shop.model import Shift, TimeUnit
from shop.plan import Plan
from shop.text import round_down
from shop.verified import verify
from tests.planning.shops import any_plan, by_hand, job, random_shop, shop_of, step
from tests.store.examples import PLANT, PLANT_PLAN

FRIDAY = {"plan_start": datetime(2027, 3, 5, 8), "shifts": (Shift(None, (0, 1, 2, 3, 4), time(8), time(16)),)}


def groups(*choices):
    shop = shop_of(*(job(f"j{n}", 9, **dict.fromkeys(machines, 1)) for n, machines in enumerate(choices)))
    found = machine_groups(any_plan(shop, 0).conversion)
    return {name: [shop.machines[machine] for machine in machines] for name, machines in found}


def test_machines_that_share_work_form_a_group_named_by_their_stem():
    lathes = ["Lathe 2", "Lathe 10"]
    assert groups(lathes, ["Saw", "Shears"]) == {"Lathe": lathes, "Saw and Shears": ["Saw", "Shears"]}
    assert list(groups(["M1", "M2"], ["M3"])) == ["M1 and M2", "M3"]
    assert list(groups(["1", "2"], ["2", "3"])) == ["Machine 1", "Machine 2", "Machine 3"]


def test_named_groups_are_kept():
    assert machine_groups(verify(Plan(PLANT, PLANT_PLAN)).conversion)[0] == ("Lathes", [0, 1])


def test_load_is_the_share_of_open_time_by_day_and_by_week():
    shop = shop_of(job("a", 99, L1=12, L2=12), job("b", 99, Saw=8), **FRIDAY)
    plan = by_hand(shop, ("a", "L1", 0, 76), ("b", "Saw", 72, 80))
    labels, loads = group_loads(plan, 1)
    assert labels == ["Fri 5 Mar", "Mon 8 Mar"]
    assert [(load.group, load.shares, load.full_periods) for load in loads] == [
        ("Saw", [0, 1], 1),
        ("L", [0.5, 0.25], 0),
    ]
    assert group_loads(plan, 7)[0] == ["Mon 1 Mar", "Mon 8 Mar"]


@pytest.mark.parametrize("seed", range(20))
def test_the_periods_add_up_to_each_machines_load(seed):
    plan = any_plan(random_shop(seed, jobs=9), seed)
    assert sorted(load.overall for load in group_loads(plan, 1)[1]) == sorted(
        load.share for load in plan.loads
    )


def test_time_to_spare_counts_only_working_hours():
    # Each job takes 8 hours. The weekend before Monday 10:00 leaves just 2 of them to spare.
    fillers = [job(f"f{n}", 999, **{f"F{n}": 8}) for n in range(14)]
    shop = shop_of(job("tight", 74, A=8), job("easy", 80, B=8), job("late", 7, C=8), *fillers, **FRIDAY)
    plan = by_hand(shop, *((each.name, *each.steps[0].times, 0, 8) for each in shop.jobs))
    assert little_to_spare(plan) == {0: 2}


def test_a_route_names_its_queues_waits_and_links():
    first = job("a", 99, replace(step(1, M=2), wait=Fraction(1)), step(2, N=1))
    shop = shop_of(first, job("b", 99, replace(step(M=1), after=("a",))))
    plan = by_hand(shop, ("a", "M", 0, 2), ("a", "N", 5, 6), ("b", "M", 6, 7))
    assert route_text(plan, 0) == "Route: M (then waits 1 hour) → N (queues 2 hours). It holds up job b."
    assert route_text(plan, 1) == "It waits for job a."
    later = by_hand(shop, ("a", "M", 2, 4), ("a", "N", 5, 6), ("b", "M", 6, 7))
    assert route_text(later, 0).startswith("Route: M (queues 2 hours, then waits 1 hour) → N.")


def test_a_cost_carries_a_unit_that_suits_its_size():
    minutes = Clock(TimeUnit.MINUTES)
    texts = [minutes.format_cost(Fraction(cost)) for cost in (45, 150, 33_488)]
    assert texts == ["45 minutes", "2.5 hours", "558 hours"]
    assert minutes.format_cost(Fraction(179), round_down) == "2.9 hours"
    assert (Clock(TimeUnit.DAYS).format_cost(Fraction(1)), Clock().format_cost(Fraction(3))) == ("1 day", "3")


def test_a_long_plan_in_coarse_times_loses_no_day_and_no_work():
    shop = shop_of(
        job("a", 998, A=200), job("b", 998, B=400), unit=TimeUnit.DAYS, plan_start=datetime(2027, 3, 1)
    )
    labels, loads = group_loads(by_hand(shop, ("a", "A", 0, 200), ("b", "B", 200, 600)), 1)
    assert (labels[:2], labels[-1]) == (["Mon 1 Mar", "Tue 2 Mar"], "From Mon 28 Jun")
    assert [(load.group, round(load.overall, 2)) for load in loads] == [("B", 0.67), ("A", 0.33)]
