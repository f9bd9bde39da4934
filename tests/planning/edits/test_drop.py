import random
from dataclasses import replace
from fractions import Fraction

import pytest

from planning.edits.drop import dropped
from planning.edits.moves import lateness_changes, with_pins
from planning.progress.replan import News, replanned
from shop.plan import Progress
from shop.validate import Refused
from shop.verified import verify
from tests.planning.shops import any_plan, by_hand, job, random_shop, scenario_of, shop_of, step

M, N = 0, 1
QUEUE = by_hand(
    shop_of(job("a", 2, M=2, N=3), job("b", 9, M=2), job("c", 5, M=2)),
    *[("a", "M", 0, 2), ("b", "M", 2, 4), ("c", "M", 4, 6)],
)
ROUTED = by_hand(
    shop_of(job("r", 99, step(1, M=4), step(2, N=1)), job("s", 7, N=2)),
    *[("r", "M", 0, 4), ("r", "N", 4, 5), ("s", "N", 5, 7)],
)


def starts(schedule):
    return [placed.start for placed in schedule]


def test_a_bar_passes_those_whose_middle_it_has_passed():
    assert starts(dropped(QUEUE, 2, M, 0)) == [2, 4, 0]
    assert starts(dropped(QUEUE, 2, M, 2)) == [0, 4, 2]
    assert starts(dropped(QUEUE, 0, M, 2)) == [2, 0, 4]


def test_a_bar_dropped_in_idle_time_starts_there():
    assert dropped(QUEUE, 0, N, 7)[0] == (N, 7, 10)


def test_the_jobs_that_become_late_and_come_on_time_are_named():
    assert lateness_changes(QUEUE, dropped(QUEUE, 2, M, 0)) == (["a"], [], ["c"])


def test_no_machine_waits_for_the_rest_of_a_route_that_was_put_off():
    assert starts(dropped(ROUTED, 0, M, 10)) == [10, 14, 0]


def test_a_refused_drop_names_the_rule():
    with pytest.raises(Refused, match="Eligible machine: job b"):
        dropped(QUEUE, 1, N, 0)
    with pytest.raises(Refused, match=r"before the step ahead has ended. It can first start at 4\."):
        dropped(ROUTED, 1, N, 2)
    pinned = verify(with_pins(QUEUE, QUEUE.schedule, {0: "machine and start"}))
    with pytest.raises(Refused, match="Pinned start: job a"):
        dropped(pinned, 2, M, 0)
    later = verify(replanned(scenario_of(QUEUE), QUEUE, News(Fraction(1)))[0].plan)
    with pytest.raises(Refused, match="Started work stays"):
        dropped(later, 0, N, 5)
    with pytest.raises(Refused, match="before now"):
        dropped(later, 2, M, 0)


def test_a_start_that_is_a_little_too_early_is_put_right():
    assert dropped(ROUTED, 1, N, 3, slack=1)[1].start == 4


def test_any_drop_gives_a_valid_plan_with_the_step_there_or_a_refusal():
    kept = 0
    for seed in range(150):
        rng, plan = random.Random(seed), any_plan(random_shop(seed, jobs=4), seed)
        index, start = rng.randrange(len(plan.schedule)), rng.randint(0, 12)
        machine = rng.choice(plan.problem.steps[index].modes).machine
        try:
            schedule = dropped(plan, index, machine, start)
        except Refused as refusal:
            assert "can first start" in str(refusal)
            continue
        kept += 1
        verify(with_pins(plan, schedule, {index: "machine and start"}))
        assert schedule[index].start >= start
        expected = [machine if at == index else placed.machine for at, placed in enumerate(plan.schedule)]
        assert [placed.machine for placed in schedule] == expected
    assert kept > 100


def test_a_gap_left_by_one_drop_outlasts_the_next():
    first = verify(with_pins(QUEUE, dropped(QUEUE, 0, N, 7), {0: "none"}))
    assert starts(dropped(first, 2, M, 0)) == [7, 2, 0]


def test_work_pinned_before_now_cannot_be_dropped_in_the_past():
    plan = by_hand(shop_of(job("a", 9, M=9)), ("a", "M", 2, 11))
    pinned = with_pins(plan, plan.schedule, {0: "machine and start"})
    with pytest.raises(Refused, match="in the past"):
        dropped(verify(replace(pinned, progress=Progress(Fraction(5)))), 0, M, 1)
