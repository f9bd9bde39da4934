"""Makes lists lead to a valid schedule at the estimated times.

The floor's rule knows nothing of pins, promises and the horizon. Where it would break one, the lists yield.
"""

import numpy as np

from solver.checker import check
from solver.construct.timing import shifted_left
from solver.floor.priority_rule import MOST_KEY
from solver.floor.simulator import Lists, Simulator
from solver.kernels.floor import UNLISTED
from solver.problem import Placement, Schedule

_MOST_ROUNDS = 1000  # one for each step of a queue that would slip in ahead of a pin


def agreed(simulator: Simulator, lists: Lists) -> tuple[Lists, Schedule] | None:
    """The lists, changed as little as was found, and their schedule. None if they cannot be made to fit."""
    mending = _Mending(simulator, lists)
    for _ in range(_MOST_ROUNDS):
        if not mending.mend():
            break
    problem, schedule = simulator.tables.problem, mending.schedule()
    if schedule and simulator.tables.scale < 1:  # its times were rounded
        schedule = shifted_left(problem, schedule)
    return (mending.lists, schedule) if schedule and check(problem, schedule).valid else None


class _Mending:
    """A step is first hurried to the top of its lists. If that is not enough, it is held as in the draft."""

    def __init__(self, simulator: Simulator, lists: Lists) -> None:
        self._simulator, self._tables = simulator, simulator.tables
        self._problem = problem = self._tables.problem
        self.lists = Lists(lists.keys.copy(), lists.holds.copy())
        self._held = self._tables.pinned.copy()
        self._hurried = self._held.copy()
        self._starts = self._tables.starts
        self._users: list[list[int]] = [[] for _ in problem.resources]
        for index, step in enumerate(problem.steps):
            for need in step.needs:
                self._users[need.resource].append(index)

    def mend(self) -> bool:
        """Simulates the lists, and tells whether they had to be changed and could be."""
        finishes, visits = self._simulator.at_estimates(self.lists), self._simulator.visits
        late = np.flatnonzero(self._held & ((visits["start"] > self._starts) | (visits["begun"] == 0)))
        on_hand = visits["ready"][late] <= self._starts[late]
        if [step for step in late[on_hand] if self._make_way_for(step)]:
            return True
        overdue = self._tables.limited[finishes[self._tables.limited] > self._tables.limits]
        stuck = np.flatnonzero(visits["begun"] == 0)
        behind = [*late[~on_hand], *stuck, *(step for job in overdue for step in self._problem.steps_of[job])]
        return self._press(np.array(self._problem.with_predecessors(behind), dtype=np.int64))

    def _press(self, steps: np.ndarray) -> bool:
        tables, (keys, holds) = self._tables, self.lists
        if len(calm := steps[~self._hurried[steps]]):
            self._hurried[calm] = True
            entries = np.isin(tables.step_of, calm) & (keys != UNLISTED) & (tables.station_of > 0)
            keys[entries], holds[entries] = keys[entries] - 2 * MOST_KEY, 0
            return True
        loose = steps[~self._held[steps]]
        self._held[loose] = True
        entries = np.isin(tables.step_of, loose) & (tables.station_of > 0)
        keys[entries] = np.where(tables.planned, tables.first_keys, UNLISTED)[entries]
        holds[entries] = self._starts[tables.step_of[entries]]
        return bool(len(loose))

    def _make_way_for(self, step: int) -> bool:
        """Holds back the last step to have taken its machine, or one of its needs, before it."""
        tables, visits, start = self._tables, self._simulator.visits, self._starts[step]
        stations = tables.station_of[visits["entry"]]
        own_machine = stations == tables.station_of[tables.planned][step]
        rivals = own_machine.copy()
        for need in self._problem.steps[step].needs:
            rivals[self._users[need.resource]] |= visits["end"][self._users[need.resource]] > start
        rivals &= (visits["begun"] == 1) & ~self._held & (stations > 0)
        rivals &= (visits["start"] < visits["start"][step]) | (visits["begun"][step] == 0)
        # Another machine could take the needs at that very moment.
        until = start + np.where(own_machine, 0, tables.scale.numerator)
        rivals &= self.lists.holds[visits["entry"]] < until
        if not rivals.any():
            return False
        rival = np.flatnonzero(rivals)[visits["start"][rivals].argmax()]
        self.lists.holds[visits["entry"][rival]] = until[rival]
        return True

    def schedule(self) -> Schedule | None:
        self._simulator.at_estimates(self.lists)
        tables, visits = self._tables, self._simulator.visits
        machines = (
            station - 1 if station else None for station in tables.station_of[visits["entry"]].tolist()
        )
        placements = map(Placement, machines, tables.coarse(visits["start"]), tables.coarse(visits["end"]))
        return tuple(placements) if visits["begun"].all() else None
