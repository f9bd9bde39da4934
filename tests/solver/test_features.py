"""A rule that a method has never heard of leads to no proof."""

from dataclasses import dataclass, fields, replace
from enum import Enum
from functools import cached_property
from random import Random
from typing import NamedTuple

import pytest

from solver import problem as problem_module
from solver import supports
from solver.bounds.rounding import too_many_digits
from solver.checker import check
from solver.construct.obstacles import survey
from solver.construct.timing import finish_alone, place_in_order
from solver.features import Feature
from solver.ilp.horizon import fit_horizon
from solver.ilp.lp_file import lp_fits
from solver.ilp.whole import solve_whole
from solver.problem import Arc, Calendar, Job, Machine, Mode, Need, Problem, Step
from solver.result import Options, Status
from solver.runtime.messages import Anchor
from solver.solve import solve
from tests.solver.brute_force import least_cost
from tests.solver.problems import seeds, shop, start_run, with_job, with_rules, with_step
from tests.solver.test_rules import CASES, TWO, on, pinned
from tests.solver.test_solve import busy_shop


class WithLoads(Problem):
    """Has a feature that no method lists."""

    @cached_property
    def features(self):
        return Problem.features.func(self) | {"loads"}


def with_loads(problem):
    return WithLoads(*(getattr(problem, field.name) for field in fields(problem)))


@pytest.mark.parametrize(
    ("problem", "features"),
    [
        (TWO, ""),
        (with_step(with_job(TWO, 0, release=-1, family=2), 0, not_before=-1, beside=True), ""),
        (on(changeovers={(0, 1): 0}), ""),
        (CASES["release"][0], "RELEASES"),
        (with_step(TWO, 1, not_before=1), "RELEASES"),
        (CASES["shifts"][0], "SHIFTS"),
        (CASES["pause"][0], "PAUSES"),
        (CASES["stop"][0], "STOPS"),
        (CASES["changeover"][0], "CHANGEOVERS"),
        (pinned(TWO, 0, None), "PINNED_STARTS"),
        (with_step(TWO, 0, pinned_machine=0), "PINNED_MACHINES"),
        (CASES["steps"][0], "ROUTES"),
        (CASES["machine units"][0], "MACHINE_UNITS"),
        (CASES["no machine"][0], "NO_MACHINE NEEDS"),
        (CASES["horizon"][0], "HORIZON"),
        (with_job(TWO, 0, deadline=0), "DEADLINES"),
        (with_step(TWO, 0, wait=1), "WAITS"),
        (with_step(TWO, 0, after=(1,)), "LINKS"),
        (with_step(TWO, 0, wait=-1), "WAITS UNEVEN_LAGS"),
    ],
)
def test_a_problem_lists_what_it_uses(problem, features):
    assert problem.features == {Feature.TARDINESS, *(Feature[name] for name in features.split())}


@pytest.mark.parametrize("kind", [Problem, Job, Step, Machine, Calendar, Mode, Need])
def test_a_field_without_a_feature_is_an_error_even_while_unused(monkeypatch, kind):
    if issubclass(kind, tuple):
        grown = NamedTuple(kind.__name__, [*kind.__annotations__.items(), ("size", int)])
    else:
        grown = dataclass(frozen=True)(
            type(kind.__name__, (kind,), {"__annotations__": {"size": int}, "size": 1})
        )
    monkeypatch.setattr(problem_module, kind.__name__, grown)
    with pytest.raises(NotImplementedError, match=rf"{kind.__name__}\.size has no feature"):
        solve(replace(TWO))


def test_so_is_an_objective_without_one():
    with pytest.raises(KeyError, match="MAKESPAN"):
        solve(replace(TWO, objective=Enum("Objective", "MAKESPAN").MAKESPAN))


def test_arcs_hold_stages_waits_and_links():
    mode = (Mode(0, 2),)
    route = Step(0, mode, wait=1), Step(0, mode, wait=5), Step(0, (Mode(0, 9),), beside=True)
    problem = Problem((Job(0),) * 2, (*route, Step(1, mode, after=(0, 0), wait=3)), (Machine(),))
    assert problem.arcs_into == ((), (Arc(0, 1, 1),), (Arc(0, 2, 1),), (Arc(1, 3, 5), Arc(2, 3, 0)))
    assert problem.finish_arcs == ((Arc(1, 4, 5), Arc(2, 4, 0)), (Arc(3, 5, 3),))
    assert (problem.lag_after, problem.tails) == ((1, 5, 0, 3), (10, 5, 0, 3))


def test_lags_that_differ_by_arc_are_kept_from_the_kernels():
    problem = with_step(TWO, 1, after=(0,))
    vars(problem)["arcs_into"] = ((), (Arc(0, 1, 4),))
    assert place_in_order(problem, [0, 1], [0, 0])[1].start == 6
    assert not problem.features <= supports.GRAPH_SEARCH


def without(problem, feature):
    of_jobs = {Feature.DEADLINES: {"deadline": None}, Feature.RELEASES: {"release": 0}}
    of_steps = {
        Feature.RELEASES: {"not_before": 0},
        Feature.PINNED_MACHINES: {"pinned_machine": None},
        Feature.PINNED_STARTS: {"pinned_start": None},
        Feature.NEEDS: {"needs": ()},
        Feature.WAITS: {"wait": 0},
        Feature.LINKS: {"after": ()},
    }
    of_machines = {Feature.CHANGEOVERS: {"changeovers": {}}}
    return replace(
        problem,
        jobs=tuple(replace(job, **of_jobs.get(feature, {})) for job in problem.jobs),
        steps=tuple(replace(step, **of_steps.get(feature, {})) for step in problem.steps),
        machines=tuple(replace(machine, **of_machines.get(feature, {})) for machine in problem.machines),
        horizon=None if feature is Feature.HORIZON else problem.horizon,
    )


def test_a_restriction_only_removes_plans():
    tried = set()
    for seed in seeds(150):
        problem = with_rules(Random(seed), 3)
        if (optimum := least_cost(problem)) is not None:
            for feature in problem.features & supports.RESTRICTIONS:
                relaxed = without(problem, feature)
                assert feature not in relaxed.features and least_cost(relaxed) <= optimum, (seed, feature)
                tried.add(feature)
    assert tried == supports.RESTRICTIONS


@pytest.mark.parametrize(
    "method", ["dual", "slots", "intervals", "program", "horizon", "ties", "near a plan"]
)
def test_a_method_keeps_out_of_a_problem_with_an_unknown_feature(compiled, method):
    from solver.bounds.interval_prices import raise_by_intervals
    from solver.bounds.lagrangian import Lagrangian
    from solver.bounds.slot_prices import raise_by_prices
    from solver.search.stay_close import stay_close
    from solver.search.ties import break_ties

    known = replace(busy_shop(8, machines=1, longest=4), horizon=5 if method == "horizon" else None)
    backwards = place_in_order(known, range(8)[::-1], [0] * 8)
    use = {
        "dual": lambda run: Lagrangian(run, run.best).solve_dual(0.01),
        "slots": lambda run: raise_by_prices(run, run.best, 0.01),
        "intervals": lambda run: raise_by_intervals(run, run.best, 0.01),
        "program": lambda run: solve_whole(run, 10),
        "horizon": lambda run: fit_horizon(run, 10),
        "ties": break_ties,
        "near a plan": lambda run: stay_close(run, Anchor(backwards, 10**6)),
    }[method]
    runs = start_run(known, 0.1), start_run(with_loads(known), 0.1)
    for run in runs:
        use(run)
    assert runs[0].sent and not runs[1].sent and runs[1].bound == 0


def test_nothing_is_said_of_a_job_alone_and_no_model_is_written():
    late = with_job(TWO, 0, deadline=1)
    assert (finish_alone(late, 0), bool(survey(late)[0]), lp_fits(TWO)) == (2, True, True)
    late = with_loads(late)
    assert (finish_alone(late, 0), bool(survey(late)[0]), lp_fits(with_loads(TWO))) == (0, False, False)


@pytest.mark.parametrize(
    ("problem", "options"),
    [
        (busy_shop(5), Options(600)),
        (busy_shop(30), Options(work_limit=40)),
        (with_step(CASES["steps"][0], 1, wait=9), Options(600)),
        (CASES["stop"][0], Options(600, method="ilp")),
    ],
    ids=["subsets", "queues", "graph", "ilp"],
)
def test_a_solve_gives_a_checked_plan_and_no_bound(compiled, problem, options):
    result = solve(with_loads(problem), options)
    assert (result.status, result.lower_bound) == (Status.FEASIBLE, 0)
    assert check(problem, result.schedule).valid
    (note,) = result.notes
    assert f"The method {options.method} cannot plan" in note


def test_no_bound_comes_from_a_rounded_copy(compiled):
    huge = with_loads(shop([[10**20], [10**20]], dues=[0, 0]))
    result = solve(huge, Options(work_limit=1))
    assert too_many_digits(huge) and result.lower_bound == 0 and "too many digits" in result.notes[0]


@pytest.mark.parametrize("method", ["auto", "ilp"])
@pytest.mark.parametrize("problem", [pinned(TWO, 0, 1), replace(TWO, horizon=4)], ids=["pins", "horizon"])
def test_no_plan_is_not_called_impossible(compiled, problem, method):
    result = solve(with_loads(problem), Options(600, method=method))
    assert (result.status, result.fitting_horizon_proven) == (Status.UNKNOWN, False)
