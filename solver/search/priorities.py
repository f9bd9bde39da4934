"""Plans by simulation, under a priority rule whose weights are tuned to the shop at hand."""

import math
from itertools import accumulate

import numpy as np

from solver.features import Feature
from solver.kernels.dispatching import PIN, STATION, TICKET, Floor, Rule, look_back, simulate
from solver.kernels.jit import FAR, SLOWDOWN, Floats, Ints, ints
from solver.kernels.records import Records, records
from solver.problem import Schedule
from solver.runtime.run import Run
from solver.search.graph_tables import GraphTables

# Where tuning starts. Times are in mean step lengths; the index is a logarithm, as in ATC.
_FIRST_GUESS = {
    "lead": 1.3,  # elapsed time allowed for each tick of a step's work
    "queueing": 0.45,  # and for each step
    "slack": 0.11,
    "due": 0.005,  # orders the steps that have no slack left
    "length": 0.55,
    "remaining": 0.22,
    "idle": 10.0,
    "slowness": 0.5,
    "setup": 2.0,
    "thrift": 0.15,
}
_MOST_LANES_A_STEP = 8
_GENERATION, _PARENTS = 12, 3
_FIRST_SPREAD, _LAST_SPREAD = 0.8, 0.15  # of the logarithms
_SAMPLE_SPREAD, _FAVOUR = 0.5, 1.5


class Priorities:
    """`cost` is that of the best simulation, with a penalty for each tick past a hard limit or a pin."""

    def __init__(self, tables: GraphTables, draft: Schedule, seed: int) -> None:
        self._tables, self._random = tables, np.random.default_rng(abs(seed))
        self._floor = _floor(tables, draft)
        self._tickets = self._floor.tickets.view(np.ndarray)
        steps = tables.routes.steps.view(np.ndarray)[: tables.count]
        self._shortest = tables.routes.modes["duration"][steps["first_mode"]].astype(float)
        self._watched = steps[tables.routes.watched]
        self._penalty = tables.mean_weight * len(tables.problem.jobs)
        wanted, weights = self._look_back(self._shortest)
        self._job = ints([step.job for step in tables.steps])
        lasts = ints(tables.last_steps)[self._job]
        remaining = np.maximum(0, (wanted + self._shortest)[lasts] - wanted)
        self._log_remaining = np.log(remaining / tables.mean_length + 0.1)
        self._log_length = np.log(self._shortest / tables.mean_length + 0.01)
        self._log_weight = np.log(weights + 1e-6 * tables.mean_weight)
        self._tuned = np.log(list(_FIRST_GUESS.values()))
        self.cost, self._best = math.inf, self._tickets

    def tune(self, run: Run, seconds: float) -> None:
        """An evolution strategy on the weights' logarithms. The mean of the best few averages out luck."""
        began = run.elapsed
        self._simulate(run, self._tuned)
        tried: list[tuple[float, Floats]] = []
        while run.elapsed - began < seconds and not run.over and self.cost > run.bound:
            spread = _FIRST_SPREAD + (_LAST_SPREAD - _FIRST_SPREAD) * (run.elapsed - began) / seconds
            logs = (self._tuned + spread * self._random.standard_normal(len(self._tuned))).clip(-12, 12)
            tried.append((self._simulate(run, logs), logs))
            if len(tried) == _GENERATION:
                tried.sort(key=lambda entry: entry[0])
                self._tuned, tried = np.mean([logs for _, logs in tried[:_PARENTS]], axis=0), []

    def best(self) -> tuple[Ints, Ints]:
        """As keys and modes for a graph search."""
        return self._keys_and_modes(self._best)

    def sample(self, run: Run) -> tuple[Ints, Ints]:
        """A fair plan, another each time: that of a rule near the tuned one, with favours for random jobs."""
        logs = self._tuned + _SAMPLE_SPREAD * self._random.standard_normal(len(self._tuned))
        favours = _FAVOUR * self._random.standard_normal(len(self._tables.problem.jobs))
        self._simulate(run, logs, favours[self._job])
        return self._keys_and_modes(self._tickets)

    def _keys_and_modes(self, tickets: Records) -> tuple[Ints, Ints]:
        tables = self._tables
        if Feature.PINNED_STARTS in tables.problem.features:  # which may have been missed
            return tables.keys_and_modes(tables.schedule(tickets["mode"], tickets["start"], tickets["end"]))
        return tickets["start"].copy(), tickets["mode"].astype(np.int64)

    def _look_back(self, leads: Floats) -> tuple[Floats, Floats]:
        wanted, weights = np.zeros((2, len(leads)))
        look_back(self._tables.routes, leads, wanted, weights, 1e6 * self._penalty)
        return wanted, weights

    def _simulate(self, run: Run, logs: Floats, favours: Floats | float = 0.0) -> float:
        tables, tickets, watched = self._tables, self._tickets, self._watched
        value, length = dict(zip(_FIRST_GUESS, np.exp(logs).tolist(), strict=True)), tables.mean_length
        wanted = tickets["wanted"] = self._look_back(
            value["lead"] * self._shortest + value["queueing"] * length
        )[0]
        ranks = value["due"] / length * wanted - self._log_weight - favours
        tickets["rank"] = (
            ranks + value["length"] * self._log_length + value["remaining"] * self._log_remaining
        )
        per_tick = [value[name] / length for name in ("slack", "idle", "slowness", "setup")]
        simulate(tables.routes, self._floor, Rule._make([*per_tick, value["thrift"]]))
        run.spend((1e-4 + 2e-7 * len(tables.routes.modes)) * SLOWDOWN)
        ready, ends = tickets["ready"][tables.routes.watched], tickets["end"][tables.routes.watched]
        overruns = (ends - watched["latest_end"]).clip(0) + (ready - watched["latest_start"]).clip(0)
        cost = float(
            watched["weight"] @ (ends - watched["due"]).clip(0) + self._penalty * overruns.sum(dtype=float)
        )
        if cost < self.cost:
            self.cost, self._best = cost, tickets.copy()
        return cost


def _floor(tables: GraphTables, draft: Schedule) -> Floor:
    """Pinned steps stay where the draft has them."""
    routes = tables.routes
    modes = tables.keys_and_modes(draft)[1]
    tickets = records(TICKET, tables.count, mode=modes)
    pins: list[list[tuple[int, int]]] = [[] for _ in routes.machines]
    for number in np.flatnonzero(routes.steps["latest_start"] < FAR):
        machine, duration = routes.modes[modes[number]].tolist()
        clock, start = tables.clocks[machine], int(routes.steps["release"][number])
        tickets["start"][number], tickets["end"][number] = start, clock.finish(start, duration)
        if routes.machines["queued"][machine]:
            pins[machine].append((clock.opened(start), clock.opened(start) + duration))
    ticks, end_ticks = ints([pin for own in pins for pin in sorted(own)]).reshape(-1, 2).T
    pin_ends = ints([0, *accumulate(map(len, pins))])
    candidates = np.bincount(routes.modes["machine"], minlength=len(pins))
    uses, lanes = _in_lanes(tables)
    return Floor(
        tickets,
        records(
            STATION,
            len(pins),
            first=candidates.cumsum() - candidates,
            first_pin=pin_ends[:-1],
            last_pin=pin_ends[1:],
        ),
        decides_at=np.zeros(len(pins), dtype=np.int64),
        candidates=np.zeros(len(routes.modes), dtype=np.int64),
        step_of_mode=tables.owner_of_mode.astype(np.int64),
        pins=records(PIN, len(ticks), tick=ticks, end_tick=end_ticks),
        first_lane=ints([0, *accumulate(lanes)]),
        lanes=np.zeros(sum(lanes), dtype=np.int64),
        uses=uses,
        released=np.zeros(tables.count, dtype=np.int64),
    )


def _in_lanes(tables: GraphTables) -> tuple[Records, list[int]]:
    """The uses, and each resource's lanes. A lane stands for many units where steps need many, such as kW."""
    uses, lanes = tables.new_graph().uses, []
    for resource, levels in enumerate(tables.units):
        own = (uses["resource"] == resource) & (uses["step"] < tables.count)
        size = -(-int(uses["units"][own].max(initial=1)) // _MOST_LANES_A_STEP)
        uses["units"][own] = np.maximum(1, uses["units"][own] // size)
        at_hand = max(amount for _, amount in levels) // size
        lanes.append(max(1, min(at_hand, int(uses["units"][own].sum()) or tables.count)))
    return uses, lanes
