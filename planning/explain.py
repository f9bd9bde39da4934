"""Why a job is late, as a sentence."""

from collections import defaultdict
from functools import lru_cache

from planning.lateness import Delay, For, Lateness
from shop.text import NAMED_JOBS, jobs_text, listing, machine_text
from shop.verified import VerifiedPlan

_MOST_REASONS = 3
_MINOR = 5  # a wait this many times shorter than the longest is not worth the words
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
    sentences = []
    if earliest is not None and earliest > plan.problem.jobs[job].due:
        sentences.append(f"{_handicap(plan, job, waits)}its earliest finish is {plan.time_text(earliest)}.")
        if end == earliest:
            return sentences[0]
        waits = [wait for wait in waits if wait.reason not in (For.RELEASE, For.NOW, For.WAIT)]
    if clauses := _clauses(plan, waits):
        sentences.append(f"It {'also ' if sentences else ''}waits {_joined(clauses)}.")
    if not any(wait.reason in (For.JOBS, For.RESOURCE, For.LINK) for wait in waits):
        sentences += _slower_machine(plan, steps)
    return " ".join(sentences)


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


def _clauses(plan: VerifiedPlan, waits: list[Delay]) -> list[str]:
    """The longest waits, the longest first. Waits for other jobs are never crowded out by nights."""
    groups: dict[tuple[For, int | None], list[Delay]] = defaultdict(list)
    for wait in waits:
        place = wait.resource if wait.reason is For.RESOURCE else plan.schedule[wait.step].machine
        groups[wait.reason, None if wait.reason in _ANYWHERE else place].append(wait)
    lengths = {key: sum(wait.ticks for wait in group) for key, group in groups.items()}
    ranked = sorted(groups, key=lambda key: -lengths[key])
    for_jobs = next((key for key in ranked if any(wait.jobs for wait in groups[key])), None)
    notable = [key for key in ranked if key != for_jobs and lengths[key] * _MINOR >= lengths[ranked[0]]]
    kept = [*filter(None, [for_jobs]), *notable][:_MOST_REASONS]
    return [_clause(plan, groups[key]) for key in ranked if key in kept]


def _joined(clauses: list[str]) -> str:
    """With a comma before the last where a list of jobs has an "and" of its own."""
    if len(clauses) > 1 and any(" and " in clause for clause in clauses[:-1]):
        return f"{', '.join(clauses[:-1])}, and {clauses[-1]}"
    return listing(clauses)


def _clause(plan: VerifiedPlan, waits: list[Delay]) -> str:
    conversion, first = plan.conversion, waits[0]
    length = conversion.clock.format_length(conversion.time(sum(wait.ticks for wait in waits)))
    names = dict.fromkeys(conversion.machine_name(plan.schedule[wait.step].machine) for wait in waits)
    machines = listing([machine_text(name) for name in names], most=3)
    job = plan.problem.steps[first.step].job
    others = list(dict.fromkeys(other for wait in waits for other in wait.jobs))
    if len(others) > NAMED_JOBS:
        others.reverse()  # not all are named, and those right ahead of it matter most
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
            return f"{length} for {jobs} on {machines}" if others else f"{length} for a unit of {machines}"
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
