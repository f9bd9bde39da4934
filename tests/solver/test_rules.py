"""Each rule alone, with an optimum that can be argued, by both methods."""

from dataclasses import replace

import pytest

from solver.problem import START, Calendar, Job, Machine, Mode, Need, Objective, Problem, Step
from solver.result import Cause, Obstacle, Options, Status
from solver.solve import solve
from tests.solver.brute_force import least_cost
from tests.solver.problems import shop, with_job, with_step

TWO = shop([[2], [3]], dues=[2, 5])  # in this order both are just on time
OPERATOR = (Need(0, 1),)


def on(problem=TWO, **machine):
    return replace(problem, machines=(Machine(**machine),))


def in_families(changeovers):
    return on(with_job(with_job(TWO, 0, family=0), 1, family=1), changeovers=changeovers)


def needing(problem, units):
    return replace(
        problem, steps=tuple(replace(s, needs=OPERATOR) for s in problem.steps), resources=(units,)
    )


CASES = {
    # A at 1-3 and B at 3-6 are each 1 late. B first makes A 3 late.
    "release": (with_job(TWO, 0, release=1), 2),
    # Open 0-3 and 10-13: B pauses and ends at 12, 7 late. B first makes A 10 late.
    "shifts": (on(calendar=Calendar(10, ((0, 3),))), 7),
    # B works 2-3, waits, and ends at 6.
    "pause": (on(calendar=Calendar(pauses=((3, 4),))), 1),
    # B may not span the stop, so it runs 4-7. B first makes A 4 late.
    "stop": (on(calendar=Calendar(stops=((3, 4),))), 2),
    # A then B leaves B 9 late. B then A needs no changeover and leaves A 3 late.
    "changeover": (in_families({(0, 1): 9}), 3),
    # Setting up for A makes both 1 late. B first makes A 3 late.
    "first changeover": (in_families({(START, 0): 1}), 2),
    # A cannot end before B's pin at 1, so it runs 4-6.
    "pinned start": (with_step(TWO, 1, pinned_start=1), 4),
    # The pin keeps the job from the machine on which it would be on time.
    "pinned machine": (with_step(shop([[1, 4]], dues=[1]), 0, pinned_machine=1), 3),
    # The second step waits for the first although its machine is free: 2 + 3 is 2 late.
    "steps": (Problem((Job(3),), (Step(0, (Mode(0, 2),)), Step(0, (Mode(1, 3),))), (Machine(),) * 2), 2),
    # Two machines but one operator: one job waits for the other.
    "needs": (needing(shop([[2, 0], [0, 2]], dues=[2, 2]), ((0, 1),)), 2),
    # The operator is away from 1 to 4, so the job runs 4-6.
    "units that vary": (needing(shop([[2]], dues=[2]), ((0, 1), (1, 0), (4, 1))), 4),
    # Two of the three run side by side; the third waits.
    "machine units": (on(shop([[2]] * 3, dues=[2] * 3), units=((0, 2),)), 2),
    # Both need only the operator; the lighter one waits 2.
    "no machine": (
        needing(
            Problem((Job(2, 5), Job(2)), tuple(Step(j, (Mode(None, 2),)) for j in (0, 1)), ()), ((0, 1),)
        ),
        2,
    ),
    # Heavy B first: 4 * 3 + 5. A first would be 2 + 4 * 5.
    "completion": (replace(with_job(TWO, 1, weight=4), objective=Objective.COMPLETION), 17),
    # Sharing the fast machine costs 1 but ends at 6, so one job takes the slow one and is 2 late.
    "horizon": (shop([[3, 0], [3, 5]], dues=[5, 3], horizon=5), 2),
}


@pytest.mark.slow
@pytest.mark.parametrize("method", ["auto", "ilp"])
@pytest.mark.parametrize("rule", CASES)
def test_a_rule_alone(compiled, rule, method):
    problem, optimum = CASES[rule]
    result = solve(problem, Options(60, method=method))
    assert (result.status, result.objective, least_cost(problem)) == (Status.OPTIMAL, optimum, optimum)


def pinned(problem, *starts):
    return replace(
        problem, steps=tuple(replace(s, pinned_start=t) for s, t in zip(problem.steps, starts, strict=True))
    )


@pytest.mark.parametrize(
    ("problem", "cause"),
    [
        (pinned(TWO, 0, 1), Cause(Obstacle.PINS_CLASH, (0, 1), machine=0, time=1)),
        (pinned(in_families({(0, 1): 9}), 0, 4), Cause(Obstacle.PINS_CLASH, (0, 1), machine=0, time=4)),
        (with_job(pinned(TWO, 0, None), 0, release=2), Cause(Obstacle.PIN_TOO_EARLY, (0,), time=2)),
        (
            on(pinned(TWO, 1, None), calendar=Calendar(stops=((2, 3),))),
            Cause(Obstacle.PIN_IN_CLOSED_TIME, (0,), machine=0, time=1),
        ),
        (on(units=((0, 1), (2, 0))), Cause(Obstacle.NO_OPEN_WINDOW, (1,), machine=0)),
        (
            with_step(needing(TWO, ((0, 2),)), 1, needs=(Need(0, 3),)),
            Cause(Obstacle.TOO_FEW_UNITS, (1,), resource=0, needed=3, available=2),
        ),
        (with_step(TWO, 0, modes=()), Cause(Obstacle.NO_MACHINE, (0,))),
        # Each fits before the machine goes for good, but not both.
        (on(units=((0, 1), (4, 0))), Cause(Obstacle.RULES_TOGETHER)),
    ],
)
def test_the_cause_of_no_plan_is_named(compiled, problem, cause):
    result = solve(problem, Options(60))
    assert (result.status, result.causes) == (Status.INFEASIBLE, (cause,))


@pytest.mark.parametrize("method", ["auto", "ilp"])
def test_a_short_horizon_brings_the_shortest_that_fits(compiled, method):
    result = solve(replace(CASES["stop"][0], horizon=4), Options(60, method=method))
    # B fills 0-3 before the stop and A runs 4-6.
    assert (result.status, result.fitting_horizon, result.fitting_horizon_proven) == (
        Status.INFEASIBLE,
        6,
        True,
    )
