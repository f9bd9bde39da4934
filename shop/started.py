"""Replanning from a moment: work that has started stays, even where the data has since changed.

Finished work is history and outranks the data. Running work keeps its machine and start, and takes the
time now given. Work that downtime has cut into cannot have gone as planned, and is planned again.
"""

from collections import defaultdict
from dataclasses import replace
from enum import Enum
from itertools import pairwise
from typing import NamedTuple

from solver.construct.open_time import OpenTime
from solver.problem import START, Mode, Placement, Problem, Span, Step, Units


class Change(Enum):
    """What became of a started step, as the rest of a sentence that begins with its name."""

    RESTARTED = (
        "was caught by downtime, so it is planned again from its beginning. "
        "If it can resume afterwards, set Work may pause to yes."
    )
    NOT_STARTED = "cannot have started when planned, as the data now stands, so it is planned again."
    PAUSED = "was caught by downtime: it waits on its machine and ends later."
    NEW_TIME = "is running and its time has changed: it keeps its machine and start, and its end moves."
    AS_IT_WAS = "has already started, so it stays as planned although its data has changed."
    BEFORE_THE_PLAN = "began before the plan's new start, so it is planned again. If it is done, remove it."
    PINNED_EARLIER = "is pinned to start before now, so it is taken to have started then."


class Started(NamedTuple):
    """A step that began before now. Times are in ticks."""

    step: int
    placed: Placement
    duration: int | None  # as now given for that machine, ticked or not
    machine_gone: bool


class _Use(NamedTuple):
    span: Span
    units: int
    step: int


class History:
    """Takes the started steps in order of start, and keeps each one that fits with those before it."""

    def __init__(self, problem: Problem, now: int, began: list[Started]) -> None:
        self.problem, self.now = problem, now
        self.open = [OpenTime(machine.calendar) for machine in problem.machines]
        self.steps = list(problem.steps)
        self.kept: dict[int, Placement] = {}
        self.changes: dict[int, Change] = {}
        self.ran_on: dict[int, int] = {}
        self.uses: defaultdict[tuple[str, int], list[_Use]] = defaultdict(list)
        rank = {index: place for place, index in enumerate(problem.topological_order)}
        for started in sorted(began, key=lambda started: (started.placed.start, rank[started.step])):
            self._add(started)

    def _add(self, started: Started) -> None:
        index, (machine, start, end) = started.step, started.placed
        step = self.steps[index]
        if start < 0:
            self.changes[index] = Change.BEFORE_THE_PLAN
            return
        for earlier, _, lag in self.problem.arcs_into[index]:
            before = self.kept.get(earlier)
            if before is None or before.end + lag > start:
                self.changes[index] = Change.NOT_STARTED
                return
        calendar = None if machine is None else self.problem.machines[machine].calendar
        stops, pauses = (calendar.stops, calendar.pauses) if calendar else ((), ())
        if _meets(stops + pauses, start, start + 1):
            self.changes[index] = Change.NOT_STARTED
            return

        worked = sum(until - since for since, until in self._working(started.placed))
        given = started.duration or worked
        paused = worked < given and _meets(pauses, start, end)
        finished = end <= self.now and not paused
        duration = worked if finished else given
        if duration != worked:
            end = start + duration if machine is None else self.open[machine].finish(start, duration)
        placed = Placement(machine, start, end)
        if _meets(stops, start, end):
            self.changes[index] = Change.RESTARTED
            return

        spans = self._working(placed)
        in_hours = bool(spans) and (spans[0][0], spans[-1][1]) == (start, end)
        rivals = self._rivals(step, placed)
        if in_hours and rivals is None and not started.machine_gone:
            if duration != worked:
                self.changes[index] = Change.PAUSED if paused else Change.NEW_TIME
            elif not self._as_given(step, placed, duration):
                self.changes[index] = Change.AS_IT_WAS
            self._keep(index, placed, duration)
        elif finished and not any(self.changes.get(other) is Change.PAUSED for other in rivals or ()):
            self._keep_apart(index, placed)
        else:
            self.changes[index] = Change.NOT_STARTED

    def held_problem(self) -> Problem:
        """With the kept steps fixed. It completes `changes` and `ran_on`, which Conversion explains."""
        machines = list(self.problem.machines)
        for number, machine in enumerate(machines):
            if machine.changeovers and not self._changeovers_fit(number):
                # Only the last step matters to what follows, and the machine was set up for it.
                for index in self._run_on(number)[:-1]:
                    self._keep_apart(index, self.kept[index], noted=False)
                self.changes.setdefault(self._run_on(number)[-1], Change.AS_IT_WAS)
                later = {pair: time for pair, time in machine.changeovers.items() if pair[0] != START}
                machines[number] = replace(machine, changeovers=later)
        jobs = list(self.problem.jobs)
        for index, step in enumerate(self.steps):
            if index not in self.kept:
                self.steps[index] = self._waiting(index, step)
            elif self.kept[index].start < jobs[step.job].release:
                jobs[step.job] = replace(jobs[step.job], release=self.kept[index].start)
        return replace(self.problem, jobs=tuple(jobs), steps=tuple(self.steps), machines=tuple(machines))

    def _waiting(self, index: int, step: Step) -> Step:
        if step.pinned_start is None or step.pinned_start >= self.now:
            return replace(step, not_before=self.now)
        if index in self.changes:
            return replace(step, pinned_start=None, not_before=self.now)
        self.changes[index] = Change.PINNED_EARLIER
        return step

    def _as_given(self, step: Step, placed: Placement, duration: int) -> bool:
        return (
            Mode(placed.machine, duration) in step.allowed_modes
            and step.pinned_start in (None, placed.start)
            and placed.start >= self.problem.jobs[step.job].release
        )

    def _keep(self, index: int, placed: Placement, duration: int) -> None:
        step = self.steps[index]
        self.kept[index] = placed
        self.steps[index] = replace(
            step,
            modes=(Mode(placed.machine, duration),),
            pinned_machine=placed.machine,
            pinned_start=placed.start,
        )
        for holder, _, units, spans in self._claims(step, placed):
            self.uses[holder] += [_Use(span, units, index) for span in spans]

    def _keep_apart(self, index: int, placed: Placement, noted: bool = True) -> None:
        """Holds a finished step's times on no machine, where no changed rule can contradict them."""
        self.kept[index] = placed._replace(machine=None)
        mode = Mode(None, placed.end - placed.start)
        self.steps[index] = replace(
            self.steps[index], modes=(mode,), needs=(), pinned_machine=None, pinned_start=placed.start
        )
        if placed.machine is not None:
            self.ran_on[index] = placed.machine
        if noted:
            self.changes[index] = Change.AS_IT_WAS

    def _working(self, placed: Placement) -> list[Span]:
        if placed.machine is None:
            return [(placed.start, placed.end)]
        return list(self.open[placed.machine].working_spans(placed.start, placed.end))

    def _claims(self, step: Step, placed: Placement) -> list[tuple[tuple[str, int], Units, int, list[Span]]]:
        """What a step holds: who, the units at hand, the units taken, and when."""
        spans = self._working(placed)
        claims = [
            (("resource", need.resource), self.problem.resources[need.resource], need.units, spans)
            for need in step.needs
        ]
        if placed.machine is not None:
            claims.append(
                (("machine", placed.machine), self.problem.machines[placed.machine].units, 1, spans)
            )
        return claims

    def _rivals(self, step: Step, placed: Placement) -> list[int] | None:
        """None if there are units enough for the step; else the kept steps that hold them."""
        for holder, at_hand, units, spans in self._claims(step, placed):
            uses = self.uses[holder] = [use for use in self.uses[holder] if use.span[1] > placed.start]
            edges = [since for since, _ in at_hand] + [use.span[0] for use in uses]
            for start, end in spans:
                for time in (start, *(edge for edge in edges if start < edge < end)):
                    busy = [use for use in uses if use.span[0] <= time < use.span[1]]
                    limit = next(count for since, count in reversed(at_hand) if since <= time)
                    if units + sum(use.units for use in busy) > limit:
                        return [use.step for use in busy]
        return None

    def _run_on(self, machine: int) -> list[int]:
        return [index for index, placed in self.kept.items() if placed.machine == machine]

    def _changeovers_fit(self, machine: int) -> bool:
        opened = self.open[machine].opened
        run: list[tuple[int | None, Placement]] = [(START, Placement(machine, 0, 0))]
        run += [(self.problem.jobs[self.steps[i].job].family, self.kept[i]) for i in self._run_on(machine)]
        return all(
            opened(second.start) - opened(first.end) >= self.problem.machines[machine].changeover(old, new)
            for (old, first), (new, second) in pairwise(run)
        )


def _meets(spans: tuple[Span, ...], start: int, end: int) -> bool:
    return any(since < end and start < until for since, until in spans)
