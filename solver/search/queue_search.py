"""The search for shops whose machines are independent: sets up and reads out the queue kernels."""

import os

import numpy as np

from solver.kernels.jit import FAR, Ints, new_dice, tolerances
from solver.kernels.queue_moves import Record, anneal
from solver.kernels.queues import Queues, Timing
from solver.kernels.tables import Tables, pack
from solver.open_time import clocks
from solver.problem import Problem, Schedule
from solver.shape import has_changeovers
from solver.timing import place_in_order, start_order

P = lambda k, d: float(os.environ.get(k, d))
_OWN_MACHINE, _SAME_TIME, _DUE_DATE, _ANYWHERE = range(4)


class QueueSearch:
    seconds_per_move = 7e-8

    def __init__(self, problem: Problem, seed: int) -> None:
        self.problem, self.tables = problem, pack(problem)
        jobs, machines = len(problem.jobs), len(problem.machines)
        shortest = self.tables.duration[np.arange(jobs), self.tables.choices[:, 0]]
        weight = float(self.tables.weight.mean()) or 1.0
        scale = weight * float(shortest.mean())
        self.hot, self.cold = P("HOT", 0.5) * scale, P("COLD", 0.003) * scale
        if has_changeovers(problem):
            self.hot, self.cold = P("HOT", 4) * scale, P("COLD", 0.03) * scale
        self.shortest_round = 2000 * jobs
        self.timing = _timing(
            problem, self.tables, penalty=weight * jobs / machines, effort=P("EFF", 0.4) * weight
        )

        def by_place(kind: type) -> np.ndarray:
            return np.zeros((machines, jobs + 1), dtype=kind)

        self.queues = Queues(
            by_place(np.int64),
            np.zeros(machines, dtype=np.int64),
            by_place(np.int64),
            *(by_place(np.float64) for _ in range(4)),
            *np.zeros((2, machines)),
            *np.zeros((2, jobs), dtype=np.int64),
        )
        self.record = Record(np.zeros(2), *np.zeros((2, jobs), dtype=np.int64))
        self._spare = np.zeros((2, jobs + 1), dtype=np.int64)
        self._mix = _mix(jobs, machines, self.timing.changeovers, np.random.default_rng(abs(seed)))
        self._dice, self._tolerances = new_dice(seed), tolerances()

    @property
    def score(self) -> tuple[float, float]:
        return float(self.record.score[0]), float(self.record.score[1])

    def start_from(self, schedule: Schedule) -> None:
        queues = self.queues
        queues.length[:] = 0
        for job in start_order(schedule):
            h = schedule[job].machine
            if h is None or not self.tables.duration[job, h]:
                h = self.tables.choices[job, 0]
            queues.job[h, queues.length[h]] = job
            queues.length[h] += 1
        self.record.score[:] = 1e300

    def stiffen(self) -> bool:
        if not self.queues.overrun.any():
            return False
        self.timing = self.timing._replace(penalty=min(1e100, 2 * self.timing.penalty))
        return True

    def anneal(self, temperature: float, moves: int) -> int:
        arrays = self.queues, self.record, self._spare, self._mix, self._dice
        return anneal(self.tables, self.timing, *arrays, self._tolerances * temperature, moves)

    def best_schedule(self) -> Schedule | None:
        order = np.argsort(self.record.place_of, kind="stable")
        return place_in_order(self.problem, order.tolist(), self.record.machine_of.tolist())


def _timing(problem: Problem, tables: Tables, penalty: float, effort: float) -> Timing:
    waits = bool(
        tables.release.any()
        or (tables.latest_start < FAR).any()
        or any(job.deadline is not None for job in problem.jobs)
        or not all(machine.calendar.always_open for machine in problem.machines)
    )
    ticks = np.zeros((len(problem.jobs) * waits, len(problem.machines), 4), dtype=np.int64)
    if waits:
        # A pin in closed time gives a latest start one tick before the earliest, which counts as overrun.
        times = np.stack([tables.release, tables.latest_start + 1, tables.latest_end, tables.due], axis=1)
        distinct, positions = np.unique(times.clip(0, FAR), return_inverse=True)
        by_machine, converted = clocks(problem), {}
        for h in range(len(problem.machines)):
            clock = by_machine[h]
            if clock not in converted:
                converted[clock] = np.array([clock.opened(time) for time in distinct.tolist()])[positions]
            ticks[:, h] = converted[clock].reshape(times.shape) - [0, 1, 0, 0]
    horizon = FAR if problem.horizon is None else min(FAR, problem.horizon)
    return Timing(waits, has_changeovers(problem), horizon, ticks, penalty, effort)


def _mix(jobs: int, machines: int, changeovers: bool, rng: np.random.Generator) -> Ints:
    """256 kinds of move: the two stretches' sizes, where to aim, and by how many places to miss."""
    queue = max(2, jobs // machines)
    kinds = []
    for _ in range(256):
        sizes = [(1, 0), (1, 1), (2, 1), (1, 2), (2, 2), (2, 0), (3, 2), (2, 3), (3, 3), (3, 1)]
        own, other = sizes[rng.choice(10, p=[0.25, 0.35, 0.1, 0.1, 0.06, 0.04, 0.03, 0.03, 0.02, 0.02])]
        if changeovers and rng.random() < P("BLK", 0.6):
            own, other = rng.integers(1, 2 + min(queue // 3, 20)), 0
        aim = rng.choice(4, p=[0.2, 0.55, 0.15, 0.1]) if machines > 1 else rng.choice([0, 3])
        spread = rng.choice([2, 4, 8, queue // 2] if aim == _OWN_MACHINE else [0, 1, 1, 2, 4])
        if machines > 1 and rng.random() < P("TAIL", 0.01):
            own, other, aim, spread = jobs, jobs, _SAME_TIME, 1
        kinds.append((own, other, aim, spread))
    return np.array(kinds, dtype=np.int64)
