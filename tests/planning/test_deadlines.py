import random
from dataclasses import replace
from fractions import Fraction

import pytest

from planning.edits.moves import with_pins
from planning.what_if.deadlines import earliest_promise, on_time, promise_by
from planning.what_if.proposal import Proposal, cheapest_and_calmer
from shop.conversion import build_problem
from shop.plan import Progress
from shop.validate import Refused
from shop.verified import verify
from solver.result import Result
from solver.solve import solve
from tests.planning.shops import (
    any_plan,
    best_plan,
    brute_force,
    by_hand,
    every_plan,
    job,
    random_job,
    random_shop,
    shop_of,
)

# Most seeds test the question put to the engine; one tests the engine's answer too.
CASES = [(seed, solve if seed == 1 else brute_force) for seed in range(30)]


def plans_of(shop):
    """Every plan as each job's end, with its cost: straight from the shop, with no deadline involved."""
    conversion = build_problem(shop, Progress())
    lasts = [steps[-1] for steps in conversion.problem.steps_of]
    return [
        (conversion.cost(cost), [conversion.time(schedule[last].end) for last in lasts])
        for cost, schedule in every_plan(conversion.problem)
    ]


@pytest.mark.parametrize(("seed", "engine"), CASES)
def test_on_time_costs_what_the_cheapest_such_plan_costs(seed, engine):
    plan = best_plan(random_shop(seed, jobs=4))
    plans = plans_of(plan.shop)
    for late in plan.late_jobs:
        number = plan.conversion.job_index[late.name]
        costs = [cost for cost, ends in plans if ends[number] <= late.due]
        if not costs:
            with pytest.raises(Refused, match="No plan can"):
                on_time(plan, number, engine, 20)
            continue
        answer = on_time(plan, number, engine, 20)
        assert (answer.extra_cost, answer.proven) == (min(costs) - plan.cost, True)
        assert not answer.plan.jobs[number].lateness
        dearer = {
            new.name for old, new in zip(plan.jobs, answer.plan.jobs, strict=True) if new.cost > old.cost
        }
        assert {payer.job for payer in answer.payers} == dearer


@pytest.mark.parametrize(("seed", "engine"), CASES)
def test_the_promise_is_the_earliest_finish_that_harms_no_job(seed, engine):
    plan, new = best_plan(random_shop(seed)), random_job(random.Random(-seed), "new")
    limits = [max(row.due, row.end) for row in plan.jobs]
    plans = plans_of(replace(plan.shop, jobs=(*plan.shop.jobs, new)))
    harmless = [ends[-1] for _, ends in plans if all(map(Fraction.__le__, ends, limits))]

    promise = earliest_promise(plan, new, engine, 20)

    assert (promise.finish, promise.proposal.proven) == (min(harmless), True)
    *others, added = promise.proposal.plan.jobs
    assert added.end == added.due == promise.finish
    assert all(row.end <= limit for row, limit in zip(others, limits, strict=True))


@pytest.mark.parametrize(("seed", "engine"), CASES)
def test_an_earlier_date_costs_what_the_cheapest_such_plan_costs(seed, engine):
    plan, new = best_plan(random_shop(seed)), random_job(random.Random(-seed), "new")
    plans = plans_of(replace(plan.shop, jobs=(*plan.shop.jobs, replace(new, weight=Fraction(0)))))
    soonest = min(ends[-1] for _, ends in plans)

    proposal = promise_by(plan, new, soonest, engine, 20)

    assert proposal.plan.cost == min(cost for cost, ends in plans if ends[-1] <= soonest)
    with pytest.raises(Refused, match="even alone"):
        promise_by(plan, new, soonest - Fraction(1, 2), engine, 20)


def test_a_calmer_answer_is_offered_only_if_it_moves_clearly_fewer_jobs():
    shop = shop_of(*(job(f"q{n}", 1, M=1, **{f"S{n}": 1}) for n in range(8)))

    def moving(count):
        rows = [(f"q{n}", f"S{n}", 0, 1) if n < count else (f"q{n}", "M", n, n + 1) for n in range(8)]
        return by_hand(shop, *rows)

    cheapest, nearly, calm = (Proposal(moving(0), moving(count)) for count in (8, 7, 6))
    assert cheapest_and_calmer(cheapest, nearly).calmer is None
    assert cheapest_and_calmer(cheapest, calm).calmer == calm


def test_on_time_in_an_unproven_plan_does_not_count_gains_elsewhere():
    # A new solve would also swap c and d, and so make on time look cheaper than nothing.
    shop = shop_of(
        job("a", 2, weight=2, M=2), job("b", 2, M=2), job("c", 9, N=1), job("d", 1, weight=50, N=1)
    )
    plan = by_hand(shop, ("a", "M", 0, 2), ("b", "M", 2, 4), ("c", "N", 0, 1), ("d", "N", 1, 2))
    answer = on_time(plan, 1, brute_force, 1)
    assert (answer.extra_cost, answer.proven) == (2, False)
    assert {change.job for change in answer.differences} == {"a", "b"}


@pytest.mark.parametrize("seed", range(20))
def test_a_promise_from_an_unproven_plan_harms_no_job_and_is_called_proven_only_if_earliest(seed):
    plan, new = any_plan(random_shop(seed), seed), random_job(random.Random(-seed), "new")
    promise = earliest_promise(plan, new, brute_force, 1)
    *others, added = promise.proposal.plan.jobs
    assert added.end == promise.finish >= promise.earliest_alone
    assert all(row.end <= max(old.due, old.end) for row, old in zip(others, plan.jobs, strict=True))
    assert plan.proven or promise.proposal.proven == (promise.finish == promise.earliest_alone)


def test_an_answer_that_was_not_proven_says_so():
    plan = best_plan(shop_of(job("a", 2, weight=3, M=2), job("b", 2, M=2)))
    answer = on_time(plan, 1, lambda problem, options: replace(brute_force(problem), lower_bound=0), 1)
    assert (answer.extra_cost, answer.proven) == (4, False)
    with pytest.raises(Refused, match="may still exist"):
        on_time(plan, 1, lambda problem, options: Result(), 1)


def test_a_promise_respects_pins_and_refuses_a_name_in_use():
    plan = by_hand(shop_of(job("a", 20, M=2)), ("a", "M", 0, 2))
    assert earliest_promise(plan, job("new", 0, M=3), brute_force, 1).finish == 3
    pinned = verify(with_pins(plan, plan.schedule, {0: "machine and start"}))
    assert earliest_promise(pinned, job("new", 0, M=3), brute_force, 1).finish == 5
    with pytest.raises(Refused, match="already a job a"):
        earliest_promise(plan, job("a", 0, M=3), brute_force, 1)
