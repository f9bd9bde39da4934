"""The day's tools on shops with waits, links, steps side by side and steps of no time."""

from dataclasses import replace
from fractions import Fraction
from itertools import permutations, product

import pytest

from planning.analysis.explain import lateness_of, why_late
from planning.edits.moves import moved, queue
from planning.progress.replan import News, replanned
from planning.what_if.deadlines import earliest_promise
from planning.what_if.insertion import job_like
from planning.what_if.remedies import remedies
from shop.conversion import build_problem, convert
from shop.plan import Plan
from shop.resolve import resolved
from shop.validate import Refused, faults
from shop.verified import verify
from solver.checker import check
from solver.construct.dispatch import dispatch
from solver.result import Options
from solver.solve import solve
from tests.planning.shops import any_plan, best_plan, brute_force, job, scenario_of, shop_of, step
from tests.shop.shops import random_plant

DRYING = job("a", 3, replace(step(1, M=2), wait=Fraction(5)), step(2, N=1))


def least_cost_by_hand(shop):
    """From the shop itself, sharing nothing with the conversion: every order and choice of machines."""
    steps = [(entry, each) for entry in resolved(shop).jobs for each in entry.steps]
    costs = []
    for order, machines in product(
        permutations(steps), product(*(each.eligible or [None] for _, each in steps))
    ):
        over, free = {}, {}
        for entry, each in order:
            ahead = [
                (j, s) for j, s in steps if j.name in each.after or (j is entry and s.number < each.number)
            ]
            if any(j.key_of(s) not in over for j, s in ahead):
                break
            machine = machines[steps.index((entry, each))]
            start = max([free.get(machine, 0) if machine else 0, *(over[j.key_of(s)] for j, s in ahead)])
            free[machine] = start + each.times.get(machine, each.duration)
            over[entry.key_of(each)] = free[machine] + each.wait
        else:
            ends = {name: max(end for key, end in over.items() if key[0] == name) for name, *_ in over}
            costs.append(sum(max(0, ends[entry.name] - entry.due) for entry in shop.jobs if entry.due))
    return min(costs)


def small_plants():
    plants = (replace(random_plant(seed, jobs=3), shifts=(), holidays=()) for seed in range(600))
    tight = (
        replace(each, jobs=tuple(replace(j, due=j.due and j.due // 4) for j in each.jobs)) for each in plants
    )
    five = (each for each in tight if sum(len(entry.steps) for entry in each.jobs) == 5)
    # The integer program has a column for every tick, so it solves only shops with coarse ones.
    return [each for each in five if convert(each).time(1) >= Fraction(1, 8)][:10]


@pytest.mark.slow
@pytest.mark.parametrize("method", ["auto", "ilp"])
@pytest.mark.parametrize("shop", small_plants(), ids=range(10))
def test_waits_and_links_against_brute_force(shop, method):
    conversion = convert(shop)
    result = solve(conversion.problem, Options(20, method=method))
    assert (
        conversion.cost(result.lower_bound) <= least_cost_by_hand(shop) == conversion.cost(result.objective)
    )


@pytest.mark.parametrize("seed", range(25))
def test_every_tool_works_on_any_plant(seed):
    plan = any_plan(random_plant(seed), seed)
    assert plan.cost == sum(entry.cost for entry in plan.jobs)
    assert all(why_late(plan, plan.conversion.job_index[entry.name]) for entry in plan.late_jobs)
    assert all(faults(remedy.changed_shop()) == [] for _, remedy in remedies(plan))
    for index, placed in enumerate(plan.schedule):
        for before in queue(plan, placed.machine, index)[:2]:
            try:
                assert check(plan.problem, moved(plan, index, placed.machine, before)).valid
            except Refused as refusal:
                assert "waits for it" in str(refusal)


@pytest.mark.parametrize("seed", range(25))
def test_what_has_started_stays_and_a_job_marked_done_ends_by_now(seed):
    plan = any_plan(random_plant(seed), seed)
    now = plan.finish / 3
    scenario, _ = replanned(scenario_of(plan), plan, News(now))
    conversion = build_problem(scenario.shop, scenario.progress)
    assert (conversion.notes, conversion.started) == (
        (),
        {row.index for row in plan.steps if row.start < now},
    )
    assert verify(Plan(scenario.shop, plan.operations, scenario.progress)).cost == plan.cost

    names = tuple(entry.name for entry in plan.jobs[:2])
    scenario, _ = replanned(scenario_of(plan), plan, News(now, done=names))
    conversion = build_problem(scenario.shop, scenario.progress)
    ends = conversion.problem.finishes([placed.end for placed in dispatch(conversion.problem)])
    assert all(
        conversion.time(ends[conversion.job_index[n]]) <= now for n in names if n in conversion.job_index
    )


@pytest.mark.parametrize("seed", range(25))
def test_a_jobs_delays_and_the_work_that_holds_it_up_add_up_to_its_finish(seed):
    plan = any_plan(random_plant(seed), seed)
    for number, stages in enumerate(plan.problem.stages_of):
        last = [max((plan.steps[i] for i in stage), key=lambda row: row.end + row.wait) for stage in stages]
        delays = plan.conversion.time(sum(delay.ticks for delay in lateness_of(plan).waits(number)))
        assert delays + sum(row.work for row in last) == plan.jobs[number].end


def test_why_late_names_the_wait_and_the_job_waited_for():
    plan = best_plan(shop_of(DRYING, job("b", 2, replace(step(N=1), after=("a",)))))
    assert "with 5 hours of waits in its route, its earliest finish is 8" in why_late(plan, 0)
    assert "it comes after job a, and its earliest finish is 9" in why_late(plan, 1)


def test_a_promise_counts_the_last_wait():
    plan = best_plan(shop_of(job("a", 9, replace(step(M=2), wait=Fraction(5)))))
    assert earliest_promise(plan, job_like(plan.shop.jobs[0], "new", Fraction(1)), brute_force, 1).finish == 7
