import random
from dataclasses import replace
from fractions import Fraction

import pytest

from planning.edits.moves import cost_of, moved, queue, with_pins
from shop.validate import Refused
from shop.verified import verify
from solver.checker import check
from solver.result import Rule
from tests.planning.shops import any_plan, best_plan, by_hand, job, random_shop, shop_of, step


@pytest.fixture
def plan():
    shop = shop_of(job("a", 2, M=2, N=4), job("b", 5, M=3), job("c", 3, weight=2, M=1, N=3))
    return by_hand(shop, ("a", "M", 0, 2), ("b", "M", 2, 5), ("c", "N", 0, 3))


def test_a_move_pushes_the_queue_and_gives_the_new_cost(plan):
    schedule = moved(plan, 2, machine=0, before=0)
    assert [(start, end) for _, start, end in schedule] == [(1, 3), (3, 6), (0, 1)]
    assert cost_of(plan, schedule) == 2  # a and b are each an hour late


def test_an_ineligible_machine_is_refused_by_name(plan):
    with pytest.raises(Refused, match=Rule.ELIGIBILITY.value):
        moved(plan, 1, machine=1, before=None)


def test_a_move_past_the_horizon_is_refused_by_name(plan):
    tight = verify(replace(plan.source, shop=replace(plan.shop, horizon=Fraction(5))))
    with pytest.raises(Refused, match=Rule.HORIZON.value):
        moved(tight, 2, machine=0, before=None)


def test_a_move_cannot_push_a_pinned_start(plan):
    pinned = verify(with_pins(plan, plan.schedule, {0: "machine and start"}))
    with pytest.raises(Refused, match=Rule.PINNED_START.value):
        moved(pinned, 2, machine=0, before=0)


def test_a_step_cannot_pass_the_step_ahead_of_it():
    shop = shop_of(job("a", 9, step(1, M=1), step(2, M=1)))
    with pytest.raises(Refused, match=Rule.STEP_ORDER.value):
        moved(by_hand(shop, ("a", "M", 0, 1), ("a", "M", 1, 2)), 1, machine=0, before=0)


def test_the_rest_is_solved_around_a_pin(plan):
    pinned = with_pins(plan, moved(plan, 1, machine=0, before=0), {1: "machine and start"})
    solved = best_plan(pinned.shop)
    assert solved.schedule[1] == (0, 0, 3)
    assert solved.cost == 3  # c keeps N, and a ends at 5 behind b


def test_a_bound_survives_a_new_pin_but_not_a_loosened_one(plan):
    late = best_plan(with_pins(plan, moved(plan, 1, 0, 0), {1: "machine and start"}).shop)
    assert verify(with_pins(late, late.schedule, {2: "machine"})).proven
    assert not verify(with_pins(late, late.schedule, {1: "none"})).proven


@pytest.mark.parametrize("seed", range(200))
def test_a_move_is_done_as_asked_or_refused_with_a_rule(seed):
    rng, plan = random.Random(seed), any_plan(random_shop(seed, jobs=6), seed)
    steps = range(len(plan.schedule))
    plan = verify(with_pins(plan, plan.schedule, {rng.choice(steps): "machine and start"}))
    index = rng.choice(steps)
    machine = rng.choice(plan.problem.steps[index].modes).machine
    line = queue(plan, machine, without=index)
    place = rng.randint(0, len(line))
    try:
        schedule = moved(plan, index, machine, [*line, None][place])
    except Refused as refusal:
        assert str(refusal).split(":")[0] in {rule.value for rule in Rule}
        return
    after = verify(with_pins(plan, schedule, {index: "machine and start"}))
    assert after.cost == cost_of(plan, schedule)
    assert check(after.problem, after.schedule).valid
    assert schedule[index].machine == machine
    assert all(schedule[i].machine == plan.schedule[i].machine for i in steps if i != index)
    if plan.problem.machines[machine].most_units == 1:
        assert [i for i in line if schedule[i].start < schedule[index].start] == line[:place]
