"""What to expect of work lists."""

import math

import numpy as np

from solver.floor.simulator import Lists, Simulator
from solver.floor.tables import FloorTables
from solver.kernels.floor import UNLISTED
from solver.kernels.jit import Ints
from solver.work_lists import Entry, Forecast, JobForecast, WorkLists

_SAFE = 0.9  # the share of scenarios in which a safe finish holds


def forecast(simulator: Simulator, finishes: Ints) -> Forecast:
    """From the jobs' finishes in each scenario."""
    tables, count = simulator.tables, len(finishes)
    lateness = np.maximum(0, finishes - tables.fine(job.due for job in tables.problem.jobs))
    ordered = np.sort(finishes, axis=0)
    likely, safe = (
        [finish / tables.scale for finish in ordered[math.ceil(share * count) - 1].tolist()]
        for share in (0.5, _SAFE)
    )
    return Forecast(
        float(simulator.costs(finishes).sum() / count / tables.scale),
        float((lateness @ simulator.weights).sum() / count / tables.scale),
        tuple(map(JobForecast, (lateness == 0).mean(axis=0).tolist(), likely, safe)),
    )


def work_lists(tables: FloorTables, lists: Lists) -> WorkLists:
    """In the problem's terms."""
    found: list[list[Entry]] = [[] for _ in tables.problem.machines]
    order = np.argsort(lists.keys, kind="stable")
    order = order[((lists.keys != UNLISTED) & (tables.station_of > 0) & tables.open[tables.step_of])[order]]
    columns = (
        tables.station_of[order].tolist(),
        tables.step_of[order].tolist(),
        tables.coarse(lists.holds[order]),
    )
    for station, step, hold in zip(*columns, strict=True):
        pin = tables.problem.steps[step].pinned_start
        found[station - 1].append(Entry(step, pin if pin is not None else hold or None))
    return tuple(map(tuple, found))
