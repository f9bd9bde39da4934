"""The solve as its callers see it: limits, stopping, crashes and repeatability."""

import os
import queue
import signal
import sys
import threading
import time
from dataclasses import replace
from random import Random
from types import SimpleNamespace

import mip
import pytest

from benchmarks.plants import plant_with
from solver import solve as solve_module
from solver.checker import check
from solver.construct.dispatch import dispatch
from solver.construct.moves import moved_steps
from solver.construct.timing import place_in_order, shifted_left
from solver.ilp.lp_file import TooLarge, lp_fits, lp_text
from solver.problem import Placement
from solver.result import Options, Status
from solver.runtime.messages import Bound, Found
from solver.runtime.tally import Tally
from solver.solve import Solving, solve
from solver.steady import Limits, steady
from tests.solver.brute_force import least_cost
from tests.solver.problems import shop, with_rules
from tests.solver.test_rules import CASES, TWO

pytestmark = pytest.mark.slow


def busy_shop(jobs, machines=4, longest=60, tick=1):
    random = Random(jobs)
    times = [[random.randint(tick, longest * tick) for _ in range(machines)] for _ in range(jobs)]
    dues = [random.randint(0, tick * jobs * longest // machines // 6) for _ in times]
    return shop(times, dues, [random.randint(1, 9) for _ in times])


@pytest.fixture
def children(monkeypatch):
    started = []

    class Watched(solve_module.Child):
        def __init__(self, *arguments):
            super().__init__(*arguments)
            started.append(self.process)

    monkeypatch.setattr(solve_module, "Child", Watched)
    yield started
    assert started and all(process.poll() is not None for process in started)


def under_way(problem, **options):
    planned = threading.Event()
    solving = Solving(problem, Options(**options), lambda result: result.schedule and planned.set())
    assert planned.wait(60)
    return solving


@pytest.mark.parametrize("method", ["auto", "ilp"])
@pytest.mark.crashes
def test_a_killed_solver_leaves_the_best_plan(children, method):
    problem = busy_shop(70)
    solving = under_way(problem, time_limit=600, method=method)
    for process in children:
        process.kill()
    result = solving.wait()
    assert result.status is Status.FEASIBLE and check(problem, result.schedule).valid
    assert any("stopped unexpectedly" in note for note in result.notes)


@pytest.mark.crashes
def test_a_task_that_there_is_no_memory_to_send_leaves_the_best_plan(children, log, monkeypatch):
    monkeypatch.setattr("host.processes.pickle.dumps", lambda _: bytes(2**62))
    result = solve(busy_shop(70), Options(work_limit=20))
    assert result.status is Status.FEASIBLE and "run out of memory. Close other" in result.notes[0]


@pytest.mark.skipif(sys.platform == "win32", reason="needs SIGSTOP")
def test_the_limit_holds_for_a_solver_that_hangs(children):
    solving = under_way(busy_shop(300), time_limit=2)
    for process in children:
        if process.poll() is None:
            os.kill(process.pid, signal.SIGSTOP)
    assert solving.wait().status is Status.FEASIBLE


@pytest.mark.skipif(sys.platform == "win32", reason="needs SIGSTOP")
def test_the_solve_ends_when_its_clock_reaches_the_limit_and_not_before(children, monkeypatch):
    now, heard = [0.0], queue.Queue()
    monkeypatch.setattr(solve_module, "time", SimpleNamespace(perf_counter=lambda: now[0], time=time.time))
    solving = Solving(busy_shop(300), Options(3600), heard.put)
    while heard.get(timeout=60).schedule is None:
        pass
    for process in children:
        os.kill(process.pid, signal.SIGSTOP)
    now[0] = 3599.9
    for _ in range(3):  # each report is one more look at the clock
        while heard.get(timeout=60).seconds < now[0]:
            pass
    assert not solving.ends_within(0)
    now[0] = 3600.0
    assert solving.ends_within(60) and solving.wait().seconds == 3600


def test_stop_keeps_the_best_plan(children):
    solving = under_way(busy_shop(400), time_limit=3600)
    first = solving.result.objective
    solving.stop()
    assert solving.wait().objective <= first


def test_a_proof_ends_the_run_and_progress_closes_in(compiled, children):
    problem, seen = busy_shop(30), []
    result = solve(problem, Options(3600), seen.append)
    plans = [step for step in seen if step.schedule]
    assert result.status is Status.OPTIMAL and result.schedule == shifted_left(problem, result.schedule)
    assert [step.objective for step in plans] == sorted((step.objective for step in plans), reverse=True)
    assert [step.lower_bound for step in plans] == sorted(step.lower_bound for step in plans)
    assert plans[0].lower_bound < result.objective < plans[0].objective


@pytest.mark.parametrize("problem", [busy_shop(150), with_rules(Random(3), 40, ("steps", "needs", "shifts"))])
def test_a_run_limited_by_work_repeats(compiled, problem):
    first, again = (solve(problem, Options(seed=7, work_limit=20)) for _ in range(2))
    assert replace(first, seconds=0) == replace(again, seconds=0)
    assert first.objective < check(problem, dispatch(problem)).objective


def test_a_starting_plan_gives_way_only_to_a_better_one(compiled):
    relaxed = shop([[1, 1]] * 3, dues=[9] * 3)
    start = place_in_order(relaxed, [2, 0, 1], [1, 1, 1])
    assert solve(relaxed, Options(start=start)).schedule == start
    assert solve(TWO, Options(start=place_in_order(TWO, [1, 0], [0, 0]))).objective == 0


def test_an_overloaded_plant_gets_a_bound_though_each_job_alone_is_on_time(compiled):
    problem = plant_with("waits", 90, 0)
    alone = problem.finishes(Tally(problem).earliest_ends)
    jobs = tuple(
        replace(job, release=0, due=max(8 * 1440, end - job.release + 4 * 1440))
        for job, end in zip(problem.jobs, alone, strict=True)
    )
    problem = replace(problem, jobs=jobs)
    assert sum(problem.job_costs(Tally(problem).earliest_ends)) == 0
    result = solve(problem, Options(work_limit=80))
    assert 0.1 * result.objective < result.lower_bound < result.objective


def test_a_model_too_large_is_not_attempted():
    problem = busy_shop(400, longest=5000)
    result = solve(problem, Options(600, method="ilp"))
    assert result.status is Status.FEASIBLE and "too large" in result.notes[0]
    assert not lp_fits(problem)
    with pytest.raises(TooLarge):
        lp_text(problem)


@pytest.mark.parametrize("rule", CASES)
def test_the_lp_file_has_the_same_optimum(tmp_path, rule):
    problem, optimum = CASES[rule]
    (tmp_path / "model.lp").write_text(lp_text(problem))
    model = mip.Model(solver_name=mip.CBC)
    model.verbose = 0
    model.read(str(tmp_path / "model.lp"))
    assert model.optimize() is mip.OptimizationStatus.OPTIMAL and round(model.objective_value) == optimum


def test_fine_ticks_are_planned_exactly_and_still_get_a_bound(compiled):
    problem = busy_shop(25, tick=10**7)
    result = solve(problem, Options(work_limit=200))
    assert check(problem, result.schedule).objective == result.objective
    assert 0.95 * result.objective < result.lower_bound <= result.objective


@pytest.mark.parametrize(("tick", "weight"), [(10**12, 10**9), (10**20, 1), (1, 10**80)])
def test_huge_values_do_not_overflow(compiled, tick, weight):
    small = busy_shop(5, machines=2, longest=4)
    times = [[mode.duration * tick for mode in step.modes] for step in small.steps]
    huge = shop(times, [job.due * tick for job in small.jobs], [job.weight * weight for job in small.jobs])
    result = solve(huge, Options(work_limit=10))
    assert 0.5 * result.objective < result.lower_bound <= result.objective
    assert result.objective == least_cost(small) * tick * weight and not result.notes


def test_without_numba_it_still_plans_and_says_so(monkeypatch):
    monkeypatch.setenv("DUEWISE_UNCOMPILED", "1")
    monkeypatch.setattr(solve_module, "engine_state", lambda: "unavailable")
    problem = busy_shop(150)
    result = solve(problem, Options(work_limit=1))
    assert result.objective < check(problem, dispatch(problem)).objective
    assert ["not available" in note for note in result.notes] == [True]


@pytest.mark.crashes
def test_nothing_untrue_gets_into_a_result(log):
    tally = Tally(TWO)
    tally.take(Found((Placement(0, 3, 5), Placement(0, 0, 3))))
    tally.take(Found((Placement(0, 0, 2), Placement(0, 0, 3))))  # cheaper, but the two overlap
    tally.take(Bound(10**300))
    result = tally.result(0)
    assert (result.status, result.objective, result.lower_bound) == (Status.FEASIBLE, 3, 0)
    tally.result(0)
    assert log.read_text().count("lay above a checked plan") == 1


def test_steady_moves_least_within_the_cost(compiled):
    # Two urgent jobs wait at the ends of two queues. Each is on time only if it passes the others.
    problem = shop([[2, 0], [2, 0], [2, 0], [0, 2], [0, 2], [0, 2]], dues=[20, 20, 2] * 2)
    machines = [0, 0, 0, 1, 1, 1]
    previous = place_in_order(problem, range(6), machines)
    shuffled = place_in_order(problem, [5, 2, 1, 0, 4, 3], machines)

    def moves(allowed_cost):
        plan = steady(problem, shuffled, previous, allowed_cost, seconds=5)
        assert check(problem, plan).valid and check(problem, plan).objective <= allowed_cost
        return len(moved_steps(problem, previous, plan))

    assert [moves(0), moves(4), moves(8)] == [2, 1, 0]


def with_changeovers(problem):
    """CBC is then the first thing that the proving process tries."""
    jobs = tuple(replace(job, family=number % 2) for number, job in enumerate(problem.jobs))
    machines = tuple(replace(machine, changeovers={(0, 1): 1, (1, 0): 2}) for machine in problem.machines)
    return replace(problem, jobs=jobs, machines=machines)


@pytest.mark.parametrize(
    ("trouble", "said", "logged"),
    [
        ("missing", "CBC could not be loaded", "no-such-library"),
        ("crash", "CBC stopped unexpectedly", "mip.py"),
    ],
)
@pytest.mark.crashes
def test_without_cbc_the_other_bounds_still_run(compiled, log, monkeypatch, tmp_path, trouble, said, logged):
    if trouble == "missing":
        monkeypatch.setenv("PMIP_CBC_LIBRARY", str(tmp_path / "no-such-library"))
    else:
        (tmp_path / "mip.py").write_text("import os; os.abort()")
        monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    problem = with_changeovers(busy_shop(16, machines=2, longest=4))
    result = solve(problem, Options(work_limit=40))
    assert result.lower_bound > sum(problem.job_costs(Tally(problem).earliest_ends))
    (note,) = result.notes
    assert said in note and str(log) in note and logged in log.read_text()


@pytest.mark.crashes
def test_a_crash_is_logged_with_its_traceback(log, monkeypatch, tmp_path):
    (tmp_path / "numpy.py").write_text("raise ImportError('half installed')")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    result = solve(busy_shop(70), Options(600))
    assert result.status is Status.FEASIBLE and str(log) in result.notes[0]
    assert "ImportError: half installed" in log.read_text()


@pytest.mark.parametrize(
    ("later", "said"), [("compiling", "still being prepared"), ("failed", "duewise.log")]
)
def test_kernels_lost_during_a_solve_are_told_of(compiled, monkeypatch, later, said):
    solving = under_way(busy_shop(300), time_limit=600)
    monkeypatch.setattr(solve_module, "engine_state", lambda: later)
    solving.stop()
    assert said in solving.wait().notes[0]


def test_a_search_for_fewer_moves_is_told_the_time_that_is_really_left(monkeypatch):
    problem, told = shop([[1], [1]], dues=[1, 9]), []
    child = SimpleNamespace(tell=told.append, end=lambda: None)
    monkeypatch.setattr("solver.steady.Child", lambda *_, **__: child)
    best, earlier = (place_in_order(problem, order, [0, 0]) for order in ([0, 1], [1, 0]))
    assert steady(problem, best, earlier, 0, 3600, Limits(stopped=lambda: bool(told), within=600)) == best
    assert 0 < told[0].anchor.within < 600
