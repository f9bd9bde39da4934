"""Why a job is late, as a sentence."""

from collections import Counter, defaultdict
from fractions import Fraction
from functools import lru_cache
from itertools import zip_longest

from planning.analysis.lateness import Delay, For, Lateness
from shop.report import StepRow
from shop.text import jobs_text, listing, machine_text
from shop.verified import VerifiedPlan
from solver.construct.open_time import clocks
from solver.problem import ready_after

_MOST_REASONS = 3
_MINOR = 5  # a wait this many times shorter than the longest is not worth the words
_QUEUES = (For.JOBS, For.RESOURCE)
_ANYWHERE = (For.CLOSED, For.CHANGEOVER, For.LINK, For.WAIT)  # added up over all machines


@lru_cache(maxsize=8)
def lateness_of(plan: VerifiedPlan) -> Lateness:
    return Lateness(plan.problem, plan.schedule)


def hopeless(plan: VerifiedPlan, job: int) -> bool:
    """Whether the job would be late even with the shop to itself."""
    earliest = lateness_of(plan).earliest_end(job)
    return earliest is None or earliest > plan.problem.jobs[job].due


def why_late(plan: VerifiedPlan, job: int) -> str:
    lateness, end = lateness_of(plan), plan.end_of(job)
    earliest, waits = lateness.earliest_end(job), lateness.waits(job)
    steps = plan.problem.steps_of[job]
    if plan.conversion.started.issuperset(steps):
        state = (
            "was finished at" if plan.conversion.time(end) <= (plan.now or 0) else "is under way, to end at"
        )
        return f"It {state} {plan.time_text(end)}, and no plan can change that."
    waits = [wait for wait in waits if wait.step not in plan.conversion.started]
    news, anyway = _breakdowns_and_freeze(plan, job), []
    if earliest is not None and earliest > plan.problem.jobs[job].due:
        anyway = [f"{_handicap(plan, job, waits)}its earliest finish is {plan.time_text(earliest)}."]
        if end == earliest:
            return " ".join([*anyway, *news])
        waits = [wait for wait in waits if wait.reason not in (For.RELEASE, For.NOW, For.WAIT)]
    groups = _longest_first(plan, waits)
    queues = [group for group in groups if group[0].reason in _QUEUES and any(wait.jobs for wait in group)]
    sentences = [_longest_queue(plan, queues)] if queues else []
    others = [group for group in groups if group not in queues[:1]]
    if queues:  # nights and weekends are nothing to act on, and grow with any queue
        others = [group for group in others if not _off_shift(plan, group)]
    longest = max(map(_ticks, queues[:1] + others), default=0)
    notable = [group for group in others if _ticks(group) * _MINOR >= longest][
        : _MOST_REASONS - len(sentences)
    ]
    if notable:
        clauses = [_clause(plan, group) for group in notable]
        sentences.append(f"It {'also ' if sentences else ''}waits {_joined(clauses)}.")
    sentences += anyway
    if not any(wait.reason in (For.JOBS, For.RESOURCE, For.LINK) for wait in waits):
        sentences += _slower_machine(plan, steps)
    return " ".join([*sentences, *news])


def _breakdowns_and_freeze(plan: VerifiedPlan, job: int) -> list[str]:
    """Those that are in the way of its steps for a fair share of its lateness."""
    problem, conversion, clock, progress = plan.problem, plan.conversion, plan.clock, plan.source.progress
    ends = [placed.end for placed in plan.schedule]
    lost: dict[str, Fraction] = defaultdict(Fraction)
    for index in problem.steps_of[job]:
        row, (_, typed) = plan.steps[index], conversion.steps[index]
        waited_for = (problem.jobs[job].release, ready_after(problem.arcs_into[index], ends))
        ready = conversion.time(max(problem.steps[index].not_before, *waited_for))
        for stop in progress.breakdowns:
            since, until = max(ready, clock.opening(stop.start)), min(row.end, clock.closing(stop.end))
            if since < until and stop.machine in typed.eligible and stop in plan.shop.downtime:
                until = _felt_until(plan, row, until) if stop.machine == row.machine else until
                span = f"from {clock.format_moment(stop.start)} until {clock.format_moment(stop.end)}"
                lost[f"There is a breakdown of {machine_text(stop.machine)} {span}."] += until - since
        frozen = progress.frozen_until or Fraction(0)
        if progress.is_frozen and not row.started and ready < (until := min(frozen, row.start)):
            sentence = f"It cannot go ahead of the work that is frozen until {clock.format_time(frozen)}."
            lost[sentence] += _felt_until(plan, row, until) - ready
    return [sentence for sentence, time in lost.items() if time * _MINOR >= plan.jobs[job].lateness]


def _felt_until(plan: VerifiedPlan, row: StepRow, until: Fraction) -> Fraction:
    """A step that is next in line also loses the night, or the frozen work, that follows a hold-up."""
    ahead = (other for other in plan.steps if other.machine == row.machine and other.start < row.start)
    queues = any(other.end > until and (other.started or other.start >= until) for other in ahead)
    return until if queues else max(until, row.start)


def _handicap(plan: VerifiedPlan, job: int, waits: list[Delay]) -> str:
    """The start of the sentence about a job that no plan has on time."""
    steps = [index for index in plan.problem.steps_of[job] if index not in plan.conversion.started]
    if pinned := [index for index in steps if plan.problem.steps[index].pinned_start is not None]:
        return f"It is pinned to start at {plan.time_text(plan.schedule[pinned[-1]].start)}, so "
    reasons, detail = {wait.reason for wait in waits}, ""
    if any(plan.problem.steps[index].pinned_machine is not None for index in steps):
        detail = "on the machine it is pinned to, "
    elif plan.problem.jobs[job].due <= 0:
        detail = "it is already overdue when the plan starts, and "
    elif awaited := [other for wait in waits if wait.reason is For.LINK for other in wait.jobs]:
        detail = f"it comes after {jobs_text([plan.shop.jobs[other].name for other in awaited])}, and "
    elif For.WAIT in reasons:
        total = plan.conversion.time(sum(wait.ticks for wait in waits if wait.reason is For.WAIT))
        detail = f"with {plan.clock.format_length(total)} of waits in its route, "
    elif For.NOW in reasons:
        detail = "counting from now, "
    elif For.RELEASE in reasons:
        detail = f"it is released at {plan.time_text(plan.problem.jobs[job].release)}, and "
    return f"It could not be on time even alone: {detail}"


def _ticks(waits: list[Delay]) -> int:
    return sum(wait.ticks for wait in waits)


def _length(plan: VerifiedPlan, ticks: int) -> str:
    return plan.clock.format_length(plan.conversion.time(ticks))


def _longest_first(plan: VerifiedPlan, waits: list[Delay]) -> list[list[Delay]]:
    """The waits by reason and place."""
    groups: dict[tuple[For, int | None], list[Delay]] = defaultdict(list)
    for wait in waits:
        place = wait.resource if wait.reason is For.RESOURCE else plan.schedule[wait.step].machine
        groups[wait.reason, None if wait.reason in _ANYWHERE else place].append(wait)
    return sorted(groups.values(), key=lambda group: -_ticks(group))


def _off_shift(plan: VerifiedPlan, waits: list[Delay]) -> bool:
    """Whether this is closed time, and mostly not downtime."""
    if waits[0].reason is not For.CLOSED:
        return False
    ends, lost = [placed.end for placed in plan.schedule], 0
    for wait in waits:
        clock, ready = (
            clocks(plan.problem)[plan.schedule[wait.step].machine],
            ready_after(plan.problem.arcs_into[wait.step], ends),
        )
        lost += sum(
            max(0, min(until, ends[wait.step]) - max(since, ready)) for since, until in clock.closures
        )
    return 2 * lost < _ticks(waits)


def _holders(waits: list[Delay]) -> list[tuple[int, int]]:
    """The jobs waited for, with the ticks that each held it up; the largest first."""
    held: Counter[int] = Counter()
    for wait in waits:
        held.update(dict(zip_longest(wait.jobs, wait.held, fillvalue=0)))
    return held.most_common()


def _longest_queue(plan: VerifiedPlan, queues: list[list[Delay]]) -> str:
    waits, conversion = queues[0], plan.conversion
    machine, resource = plan.schedule[waits[0].step].machine, waits[0].resource
    place = (
        f"on {machine_text(conversion.machine_name(machine))}"
        if resource is None
        else f"for {conversion.resources[resource]}"
    )
    length = _length(plan, _ticks(waits))
    if not clocks(plan.problem)[machine].always_open:
        length += " of working time"
    holders = _holders(waits)
    sizes = [f" ({_length(plan, ticks)})" * (len(holders) > 1) for _, ticks in holders]
    jobs = jobs_text([plan.shop.jobs[job].name + size for (job, _), size in zip(holders, sizes, strict=True)])
    opening = f"longest {place}: {length}" if len(queues) > 1 else f"{length} {place}"
    return f"It queues {opening}, behind {jobs}."


def _joined(clauses: list[str]) -> str:
    """With a comma before the last where a list of jobs has an "and" of its own."""
    if len(clauses) > 1 and any(" and " in clause for clause in clauses[:-1]):
        return f"{', '.join(clauses[:-1])}, and {clauses[-1]}"
    return listing(clauses)


def _clause(plan: VerifiedPlan, waits: list[Delay]) -> str:
    conversion, first = plan.conversion, waits[0]
    length = _length(plan, _ticks(waits))
    names = dict.fromkeys(conversion.machine_name(plan.schedule[wait.step].machine) for wait in waits)
    machines = listing([machine_text(name) for name in names], most=3)
    job = plan.problem.steps[first.step].job
    others = [other for other, _ in _holders(waits)]
    jobs = jobs_text([plan.shop.jobs[other].name for other in others])
    match first.reason:
        case For.RELEASE:
            return f"for its release at {plan.time_text(plan.problem.jobs[job].release)}"
        case For.NOW:
            return f"until the replan at {plan.time_text(plan.problem.steps[first.step].not_before)}"
        case For.PIN:
            return f"{length} for its pinned start at {plan.time_text(plan.schedule[first.step].start)}"
        case For.LINK:
            return f"{length} for {jobs} to finish first"
        case For.WAIT:
            return f"{length} as its route prescribes"
        case For.JOBS:
            return f"{length} in the queue of {machines}" if others else f"{length} for a unit of {machines}"
        case For.CLOSED:
            return f"{length} while {machines} {'is' if len(names) == 1 else 'are'} closed"
        case For.DOWNTIME:
            return f"{length} because it does not fit before the downtime of {machines}"
        case For.CHANGEOVER:
            return f"{length} for changeovers on {machines}"
        case For.RESOURCE:
            resource = conversion.resources[first.resource or 0]
            return f"{length} for {resource} ({f'in use by {jobs}' if others else 'too few at hand'})"
        case For.NOTHING:
            return f"{length} in gaps that the plan leaves on {machines}"


def _slower_machine(plan: VerifiedPlan, steps: tuple[int, ...]) -> list[str]:
    conversion = plan.conversion
    for index in steps:
        times = dict(plan.problem.steps[index].modes)
        used, fastest = plan.schedule[index].machine, min(times, key=times.__getitem__)
        if times[fastest] < times[used]:
            slow, quick = (
                f"{conversion.clock.format_length(conversion.time(times[machine]))} "
                f"on {machine_text(conversion.machine_name(machine))}"
                for machine in (used, fastest)
            )
            return [f"It takes {slow}, against {quick}."]
    return []
