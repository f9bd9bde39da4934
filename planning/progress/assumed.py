"""What has been done by the time of a new upload: as the file reports it, and else as the plan had it."""

from collections.abc import Collection
from dataclasses import replace
from fractions import Fraction

from planning.edits.job_merge import COUNTS
from sheets.format import STEP_STATUS
from shop.clock import ZERO, Clock
from shop.model import Shop, ShopJob, StepKey
from shop.plan import Operation
from shop.scenario import Scenario

Started = dict[StepKey, Operation]


class Assumed:
    """`base` is the shop of the last upload, and `listed` that of the new one."""

    def __init__(
        self, old: Scenario, now: Fraction | None, base: Shop, listed: Shop, holds: Collection[str]
    ) -> None:
        self.old, self.now = old, now or ZERO
        self.base, self.listed = ({job.name: job for job in shop.jobs} for shop in (base, listed))
        self.before = {job.name: job for job in old.shop.jobs}
        self.planned = old.plan.operations if old.plan else ()
        self.waits = {job.key_of(step): step.wait for job in old.shop.jobs for step in job.steps}
        self.under_way = {step.job for step in self.planned if self._holds_up(step)}
        self.counts = not COUNTS.isdisjoint(holds)
        # A list of open steps shows its progress by dropping the others.
        self.closes_steps = STEP_STATUS in holds or any(map(self._lost_its_first_step, self.listed.values()))

    def started(self, shop: Shop) -> Started:
        """The steps of the updated shop, and of jobs that have left it, that stay where the plan had them."""
        since, earlier = self.old.progress.now or 0, set(self.old.progress.started)
        begun = [
            *self.old.progress.started,
            *(step for step in self.planned if since <= step.start < self.now),
        ]
        jobs = {job.name: job for job in shop.jobs}
        return {step.key: step for step in begun if self._stays(step, jobs.get(step.job), step in earlier)}

    def _stays(self, step: Operation, job: ShopJob | None, known_before: bool) -> bool:
        listed = self.listed.get(step.job)
        if job is None:
            return known_before and not (self.counts or self.closes_steps)
        if listed is None or step.job in self.old.progress.done:  # the file knows nothing of it
            return True
        if listed.product is None and (self.counts or self.closes_steps):
            # An open step may well be running if all before it are closed, unless a count says what is left.
            is_next = bool(job.steps) and job.steps[0].number == step.step
            return is_next and self._holds_up(step) and (step.start == step.end or not self.counts)
        if step.end > self.now and self._has_new_counts(listed):
            return False
        # A job that should be finished but is still listed is not assumed done: it is planned again.
        return known_before or step.job in self.under_way

    def with_running_wait(self, job: ShopJob, clock: Clock) -> ShopJob:
        """A closed step leaves the job, but the drying after it goes on."""
        earlier = self.before.get(job.name)
        closed = (
            [step for step in earlier.steps if job.steps and step.number < job.steps[0].number]
            if earlier
            else []
        )
        waiting = {
            job.key_of(step): step.wait for step in closed if step.number == closed[-1].number and step.wait
        }
        ends = [
            min(step.end, self.now) + waiting[step.key]
            for step in (self.planned if waiting else ())
            if step.key in waiting and step.machine
        ]
        release = ZERO if job.release is None else clock.opening(job.release)
        ready = max(ends, default=ZERO)
        return replace(job, release=clock.to_moment(ready)) if ready > max(release, self.now) else job

    def _holds_up(self, step: Operation) -> bool:
        return step.end + self.waits.get(step.key, 0) > self.now

    def _lost_its_first_step(self, job: ShopJob) -> bool:
        was = self.base.get(job.name)
        return bool(
            was
            and was.steps
            and job.steps
            and job.product is None
            and was.steps[0].number < job.steps[0].number
        )

    def _has_new_counts(self, job: ShopJob) -> bool:
        was = self.base.get(job.name, job)
        return [(step.done, step.left) for step in was.steps[:1]] != [
            (step.done, step.left) for step in job.steps[:1]
        ]
