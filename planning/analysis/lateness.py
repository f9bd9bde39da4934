"""What each job of a plan waits for. Read from the plan alone, without solving."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum, auto
from itertools import pairwise

from solver.construct.open_time import merged
from solver.construct.timing import ScheduleBuilder, finish_alone
from solver.problem import START, Arc, Problem, Schedule, Span, Units

_FOR_EVER = 2**200


class For(Enum):
    """What a step waits for."""

    RELEASE = auto()
    NOW = auto()  # it had not started when the shop was replanned
    PIN = auto()
    LINK = auto()  # a job that must finish first
    WAIT = auto()  # its own wait, such as drying or outside work
    JOBS = auto()  # every unit of its machine is taken
    CLOSED = auto()  # before it starts, or while it pauses
    DOWNTIME = auto()  # the machine is free, but not for long enough before a stop
    CHANGEOVER = auto()  # its own, or that of a job ahead of it
    RESOURCE = auto()
    NOTHING = auto()  # the machine is free, and the plan does not use the gap for it


@dataclass(frozen=True)
class Delay:
    """A stretch of elapsed time in which a step does not work, and why."""

    reason: For
    step: int
    ticks: int
    jobs: tuple[int, ...] = ()  # that hold the machine or the resource meanwhile, in order of start
    resource: int | None = None
    held: tuple[int, ...] = ()  # for how many ticks each of those jobs does


class Lateness:
    """Reads from a schedule where each job's time goes."""

    def __init__(self, problem: Problem, schedule: Schedule) -> None:
        self.problem, self.schedule = problem, schedule
        self._empty = ScheduleBuilder(problem)
        self._on_machine: dict[int | None, list[tuple[int, int]]] = defaultdict(list)  # (step, units)
        self._on_resource: dict[int, list[tuple[int, int]]] = defaultdict(list)
        for index in sorted(range(len(schedule)), key=lambda index: schedule[index].start):
            self._on_machine[schedule[index].machine].append((index, 1))
            for resource, units in problem.steps[index].needs:
                self._on_resource[resource].append((index, units))
        self._shortages: dict[tuple[str, int, int], list[Span]] = {}
        self._setting_up: dict[int, list[Span]] = {}

    def earliest_end(self, job: int) -> int | None:
        """With the shop to itself; no plan ends the job sooner."""
        return finish_alone(self.problem, job, self._empty)

    def waits(self, job: int) -> list[Delay]:
        """Together with the job's work, these add up to the time from the plan's start to its end."""
        waits, ready = [], 0
        for arc in self.problem.path(job, self._over):  # of steps side by side, the last holds the job up
            waits += [wait for wait in self._step_waits(arc.before, arc.lag, ready) if wait.ticks]
            ready = self._over(arc)
        return waits

    def _over(self, arc: Arc) -> int:
        return self.schedule[arc.before].end + arc.lag

    def _step_waits(self, index: int, lag: int, ready: int) -> Iterator[Delay]:
        step, (machine, start, end) = self.problem.steps[index], self.schedule[index]
        clock = self._empty.clocks[machine]
        for reason, until in ((For.RELEASE, self.problem.jobs[step.job].release), (For.NOW, step.not_before)):
            yield Delay(reason, index, max(0, until - ready))
            ready = max(ready, until)
        finishes = {job: max(map(self._over, self.problem.finish_arcs[job])) for job in step.after}
        if awaited := tuple(job for job, finish in finishes.items() if finish > ready):
            yield Delay(For.LINK, index, max(finishes.values()) - ready, awaited)
            ready = max(finishes.values())
        yield Delay(For.WAIT, index, lag)
        work = clock.opened(end) - clock.opened(start)
        yield Delay(For.CLOSED, index, end - ready - (clock.opened(end) - clock.opened(ready)))

        idle = clock.working_spans(ready, start)
        if machine is not None:
            users = self._on_machine[machine]
            full = _shared(
                idle, self._short(("machine", machine, 1), users, self.problem.machines[machine].units)
            )
            holders = self._holders(users, full)
            yield Delay(For.JOBS, index, _length(full), tuple(holders), None, tuple(holders.values()))
            idle = _without(idle, full)
            setting_up = _shared(idle, self._changeovers(machine))
            yield Delay(For.CHANGEOVER, index, _length(setting_up))
            idle = _without(idle, setting_up)
        for gap in idle:
            yield self._gap_wait(index, gap, work)

    def _gap_wait(self, index: int, gap: Span, work: int) -> Delay:
        """Why the step did not start when its machine fell free."""
        step, (machine, start, _) = self.problem.steps[index], self.schedule[index]
        clock, ticks = self._empty.clocks[machine], gap[1] - gap[0]
        attempt = clock.working_spans(gap[0], min(start, clock.finish(gap[0], work)))
        for resource, units in step.needs:
            users = self._on_resource[resource]
            short = self._short(("resource", resource, units), users, self.problem.resources[resource])
            if lacking := _shared(attempt, short):
                holders = self._holders(users, lacking)
                return Delay(For.RESOURCE, index, ticks, tuple(holders), resource, tuple(holders.values()))
        if clock.first_fit(gap[0], work)[0] > gap[0]:
            return Delay(For.DOWNTIME, index, ticks)
        return Delay(For.NOTHING if step.pinned_start is None else For.PIN, index, ticks)

    def _changeovers(self, machine: int) -> list[Span]:
        """Each is taken to begin as soon as the step ahead has ended."""
        if machine not in self._setting_up:
            spans, since = [], 0
            before: int | None = START
            for index, _ in self._on_machine[machine]:
                family = self.problem.jobs[self.problem.steps[index].job].family
                needed = self.problem.machines[machine].changeover(before, family)
                spans.append((since, self._empty.clocks[machine].finish(since, needed)))
                before, since = family, self.schedule[index].end
            self._setting_up[machine] = merged(spans)
        return self._setting_up[machine]

    def _working(self, index: int) -> list[Span]:
        machine, start, end = self.schedule[index]
        clock = self._empty.clocks[machine]
        return [(start, end)] if clock.always_open else clock.working_spans(start, end)

    def _short(self, key: tuple[str, int, int], users: list[tuple[int, int]], at_hand: Units) -> list[Span]:
        """When fewer units are free than the key's last number."""
        if key not in self._shortages:
            change: dict[int, int] = defaultdict(int)
            for (_, before), (since, units) in pairwise([(0, 0), *at_hand]):
                change[since] += units - before
            for index, units in users:
                for start, end in self._working(index):
                    change[start] -= units
                    change[end] += units
            free, spans = 0, []
            for time, until in pairwise([*sorted(change), _FOR_EVER]):
                free += change[time]
                if free < key[2]:
                    spans.append((time, until))
            self._shortages[key] = merged(spans)
        return self._shortages[key]

    def _holders(self, users: list[tuple[int, int]], spans: list[Span]) -> Counter[int]:
        """For how long each job works within the spans."""
        held: Counter[int] = Counter()
        for index, _ in users if spans else ():
            if self.schedule[index].start < spans[-1][1] and self.schedule[index].end > spans[0][0]:
                held[self.problem.steps[index].job] += _length(_shared(self._working(index), spans))
        return +held


def _length(spans: list[Span]) -> int:
    return sum(end - start for start, end in spans)


def _shared(first: list[Span], second: list[Span]) -> list[Span]:
    """Both lists are in order and free of overlaps."""
    shared, i, j = [], 0, 0
    while i < len(first) and j < len(second):
        start, end = max(first[i][0], second[j][0]), min(first[i][1], second[j][1])
        if start < end:
            shared.append((start, end))
        i, j = (i + 1, j) if first[i][1] < second[j][1] else (i, j + 1)
    return shared


def _without(spans: list[Span], taken: list[Span]) -> list[Span]:
    edges = [0, *(edge for span in taken for edge in span), _FOR_EVER]
    return _shared(spans, list(zip(edges[::2], edges[1::2], strict=True)))
