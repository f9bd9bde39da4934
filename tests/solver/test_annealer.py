import time
from types import SimpleNamespace

from solver.runtime.messages import Task
from solver.runtime.run import Run
from solver.search.annealer import ENDLESS, Annealer
from tests.solver.problems import shop


def test_slices_stay_short_where_the_monotonic_clock_is_as_coarse_as_on_windows(monkeypatch):
    slices = []
    clocks = SimpleNamespace(
        perf_counter=lambda: sum(slices), monotonic=lambda: sum(slices) // 0.0156 * 0.0156, time=time.time
    )
    monkeypatch.setattr("solver.runtime.run.time", clocks)
    search = SimpleNamespace(hot=2, cold=1, seconds_per_move=1e-6, score=(0, 1))
    search.stiffen = search.best_schedule = lambda: None
    search.anneal = lambda _, moves: slices.append(moves * 1e-6)
    run = Run(Task("search", shop([[1]], dues=[0]), [1], None, 0, 0.25, time.time() + 60), print)
    Annealer(run, search, offers=False).round(ENDLESS, 1.0, 0.25)
    assert 0.005 < max(slices) < 0.011
