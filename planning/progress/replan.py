"""The news of the day, turned into data to plan from."""

from dataclasses import dataclass, replace
from fractions import Fraction

from planning.edits.moves import pinned
from planning.progress.overtaken_pins import without_overtaken_pins
from planning.solving.promises import kept_as_in
from planning.solving.repair import under_freeze
from planning.what_if.insertion import finish_going_first, with_job
from shop.clock import Clock
from shop.conversion import build_problem
from shop.links import relinked
from shop.model import NO_MACHINE, Downtime, Shop, ShopJob, ShopStep, StepKey, Work
from shop.plan import Operation, Progress
from shop.resolve import efficiencies
from shop.scenario import Scenario
from shop.validate import Refused, refuse_faults
from shop.verified import VerifiedPlan, verified_or_none


@dataclass(frozen=True)
class News:
    """What went differently from the plan, up to `now`."""

    now: Fraction
    done: tuple[str, ...] = ()  # finished by now, although the plan says later
    not_started: tuple[str, ...] = ()  # whose step under way by the plan has not begun
    rush_job: ShopJob | None = None
    breakdown: Downtime | None = None  # may_pause: caught work resumes, rather than starting again
    freeze: Fraction = Fraction(0)  # for how long from now the plan is to stay as it is


def replanned(scenario: Scenario, plan: VerifiedPlan, news: News) -> tuple[Scenario, list[str]]:
    """The new state, stale if there is news, and the jobs that lost their pins. Raises Refused."""
    if news.now < 0:
        raise Refused("The current time lies before the plan's start. Choose a later one.")
    shop, started = (
        scenario.shop,
        {s.key: s for s in _as_known(scenario, plan) if s.start < news.now},
    )
    displaced = []
    for key, step in list(started.items()):
        if step.job in news.not_started and step.job not in news.done and step.end > news.now:
            del started[key]
            displaced.append(step)
    for name in news.done:
        shop = _finished(shop, plan, name, news.now, started)

    breakdowns = scenario.progress.breakdowns
    if broken := news.breakdown:
        shop, breakdowns = replace(shop, downtime=(*shop.downtime, broken)), (*breakdowns, broken)
        since, until = plan.clock.opening(broken.start), plan.clock.closing(broken.end)
        for step in plan.operations:
            caught = step.machine == broken.machine and step.start < until and step.end > since
            starts_anew = step.start >= news.now or not broken.may_pause
            if caught and starts_anew:
                displaced.append(step)
    unpinned = []
    for step in displaced:
        if _pin_is_lost(shop, step, news):
            shop = pinned(shop, step.key, None, None)
            unpinned.append(step.job)

    done, frozen_until = scenario.progress.done | set(news.done), news.now + news.freeze
    progress = Progress(
        news.now, tuple(started.values()), done, breakdowns, frozen_until if news.freeze else None
    )
    if news.rush_job:
        shop = with_job(shop, progress, news.rush_job)
        progress = replace(progress, done=progress.done - {news.rush_job.name})
    if not shop.jobs:
        raise Refused("Every job is done, so there is nothing left to plan.")
    refuse_faults(shop, progress)
    changed = replace(scenario, shop=shop, progress=progress)
    if not (scenario.stale or news.done or news.not_started or news.rush_job or news.breakdown):
        return _as_planned(changed, plan), []
    shop, overtaken = without_overtaken_pins(shop, progress, plan.operations)
    return replace(changed, shop=shop), list(dict.fromkeys([*unpinned, *overtaken]))


def unstarted(scenario: Scenario, now: Fraction) -> list[str]:
    """The jobs with work that counts as started, and would no longer if the time were set back to this."""
    return list(dict.fromkeys(step.job for step in scenario.progress.started if step.start >= now))


def rush_finish(scenario: Scenario, plan: VerifiedPlan, news: News) -> Fraction | None:
    """A due date that the rush job can meet, with all the other news. None if the news is refused."""
    try:
        changed, _ = replanned(scenario, plan, news)
    except Refused:
        return None
    free = kept_as_in(build_problem(changed.shop, changed.progress, plan.operations), plan)
    held = under_freeze(free, changed.progress, plan.operations)
    finish = finish_going_first(held.problem, held.placements(plan.operations))
    return None if finish is None else held.time(finish)


def _as_planned(scenario: Scenario, plan: VerifiedPlan) -> Scenario:
    """With no news only the time moves on. That takes plans away, so the bound holds."""
    bound = plan.source.bound if (scenario.progress.now or 0) >= (plan.now or 0) else Fraction(0)
    kept = replace(plan.source, progress=scenario.progress, bound=bound)
    return scenario if verified_or_none(kept) is None else replace(scenario, plan=kept, baseline=plan.source)


def _as_known(scenario: Scenario, plan: VerifiedPlan) -> tuple[Operation, ...]:
    """The plan, corrected by news that no solve has taken in yet."""
    if scenario.progress == plan.source.progress:
        return plan.operations
    return scenario.progress.started + tuple(
        step for step in plan.operations if step.start >= (scenario.progress.now or 0)
    )


def _pin_is_lost(shop: Shop, operation: Operation, news: News) -> bool:
    """For a step that the news moves. A pin typed since the plan was made may be clear of that."""
    clock, broken = Clock.of(shop), news.breakdown
    steps = ((job, step) for job in shop.jobs if job.name == operation.job for step in job.steps)
    step = next((step for job, step in steps if job.key_of(step) == operation.key), None)
    if step is None or step.pinned_start is None:
        return False
    if not clock.can_tell(step.pinned_start) or (broken and not clock.can_tell(broken.end)):
        return False  # the data is about to be refused
    start, machine = clock.opening(step.pinned_start), step.pinned_machine
    if broken and (machine is None or broken.machine in shop.members(machine)):
        return start < max(news.now, clock.closing(broken.end))
    return start < news.now


def _finished(
    shop: Shop, plan: VerifiedPlan, name: str, now: Fraction, started: dict[StepKey, Operation]
) -> Shop:
    """Ends the job now: its running step is cut short in `started`, and the steps still to come go."""
    job = next((job for job in shop.jobs if job.name == name), None)
    if job is None:
        return shop
    steps = []
    for step in job.steps:
        key = job.key_of(step)
        if (began := started.get(key)) is None:
            continue
        if began.end > now:
            row = plan.steps[plan.conversion.step_index[key]]
            spans = [(start, min(end, now)) for start, end in row.spans if start < now]
            if not spans:
                del started[key]
                continue
            started[key] = began = replace(began, end=spans[-1][1])
            step = _taking(shop, step, began.machine, sum((end - start for start, end in spans), Fraction(0)))
        steps.append(replace(step, wait=min(step.wait, now - began.end)))
    if not steps:
        return replace(shop, jobs=relinked((other for other in shop.jobs if other is not job), {name: None}))
    ended = replace(job, steps=tuple(steps))
    return replace(shop, jobs=tuple(ended if other is job else other for other in shop.jobs))


def _taking(shop: Shop, step: ShopStep, machine: str | None, time: Fraction) -> ShopStep:
    """With just this time on the machine, whatever its efficiency."""
    run = time * efficiencies(shop).get(machine or NO_MACHINE, 1)
    return replace(step.with_works({**step.works, machine or NO_MACHINE: Work(run)}), done=None, left=None)
