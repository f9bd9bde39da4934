"""What stops a Shop from being planned. Each message says the cure and holds names as plain text."""

from collections import Counter
from collections.abc import Iterator
from datetime import date
from fractions import Fraction

from shop.clock import Clock
from shop.fault import Fault
from shop.links import loops
from shop.model import Basis, Moment, Shop, ShopJob, ShopStep, StepKey
from shop.plan import Operations, Progress
from shop.resolve import once_per_choice, resolved
from shop.text import listing, step_text
from shop.validate_rules import rule_faults
from solver.problem import Objective

YEARS_WITH_SHIFTS = 10
_Finding = tuple[str, str | None, str]  # the field, the machine, and a sentence without the step's name


class Refused(Exception):
    """A request that cannot be met. The message is for the planner."""


def faults(shop: Shop, now: Moment | None = None, current: Operations | None = None) -> list[Fault]:
    """Every fault. A step of `current` that started before `now` needs no eligible machine any more."""
    clock = Clock.of(shop)
    started: set[StepKey] = set()
    if now is not None and clock.can_tell(now):
        moment = clock.opening(now)
        started = {done.key for done in current or () if done.start < moment}
    found = [*_names(shop), *_settings(shop, clock)]
    machines = frozenset((*shop.machines, *shop.groups))
    time_faults = once_per_choice(lambda eligible: list(_times(eligible, machines)))
    for index, (job, plain) in enumerate(zip(shop.jobs, resolved(shop).jobs, strict=True)):
        found.extend(_job(shop, index, job))
        for place, step in enumerate(job.steps):
            own = plain.steps[place]
            findings = list(_figures(step)) or [
                *time_faults(own),
                *_step(own, machines, job.key_of(step) in started),
            ]
            for field, machine, words in findings:
                which = f", {step_text(step.number, step.name)}," if len(job.steps) > 1 else ""
                found.append(
                    Fault(f"Job {job.name}{which} {words}", "Jobs", field, index, place, machine=machine)
                )
    if shop.shifts and clock.dated:
        found.extend(_too_far(shop, clock))
    return [*found, *_links(shop), *rule_faults(shop, clock)]


def refuse_faults(shop: Shop, progress: Progress) -> None:
    """Raises Refused with the first fault, if there is any."""
    if found := faults(shop, progress.now, progress.started):
        raise Refused(found[0].message)


def uses_dates(shop: Shop) -> bool:
    moments = [shop.horizon]
    for job in shop.jobs:
        moments += [job.due, job.promised, job.release, *(step.pinned_start for step in job.steps)]
    moments += [edge for row in shop.downtime for edge in (row.start, row.end)]
    moments += [edge for row in shop.capacity for edge in (row.start, row.end)]
    return bool(shop.holidays) or any(isinstance(moment, date) for moment in moments)


def farthest_with_shifts(clock: Clock) -> Fraction:
    return Fraction(YEARS_WITH_SHIFTS * 366 * 86400, clock.unit.seconds if clock.unit else 1)


def _names(shop: Shop) -> Iterator[Fault]:
    if not shop.jobs:
        yield Fault("There are no jobs. Add at least one.")
    for name, count in Counter(shop.machines).items():
        if not name.strip():
            yield Fault("A machine has no name. Give it one.", field="Machine", machine=name)
        elif count > 1:
            yield Fault(f"{count} machines are named {name}. Rename one.", field="Machine", machine=name)
    seen = set()
    for index, job in enumerate(shop.jobs):
        if not job.name.strip():
            yield Fault(f"Job number {index + 1} in the list has no name. Give it one.", "Jobs", "Job", index)
        elif job.name in seen:
            cure = "Rename one, or number them in a Step column if they are steps of one job."
            yield Fault(f"Job {job.name} appears more than once. {cure}", "Jobs", "Job", index)
        seen.add(job.name)


def _settings(shop: Shop, clock: Clock) -> Iterator[Fault]:
    if not clock.dated and (shop.shifts or uses_dates(shop)):
        if shop.unit is None and not shop.shifts:
            words = "Dates need a time unit. Say whether the times are minutes, hours or days."
            yield Fault(words, "Settings", "Time unit")
        if shop.plan_start is None:
            words = "Dates and shifts need a plan start. Set the date and time at which the plan begins."
            yield Fault(words, "Settings", "Plan start")
    if shop.horizon is not None and clock.can_tell(shop.horizon) and clock.closing(shop.horizon) <= 0:
        words = "The time horizon is not after the plan's start. Make it later, or leave it empty."
        yield Fault(words, "Settings", "Time horizon")


def _job(shop: Shop, index: int, job: ShopJob) -> Iterator[Fault]:
    if job.due is None and shop.objective is Objective.TARDINESS and not shop.undated_last:
        words = f"Job {job.name} has no due date. Enter one, or set Undated jobs to last."
        yield Fault(words, "Jobs", "Due date", index)
    if job.weight.numerator < 0:
        yield Fault(f"Job {job.name} has a negative weight. Enter 0 or more.", "Jobs", "Weight", index)
    if not job.steps:
        yield Fault(f"Job {job.name} has no steps. Add one, or remove the job.", "Jobs", "Step", index)
    seen = set()
    for place, step in enumerate(job.steps):
        if job.key_of(step) in seen or (place and step.number < job.steps[place - 1].number):
            words = f"Job {job.name} has step {step.number} twice or out of order."
            cure = "Number its steps 1, 2, 3 and so on, or give steps that run side by side different names."
            yield Fault(f"{words} {cure}", "Jobs", "Step", index, place)
        seen.add(job.key_of(step))


def _links(shop: Shop) -> Iterator[Fault]:
    index_of = {job.name: index for index, job in enumerate(shop.jobs)}
    for index, job in enumerate(shop.jobs):
        for place, step in enumerate(job.steps):
            for name in (name for name in step.after if name not in index_of):
                words = f"Job {job.name} is to run after {name}, which is no job. Correct or remove it."
                yield Fault(words, "Jobs", "After", index, place)
    for ring in loops(shop.jobs):
        who = (
            f"Jobs {listing(ring, 12)} wait for each other" if ring[1:] else f"Job {ring[0]} waits for itself"
        )
        job = shop.jobs[index_of[ring[0]]]
        place = next((at for at, step in enumerate(job.steps) if set(step.after) & set(ring)), 0)
        yield Fault(f"{who}. Remove one of those links.", "Jobs", "After", index_of[job.name], place)


def _figures(step: ShopStep) -> Iterator[_Finding]:
    """Faults in what the step's times are worked out from."""
    for field, amount in (("Quantity", step.quantity), ("Quantity done", step.done), ("Wait", step.wait)):
        if amount and amount.numerator < 0:
            yield field, None, f"has a negative {field.lower()}. Enter 0 or more."
            return
    if step.open_quantity is None and (step.bases or step.done):
        yield "Quantity", None, "has no quantity, and its time depends on that. Enter one."
    elif step.is_finished:
        yield "Quantity", None, "has nothing left to make. Raise its quantity, or remove it."
    elif any(basis is Basis.RATE and step.works[name].run <= 0 for name, basis in step.bases.items()):
        yield "Machines", None, "has a rate of 0 or less. Enter one above 0."
    elif any(setup < 0 for setup in step.setups.values()):
        yield "Setup", None, "has a negative set-up. Enter 0 or more."


def _times(eligible: dict[str, Fraction], machines: frozenset[str]) -> Iterator[_Finding]:
    for machine, time in eligible.items():
        if machine not in machines:
            yield (
                "Time",
                machine,
                f"has a time on {machine}, which is no machine or group. Correct the name, or add it.",
            )
        elif time.numerator <= 0:
            cure = "Enter a time above 0, or a dash if the machine cannot do it."
            yield "Time", machine, f"takes {'no' if time == 0 else 'negative'} time on {machine}. {cure}"


def _step(step: ShopStep, machines: frozenset[str], started: bool) -> Iterator[_Finding]:
    """For a resolved step."""
    eligible = not step.times.keys() <= step.unticked
    if not eligible and step.duration is None and not (started and step.times):
        cure = "Tick at least one machine" if step.times else "Enter a time on at least one machine"
        yield "Machines", None, f"has no machine that can do it. {cure}, or remove it."
    if not eligible and step.duration is not None and step.duration < 0:
        yield "Duration", None, "has a negative duration. Enter 0 or more."
    for resource, units in step.needs.items():
        if resource in machines:
            cure = "Enter its time in that machine's column, or give the resource another name."
            yield "Needs", None, f"needs {resource}, which is a machine. {cure}"
        elif units < 1:
            yield "Needs", None, f"needs {units} of {resource}. Enter 1 or more, or leave it out."
    pinned = step.pinned_machine
    if pinned is not None and pinned not in step.eligible and not started:
        why = "cannot do it. Make it eligible" if pinned in machines else "is not a machine. Correct the name"
        yield "Pinned machine", None, f"is pinned to {pinned}, which {why}, or remove the pin."


def _too_far(shop: Shop, clock: Clock) -> Iterator[Fault]:
    """Every shift up to the plan's end is listed, so a mistyped year or time would stall everything."""
    most = farthest_with_shifts(clock)
    too_long = once_per_choice(
        lambda eligible: all(time > most for time in eligible.values()) if eligible else None
    )
    for index, job in enumerate(resolved(shop).jobs):
        for place, step in enumerate(job.steps):
            beyond = {
                "Release": not place and job.release is not None and clock.opening(job.release) > most,
                "Pinned start": step.pinned_start is not None and clock.opening(step.pinned_start) > most,
                "Machines": (step.duration or 0) > most if too_long(step) is None else too_long(step),
                "Wait": step.wait and step.wait > most,
            }
            for field in filter(beyond.get, beyond):
                words = (
                    f"Job {job.name} would run more than {YEARS_WITH_SHIFTS} years after the plan's start."
                )
                cure = f"Check its {'times' if field == 'Machines' else field.lower()}."
                yield Fault(f"{words} {cure}", "Jobs", field, index, place)
