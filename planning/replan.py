"""The news of the day, turned into data to plan from."""

from dataclasses import dataclass, replace
from fractions import Fraction

from planning.checked import CheckedPlan, Refused, certain, with_job
from planning.override import pinned
from planning.proposal import Proposal, a_little_more, steadied
from sheets.shop import Downtime, Operation, Shop, ShopJob
from sheets.validate import faults
from store.work import Progress, Work

_ALLOWANCES = (Fraction(2, 100), Fraction(10, 100), Fraction(25, 100))


@dataclass(frozen=True)
class News:
    now: Fraction
    done: tuple[str, ...] = ()  # finished by now, although the plan says later
    not_started: tuple[str, ...] = ()  # whose step under way by the plan has not begun
    rush_job: ShopJob | None = None
    breakdown: Downtime | None = None  # may_pause: caught work resumes, rather than starting again


def replanned(work: Work, plan: CheckedPlan, news: News) -> tuple[Work, list[str]]:
    """The work to solve next, and the jobs that lost their pins. Raises Refused."""
    if news.now < 0:
        raise Refused("The current time lies before the plan's start. Choose a later one.")
    shop, started = work.shop, {(s.job, s.step): s for s in _as_known(work, plan) if s.start < news.now}
    unpinned = []
    for key, step in list(started.items()):
        if step.job in news.not_started and step.job not in news.done and step.end > news.now:
            del started[key]
            shop = _without_pinned_start(shop, step)
    for name in news.done:
        shop = _finished(shop, plan, name, news.now, started)

    breakdowns = work.progress.breakdowns
    if broken := news.breakdown:
        shop, breakdowns = replace(shop, downtime=(*shop.downtime, broken)), (*breakdowns, broken)
        clock = plan.conversion.clock
        since, until = clock.opening(broken.start), clock.closing(broken.end)
        for step in plan.plan:
            caught = step.machine == broken.machine and step.start < until and step.end > since
            if caught and step.start >= news.now and (freed := _without_pinned_start(shop, step)) != shop:
                shop = freed
                unpinned.append(step.job)

    progress = Progress(news.now, tuple(started.values()), work.progress.done | set(news.done), breakdowns)
    if news.rush_job:
        shop = with_job(shop, progress, news.rush_job)
        progress = replace(progress, done=progress.done - {news.rush_job.name})
    if not shop.jobs:
        raise Refused("Every job is done, so there is nothing left to plan.")
    if found := faults(shop, progress.now, progress.started):
        raise Refused(found[0].message)
    return replace(work, shop=shop, progress=progress), unpinned


def calmer_plans(plan: CheckedPlan, baseline: CheckedPlan) -> list[Proposal]:
    """Plans that cost a little more and move fewer jobs from the baseline: each calmer than the last."""
    previous = plan.conversion.placements(baseline.plan)
    offers: list[Proposal] = []
    schedule, fewest = plan.schedule, Proposal(baseline, plan).moves
    for share in _ALLOWANCES:
        if not fewest:
            break
        schedule = steadied(
            plan.problem, schedule, previous, a_little_more(plan.problem, plan.schedule, share)
        )
        offer = Proposal(baseline, certain(replace(plan.planned, plan=plan.conversion.to_plan(schedule))))
        if offer.moves < fewest:
            fewest = offer.moves
            offers = [*(other for other in offers if other.plan.cost < offer.plan.cost), offer]
    return offers


def _as_known(work: Work, plan: CheckedPlan) -> tuple[Operation, ...]:
    """The plan, corrected by news that no solve has taken in yet."""
    if work.progress == plan.planned.progress:
        return plan.plan
    return work.progress.started + tuple(step for step in plan.plan if step.start >= (work.progress.now or 0))


def _without_pinned_start(shop: Shop, planned: Operation) -> Shop:
    steps = (step for job in shop.jobs if job.name == planned.job for step in job.steps)
    if any(step.number == planned.step and step.pinned_start is not None for step in steps):
        return pinned(shop, planned.job, planned.step, None, None)
    return shop


def _finished(
    shop: Shop, plan: CheckedPlan, name: str, now: Fraction, started: dict[tuple[str, int], Operation]
) -> Shop:
    """Ends the job now: its running step is cut short in `started`, and the steps still to come go."""
    jobs = []
    for job in shop.jobs:
        if job.name != name:
            jobs.append(job)
            continue
        steps = []
        for step in job.steps:
            began = started.get((name, step.number))
            if began and began.end > now:
                row = plan.report.steps[plan.conversion.step_index[name, step.number]]
                spans = [(start, min(end, now)) for start, end in row.spans if start < now]
                if not spans:
                    del started[name, step.number]
                    continue
                worked = sum((end - start for start, end in spans), Fraction(0))
                started[name, step.number] = replace(began, end=spans[-1][1])
                times = step.times if began.machine is None else {**step.times, began.machine: worked}
                step = replace(step, times=times, duration=worked if began.machine is None else step.duration)
            if began:
                steps.append(step)
        if steps:
            jobs.append(replace(job, steps=tuple(steps)))
    return replace(shop, jobs=tuple(jobs))
