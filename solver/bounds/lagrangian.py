"""Raises the bound in stages, each on what the one before has left."""

import math
from collections.abc import Generator, Iterator

import numpy as np

from solver import supports
from solver.bounds.ascent import has_stalled, start_ascent, step
from solver.bounds.branching import Branching
from solver.bounds.dilation import MOST_JOBS_TO_DILATE, Dilation
from solver.bounds.pair_dominance import DominanceNetwork
from solver.bounds.pruned_program import solve_pruned
from solver.bounds.pseudo_schedules import FamilyPseudoSchedules, PseudoSchedules
from solver.bounds.readout import guide_of
from solver.bounds.relaxation import Relaxation, Usage, pooled, relax
from solver.kernels.jit import Floats
from solver.kernels.volume import BOUND, DualAscent
from solver.problem import Problem
from solver.runtime.incumbent import Incumbent
from solver.runtime.run import Run

_MOST_PLACES, _MOST_PAIRS = 600_000, 25_000_000  # keep the network within a few hundred megabytes
_MOST_FOR_CBC = 30_000  # places; a larger program takes CBC longer than any usual wait
_STEPS_TO_CONVERGE, _STEPS_A_JOB = 1500, 10
_EXACT_UP_TO = 2**50  # floats hold whole numbers, and the sum of a few, exactly


class Lagrangian:
    """Dualises "each job runs once". The machines then fall apart into shortest paths over time."""

    def __init__(self, run: Run, best: Incumbent, relaxation: Relaxation | None = None) -> None:
        self.run, self._first_cost = run, best.cost
        self.relaxation = relaxation or relax(run.problem, run.earliest_ends, best)
        self._subproblem = PseudoSchedules(self.relaxation)
        grid = self.relaxation.grid
        durations = np.full(len(run.problem.jobs), float(grid.duration.max(initial=1)))
        np.minimum.at(durations, grid.job, grid.duration)
        self._scale = durations**1.5
        self._multipliers = _marginal_costs(run.problem, best)
        self._value = -math.inf
        self.solution: tuple[Relaxation, Usage, Floats] | None = None  # if faithful; with its multipliers
        self.pruned: tuple[DominanceNetwork, DualAscent] | None = None  # with its multipliers
        dearest = grid.weight.max(initial=0) * (grid.finish.max(initial=0) + np.abs(grid.due).max(initial=0))
        self._exact = max(dearest, best.cost) < _EXACT_UP_TO

    @property
    def _cost(self) -> int:
        return self.run.best.cost if self.run.best else self._first_cost

    def is_slow_for(self, seconds: float) -> bool:
        """Whether dual ascent would be far from its end after so long."""
        steps = min(_STEPS_TO_CONVERGE, _STEPS_A_JOB * len(self._multipliers))
        return steps * self._subproblem.seconds > seconds

    def solve_dual(self, seconds: float) -> None:
        """The first stage: the bound of the time-indexed LP, or as near to it as time allows."""
        if not len(self.relaxation.grid.job) or not self.run.problem.features <= supports.PSEUDO_SCHEDULES:
            return
        until, step_size = self.run.elapsed + seconds, 0.003
        if self.relaxation.cells > 1_000_000 and len(self.relaxation.machines) > 3:
            self._ascend(
                PseudoSchedules(pooled(self.relaxation)),
                step_size,
                self.run.elapsed + seconds / 3,
                is_bound=False,
            )
            step_size = 0.01
        self._value = self._ascend(self._subproblem, step_size, until)
        if self.relaxation.faithful:
            self.solution = self.relaxation, self._subproblem.usage(), self._multipliers.copy()
        problem = self.run.problem
        if problem.has_changeovers and self.relaxation.complete:
            families = len({job.family for job in problem.jobs})
            if 300 * 1.5e-9 * int(self.relaxation.grid.slots.sum()) * families**2 < until - self.run.elapsed:
                self._value = -math.inf  # the multipliers no longer belong to the subproblem that prunes
                self._ascend(FamilyPseudoSchedules(self.relaxation, problem), 0.01, until)

    def _ascend(
        self, subproblem: PseudoSchedules, step_size: float, until: float, is_bound: bool = True
    ) -> float:
        """Unless `is_bound`, the subproblem only serves to improve the multipliers."""
        run, steps = self.run, 0
        values: list[float] = []
        hurried = _STEPS_TO_CONVERGE * subproblem.seconds > until - run.elapsed
        ascent = start_ascent(
            subproblem.evaluate,
            self._multipliers,
            self.relaxation.outside,
            self._scale,
            step_size,
            8 if hurried else 20,
        )
        while run.elapsed < until and not run.over:
            step(ascent, subproblem.evaluate, self._cost)
            run.spend(subproblem.seconds)
            steps += 1
            if is_bound and (steps % 100 == 0 or subproblem.seconds > 1e-3):
                run.raise_bound(math.ceil(ascent.state[BOUND]))
            if steps % 100 == 0 and has_stalled(ascent, values, self._cost, share=0.03) and steps > 500:
                break
        self._multipliers = ascent.point
        if is_bound:
            run.raise_bound(math.ceil(ascent.state[BOUND]))
            if self.relaxation.faithful or (
                run.problem.features <= supports.QUEUE_SEARCH
                and isinstance(subproblem, FamilyPseudoSchedules)
            ):
                run.share(guide_of(self.relaxation, subproblem.usage()))
        return float(ascent.state[BOUND])

    def close_in(self) -> Iterator[None]:
        """The later stages. Yields often, so that the caller can share out the time."""
        if not self._exact or self._value == -math.inf:
            return
        if not self.relaxation.back_to_back:
            yield from self._hand_to_cbc()
            return
        while not self.run.over and (found := self._network()) is not None:
            network, cutoff = found
            ascent = start_ascent(network.evaluate, self._multipliers, network.outside, self._scale, 0.01, 20)
            network = yield from self._ascend_with_dominance(network, ascent, cutoff)
            if self.run.bound < cutoff:
                yield from Branching(self.run, network, ascent, cutoff).passes()
            if self.run.bound < cutoff:
                return

    def _network(self) -> tuple[DominanceNetwork, int] | None:
        """The largest network that memory and time allow, and the cutoff that it was pruned to."""
        run, room = self.run, self._cost - self._value
        most_pairs = min(_MOST_PAIRS, int(run.left * 1e6))
        while (cutoff := min(self._cost, math.ceil(self._value + room))) > run.bound and not run.over:
            places = self._subproblem.places(self._multipliers, cutoff, _MOST_PLACES)
            run.spend(4 * self._subproblem.seconds)
            network = (
                None if places is None else DominanceNetwork.linking(self.relaxation, places, most_pairs)
            )
            if network is not None:
                return network, cutoff
            room *= 0.7
        return None

    def _ascend_with_dominance(
        self, network: DominanceNetwork, ascent: DualAscent, cutoff: int
    ) -> Generator[None, None, DominanceNetwork]:
        run, until, jobs = self.run, self.run.elapsed + 0.7 * self.run.left, len(ascent.point)
        dilation = Dilation(ascent, self._cost) if jobs <= MOST_JOBS_TO_DILATE else None
        values: list[float] = []
        while run.bound < (cutoff := min(cutoff, self._cost)) and run.elapsed < until:
            network = network.pruned(ascent.point, cutoff)
            if network.strands_a_job():
                run.raise_bound(cutoff)
                break
            if dilation is not None and values:
                dilation.advance(network.evaluate, 100, enough=cutoff - 1)
            else:
                network.ascend(ascent, 100, enough=cutoff - 1, target=self._cost)
            run.spend(105 * (network.seconds + 3e-5))
            run.raise_bound(min(cutoff, math.ceil(ascent.state[BOUND])))
            self.pruned = network, ascent
            # A ridge can hold the ascent up for about ten steps a job.
            patient = 100 * len(values) < 10 * jobs and 1000 * network.seconds < run.left / 5
            if has_stalled(ascent, values, cutoff, share=0.01) and not patient:
                break
            if len(values) > 2:
                yield
        if self.relaxation.faithful and run.bound < cutoff and not run.over:
            ascent.direction[:] = network.resumed_ascent(ascent, 100, cutoff, overshoot=0).direction
            run.share(guide_of(self.relaxation, network.usage()))
        return network

    def _hand_to_cbc(self) -> Iterator[None]:
        """Where jobs may wait, CBC solves the pruned program under a rising cutoff."""
        run, room = self.run, max(1.0, (self._cost - self._value) / 4)
        while not run.over:
            cutoff = min(self._cost, run.bound + math.ceil(room))
            places = self._subproblem.places(self._multipliers, cutoff, _MOST_FOR_CBC)
            if places is None:
                return
            least = solve_pruned(run, self.relaxation, places, self.relaxation.outside, cutoff, run.left / 2)
            run.raise_bound(least or 0)
            if run.bound < cutoff:
                return
            room *= 2
            yield


def _marginal_costs(problem: Problem, best: Incumbent) -> Floats:
    """About what the plan would save without each job: its own cost, and its delay to later late jobs."""
    multipliers = np.zeros(len(problem.jobs))
    late_weight: dict[int | None, int] = {}
    finals = [best.schedule[steps[-1]] for steps in problem.steps_of]
    for job in sorted(range(len(finals)), key=lambda job: -finals[job].end):
        machine, _, end = finals[job]
        cost = problem.cost(job, end)
        multipliers[job] = cost + dict(problem.steps[problem.steps_of[job][-1]].modes)[
            machine
        ] * late_weight.get(machine, 0)
        late_weight[machine] = late_weight.get(machine, 0) + (problem.jobs[job].weight if cost else 0)
    return multipliers
