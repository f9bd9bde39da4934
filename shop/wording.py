"""The solver's findings as sentences for a planner. Plain text: names are not escaped."""

from fractions import Fraction

from shop.clock import Clock
from shop.conversion import Conversion
from shop.model import ShopJob
from shop.text import count, listing, round_down, round_up
from solver.result import Cause, Obstacle, Result, Rule, Violation

CLOSE_BOUND = Fraction(9, 10)  # of the cost; a lower one says little


def quality(cost: Fraction, lower_bound: Fraction | None, clock: Clock) -> str:
    """How good a plan is, rounded so that it is never overstated."""
    if cost == 0 or lower_bound == cost:
        return "Proven best"
    if lower_bound is None or lower_bound <= 0:
        return "Not proven best"
    if 2 * lower_bound < cost:  # nearly the whole cost would pass for a saving
        return f"Not proven best: no plan can cost less than {clock.format_cost(lower_bound, round_down)}"
    verdict = "Close to the best" if lower_bound >= CLOSE_BOUND * cost else "Not proven best"
    return f"{verdict}: at most {clock.format_cost(cost - lower_bound, round_up)} could still be saved"


def search_gain(before: Fraction, after: Fraction, clock: Clock) -> str:
    """What looking for a better plan brought, which is the best sign of what looking again would."""
    if after >= before:
        return "The last search found nothing cheaper."
    saved = clock.format_cost(before - after, round_down)
    if 100 * (before - after) < before:
        return f"The last search saved only {saved}."
    return f"The last search saved {saved}, so another may pay."


def saving(cost: Fraction, due_date_order: Fraction | None, clock: Clock) -> str | None:
    """Rounded so that it is never overstated; None for less than 1%."""
    if not due_date_order or (percent := (due_date_order - cost) * 100 // due_date_order) < 1:
        return None
    return f"{percent}% less than working in due-date order ({clock.format_cost(due_date_order)})"


def missed_promise(job: ShopJob, end: Fraction, clock: Clock, ends: str = "ends") -> str | None:
    """None if the job has no promise, or keeps it by ending then."""
    if job.promised is None or (overrun := end - clock.closing(job.promised)) <= 0:
        return None
    promised, late = clock.format_moment(job.promised), clock.format_span(overrun)
    return f"Job {job.name} was promised by {promised}, and {ends} {late} after that."


def result_quality(conversion: Conversion, result: Result) -> str:
    if result.objective is None:
        return "No plan exists" if result.causes else "No plan found yet"
    bound = None if result.lower_bound is None else conversion.cost(result.lower_bound)
    return quality(conversion.cost(result.objective), bound, conversion.clock)


def result_notes(conversion: Conversion, result: Result) -> list[str]:
    """All there is to say beside a result: why there is no plan, started work, the solver's notes."""
    return [*why_no_plan(conversion, result), *conversion.notes, *result.notes]


def why_no_plan(conversion: Conversion, result: Result) -> list[str]:
    """The causes and what to do; nothing for a result with a plan."""
    if result.schedule is not None:
        return []
    sentences = list(dict.fromkeys(cause_sentence(conversion, cause) for cause in result.causes))
    if len(sentences) > 10:
        sentences[9:] = [f"{len(sentences) - 9:,} more causes are not listed."]
    if not sentences:
        sentences = ["No plan was found in time. Allow more time, or loosen the time horizon or the pins."]
    if result.fitting_horizon is not None:
        clock, horizon = conversion.clock, conversion.time(result.fitting_horizon)
        shown = round_up(horizon)  # a horizon rounded down would not fit
        text = clock.format_time(horizon) if clock.dated else clock.format_duration(shown)
        found = "that fits" if result.fitting_horizon_proven else "found to fit"
        sentences.append(f"The shortest horizon {found} is {text}. Use that, or leave the horizon empty.")
    return sentences


def violation_sentence(conversion: Conversion, violation: Violation) -> str:
    """The rule's name, then what breaks it."""
    who = _steps(conversion, violation.steps) or "the plan"
    last = _steps(conversion, violation.steps[-1:])
    machine = _holder(conversion, violation.machine, None) or "its machine"
    holder = _holder(conversion, violation.machine, violation.resource) or "a resource"
    when = "" if violation.time is None else f" at {_time(conversion, violation.time)}"
    what = {
        Rule.ALL_PLANNED: "the plan does not hold exactly these jobs and steps",
        Rule.ELIGIBILITY: f"{who} cannot run on {machine}",
        Rule.DURATION: f"{who} is not given the time it takes on {machine}",
        Rule.RELEASE: f"{who} would start before its release",
        Rule.NOT_IN_THE_PAST: f"{who} would start before now",
        Rule.STEP_ORDER: f"{last} would start before the step ahead has ended",
        Rule.LINK: f"{who} would start before a job that it waits for has finished",
        Rule.OPEN_TIME: f"{who} would start or end while {machine} is closed",
        Rule.DOWNTIME: f"{who} would run into downtime of {machine}",
        Rule.MACHINE_CAPACITY: f"{machine} has no room for {who}{when}",
        Rule.RESOURCE_CAPACITY: f"there is not enough of {holder} for {who}{when}",
        Rule.CHANGEOVER: f"{machine} has too little time to change over for {who}",
        Rule.PINNED_MACHINE: f"{who} must stay on the machine it is pinned to",
        Rule.PINNED_START: f"{who} must start when it is pinned to",
        Rule.HORIZON: f"{who} would end after the time horizon",
        Rule.DEADLINE: f"{who} would end later than promised",
    }[violation.rule]
    return f"{violation.rule.value}: {what}."


def cause_sentence(conversion: Conversion, cause: Cause) -> str:
    who = _steps(conversion, cause.steps)
    subject = who[:1].upper() + who[1:]
    holder = _holder(conversion, cause.machine, cause.resource)
    when = "later" if cause.time is None else f"at {_time(conversion, cause.time)}"
    match cause.obstacle:
        case Obstacle.NO_MACHINE:
            return f"{subject} has no machine that can do it. Make one eligible, or remove its pin."
        case Obstacle.TOO_FEW_UNITS:
            return (
                f"{subject} needs {count(cause.needed or 1, 'unit')} of {holder or 'its machine'}, but there "
                f"are never more than {cause.available or 0}. Raise the capacity, or lower the need."
            )
        case Obstacle.NO_OPEN_WINDOW:
            return (
                f"{subject} fits no open window: downtime or a dip in capacity always cuts into it. "
                "Let work pause, open a longer window, or allow another machine."
            )
        case Obstacle.PIN_TOO_EARLY:
            return f"{subject} is pinned too early: it can first start {when}. Move or remove the pin."
        case Obstacle.PIN_IN_CLOSED_TIME:
            return (
                f"{subject} is pinned where it cannot run: {holder or 'its machine or a resource'} is closed "
                "or short of units then. Move or remove the pin."
            )
        case Obstacle.PINS_CLASH:
            place = f" on {holder}" if holder else ""
            begun = _steps(conversion, tuple(step for step in cause.steps if step in conversion.started))
            cure = f"Move or remove a pin; {begun} cannot move any more." if begun else "Move or remove one."
            return f"The pins of {who} clash{place}. {cure}"
        case Obstacle.PAST_HORIZON:
            return f"{subject} cannot end within the time horizon: even alone it ends {when}."
        case Obstacle.HORIZON_TOO_SHORT:
            return "The time horizon is too short for all the jobs."
        case Obstacle.RULES_TOGETHER:
            cure = f"Loosen the pins of {who}" if who else "Loosen the time horizon, downtime or capacity"
            return f"No plan keeps all the rules together. {cure}."


def _steps(conversion: Conversion, steps: tuple[int, ...]) -> str:
    return listing([conversion.step_name(step) for step in steps])


def _holder(conversion: Conversion, machine: int | None, resource: int | None) -> str | None:
    if resource is not None:
        return conversion.resources[resource]
    return None if machine is None else f"machine {conversion.machine_name(machine)}"


def _time(conversion: Conversion, ticks: int) -> str:
    return conversion.clock.format_time(conversion.time(ticks))
