"""Shops with too many modes to look at each. The limit is lowered here, so that small ones count."""

from dataclasses import replace
from fractions import Fraction
from random import Random

import pytest

from sheets.reading import File
from sheets.reading.pipeline import read
from shop.conversion import convert
from shop.model import MachineEntry, Shop, ShopJob, ShopStep
from solver.checker import check
from solver.construct.dispatch import dispatch
from solver.construct.timing import ScheduleBuilder
from solver.problem import Calendar, Machine
from solver.result import Options
from solver.solve import solve
from tests.solver.brute_force import least_cost
from tests.solver.problems import shop

MACHINES = tuple(f"M{number}" for number in range(50))


def identical(jobs=300):
    random = Random(1)
    times = [[random.randint(1, 30)] * len(MACHINES) for _ in range(jobs)]
    return shop(times, [random.randint(0, 60) for _ in times], [random.randint(1, 9) for _ in times])


@pytest.fixture
def vast(monkeypatch):
    monkeypatch.setattr("solver.problem.MOST_MODES", 0)


@pytest.mark.parametrize("typed_as", ["a count", "a group", "columns"])
def test_steps_that_are_alike_share_their_modes(typed_as):
    def job(number):
        times = dict.fromkeys(["All"] if typed_as == "a group" else MACHINES, Fraction(1 + number % 2))
        return ShopJob(f"J{number}", (ShopStep(times=times),), Fraction(9))

    entries = tuple(MachineEntry(name, "All") for name in MACHINES if typed_as == "a group")
    typed = Shop(MACHINES, tuple(map(job, range(4))), machine_entries=entries)
    if typed_as == "a count":
        text = b"Number of machines: 50\nJob,Duration,Due date\na,1,9\nb,2,9\nc,1,9\nd,2,9"
        typed = read([File("jobs.csv", text)]).shop
        assert typed.jobs[0].steps[0].times is typed.jobs[2].steps[0].times
    a, b, c, d = (step.modes for step in convert(typed).problem.steps)
    assert a is c and b is d
    assert (a, b) == tuple(tuple((machine, time) for machine in range(50)) for time in (1, 2))


def test_the_first_plan_tries_few_machines_and_is_as_good(monkeypatch):
    def with_ten_down():
        problem = identical()
        return replace(problem, machines=(Machine(Calendar(stops=((0, 999),))),) * 10 + problem.machines[10:])

    thorough, tries, fit = dispatch(with_ten_down()), [], ScheduleBuilder.fit
    monkeypatch.setattr("solver.problem.MOST_MODES", 0)
    monkeypatch.setattr(ScheduleBuilder, "fit", lambda *arguments: tries.append(1) or fit(*arguments))
    problem = with_ten_down()
    assert problem.total_cost(dispatch(problem)) < 1.02 * problem.total_cost(thorough)
    assert len(tries) < 6 * len(problem.steps)  # for three rules and the shift to the left


@pytest.mark.slow
def test_the_search_still_improves_the_plan(compiled, vast):
    problem = identical()
    result = solve(problem, Options(work_limit=20))
    assert (
        check(problem, result.schedule).objective == result.objective < problem.total_cost(dispatch(problem))
    )


@pytest.mark.slow
def test_a_proof_for_the_few_machines_is_not_taken_for_one_of_the_shop(vast, monkeypatch):
    monkeypatch.setattr("solver.construct.vast.KEPT_MODES", 1)
    problem = shop([[3, 3], [3, 3], [2, 2], [2, 2], [2, 2]], dues=[6] * 5)
    result = solve(problem, Options(work_limit=20))
    assert result.lower_bound <= least_cost(problem) < result.objective
