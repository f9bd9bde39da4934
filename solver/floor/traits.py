"""What a priority rule may weigh in placing a step on a machine's list. Times are in mean steps."""

from typing import NamedTuple

import numpy as np

from solver.floor.simulator import Lists, Simulator
from solver.floor.tables import FloorTables
from solver.kernels.jit import Floats

_BEYOND_THE_PLAN = 1.5  # a due date further out than so many times the draft's length says nothing more
_LIGHTEST = 0.05  # of the mean weight; a lighter job counts as that


class Trait(NamedTuple):
    values: Floats  # by entry
    weight: float  # of one standard deviation, where tuning starts; fitted to generated plants


class _Outlook(NamedTuple):
    """What lies ahead of a step, on the way to the date that presses most."""

    due: float
    work: float
    steps: int
    weight: float


class Traits:
    """Some come from watching the floor work in due-date order, which shows where the queues are."""

    def __init__(self, simulator: Simulator, due_date_order: Lists, factors: Floats) -> None:
        tables = self._tables = simulator.tables
        step_of, job = tables.step_of, tables.job_of
        length = tables.shortest / tables.mean_step * tables.open
        due, work, steps, weight = np.array(_outlooks(tables, length), dtype=float).T
        ease = weight.mean() / np.maximum(weight, _LIGHTEST * weight.mean()) if weight.any() else weight
        queue, price, lateness = self._watch(simulator, due_date_order, factors, length)
        burden = price * length  # the waiting that it causes others
        burden_ahead = self._ahead(burden)
        size = np.log((np.bincount(job, burden)[job] * ease) + 0.01 * burden_ahead.mean() + 1e-9)
        by_step = [
            Trait(work, -9),
            Trait(steps, -5),
            Trait(self._ahead(queue), 2),
            Trait(tables.layout.operations["release"] / tables.mean_step - due, -2),
            Trait(length, 3),
            Trait(np.log(length + 0.05), 3.5),
            Trait(ease, 1),
            Trait(length * ease, 3),
            Trait(work * ease, 3),
            Trait(burden * ease, -3),
            Trait(burden_ahead - burden, -3),
            Trait(burden_ahead * ease, 0),
            Trait(np.square(burden_ahead * ease), 2.5),
            Trait(lateness[job], -4),
            Trait(lateness[job] * (size - size.mean()), 0),
        ]
        self.due = due[step_of]
        self.time_lost = (tables.durations - tables.shortest[step_of]) / tables.mean_step  # on this machine
        self.all = [
            *(Trait(values[step_of], weight) for values, weight in by_step),
            Trait(self.time_lost, 0.5),
            Trait(1.0 * (self.time_lost > 0), 3),
            Trait(1.0 * ~tables.planned, 0.5),
        ]

    def _watch(
        self, simulator: Simulator, lists: Lists, factors: Floats, length: Floats
    ) -> tuple[Floats, Floats, Floats]:
        """The waiting at each step's machines, per step and per unit of work; and each job's lateness."""
        tables, stations = self._tables, len(self._tables.layout.stations)
        waited, served, worked = np.zeros((3, stations))
        lateness = np.zeros(len(simulator.weights))
        for scenario in factors:
            finishes, visits = simulator.finishes(*lists, scenario[None])[0], simulator.visits
            counted = tables.open & (visits["begun"] == 1)
            at = tables.station_of[visits["entry"][counted]]
            waited += (
                np.bincount(at, (visits["start"] - visits["ready"])[counted], stations) / tables.mean_step
            )
            served += np.bincount(at, minlength=stations)
            worked += np.bincount(at, length[counted], stations)
            lateness += (finishes - simulator.costs_from) * (simulator.weights > 0)

        def by_step(by_station: Floats) -> Floats:
            return np.bincount(tables.step_of, by_station[tables.station_of]) / np.bincount(tables.step_of)

        return (
            by_step(waited / np.maximum(1, served)),
            by_step(waited / np.maximum(1, worked)),
            lateness.clip(0) / len(factors) / tables.mean_step,
        )

    def _ahead(self, values: Floats) -> Floats:
        """Each step's value with those of its job's later steps."""
        job = self._tables.job_of
        return (np.bincount(job, values).cumsum()[job] - values.cumsum() + values).clip(0)


def _outlooks(tables: FloorTables, length: Floats) -> list[_Outlook]:
    problem, mean_step = tables.problem, float(tables.mean_step / tables.scale)
    last = int(_BEYOND_THE_PLAN * max(problem.finishes_in(tables.draft)))
    heaviest = float(max(job.weight for job in problem.jobs))
    found: dict[int, _Outlook] = {}
    for index in reversed(problem.topological_order):
        step, job = problem.steps[index], problem.jobs[problem.steps[index].job]
        if step.pinned_start is not None:
            found[index] = _Outlook(step.pinned_start / mean_step, 0, 0, heaviest)
            continue
        due = min(problem.cost_from(step.job) if job.weight else last, last)
        due = max(due if job.deadline is None else min(due, job.deadline), job.release, tables.now)
        ahead = [_Outlook(due / mean_step, 0, 0, float(job.weight) if job.deadline is None else heaviest)]
        ahead += [found[after] for after in problem.successors[index]]
        date, work, steps, _ = min(ahead, key=lambda other: other.due - other.work)
        work += float(length[index]) + problem.lag_after[index] / mean_step
        found[index] = _Outlook(date, work, steps + 1, max(other.weight for other in ahead))
    return [found[index] for index in range(len(problem.steps))]
