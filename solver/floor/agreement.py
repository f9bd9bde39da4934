"""Makes lists lead to a valid schedule at the estimated times.

The floor's rule knows nothing of pins, promises and the horizon. Where it would break one, the lists yield.
"""

import numpy as np

from solver.construct.dispatch import best_valid
from solver.construct.timing import shifted_left
from solver.floor.priority_rule import MOST_KEY
from solver.floor.simulator import Lists, Simulator
from solver.kernels.floor import UNLISTED
from solver.kernels.jit import Ints, ints
from solver.problem import Placement, Schedule

_MOST_ROUNDS = 1000  # one for each step of a queue that would slip in ahead of a pin


def agreed(simulator: Simulator, lists: Lists) -> Lists | None:
    """The lists, changed as little as was found. None if they cannot be made to fit."""
    mending = _Mending(simulator, lists)
    for _ in range(_MOST_ROUNDS):
        late, overdue = mending.faults()
        if not (len(late) or overdue):
            return mending.lists
        if not mending.mend(late, overdue):
            break
    return None


def schedule_of(simulator: Simulator, lists: Lists) -> Schedule | None:
    """For lists that `agreed` has given. None only if rounding their times has broken a rule."""
    simulator.at_estimates(lists)
    tables, visits = simulator.tables, simulator.visits
    machines = (station - 1 if station else None for station in tables.station_of[visits["entry"]].tolist())
    schedule = tuple(map(Placement, machines, tables.coarse(visits["start"]), tables.coarse(visits["end"])))
    if tables.scale >= 1:
        return schedule
    return best_valid(tables.problem, [shifted_left(tables.problem, schedule)])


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

    def faults(self) -> tuple[Ints, list[int]]:
        """At the estimated times: held steps that start late, and steps that end too late or never."""
        tables, finishes = self._tables, self._simulator.at_estimates(self.lists)
        visits, jobs = self._simulator.visits, tables.limited[finishes[tables.limited] > tables.limits]
        never = visits["begun"] == 0
        overdue = [*np.flatnonzero(never), *(step for job in jobs for step in self._problem.steps_of[job])]
        return np.flatnonzero(self._held & (never | (visits["start"] > self._starts))), overdue

    def mend(self, late: Ints, overdue: list[int]) -> bool:
        """Whether anything could be changed."""
        on_hand = self._simulator.visits["ready"][late] <= self._starts[late]
        if [step for step in late[on_hand] if self._make_way_for(step)]:
            return True
        return self._press(ints(self._problem.with_predecessors([*late[~on_hand], *overdue])))

    def _press(self, steps: Ints) -> bool:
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
