"""Random runs of all that a planner does, one after another: faults lie where two features meet.

A new action is a rule of `WorkingDay`. DUEWISE_THOROUGH=100 makes 2,000 runs.
"""

import io
import tempfile
from contextlib import contextmanager, nullcontext, suppress
from dataclasses import replace
from fractions import Fraction
from functools import partial
from pathlib import Path

import openpyxl
import pytest
from hypothesis import HealthCheck, Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

from planning.edits.apply import edit_scenario
from planning.edits.drop import dropped
from planning.edits.edit import Edit
from planning.edits.moves import by_hand, overruled, with_pins
from planning.open_plan import OpenPlan
from planning.progress.replan import News, rush_finish
from planning.solving import planner
from planning.solving.solves import SOLVES, QueuedSolve
from planning.uploads.remembered import reading_context
from planning.what_if.deadlines import earliest_promise, on_time, promise_by
from planning.what_if.help import what_would_help
from planning.what_if.insertion import job_like
from sheets.reading import File
from sheets.reading.pipeline import read
from shop.model import Downtime
from shop.validate import Refused, faults
from shop.verified import verified_or_none, verify
from shop.wording import why_no_plan
from solver.construct.dispatch import best_valid, drafts
from solver.construct.timing import shifted_left
from solver.runtime.tally import Tally
from store.scenarios import ScenarioStore
from tests.planning.shops import TODAY
from tests.solver.problems import seeds
from ui.schedule.downloads import make_file

SECONDS = 2
some, hours = st.integers(0, 59), st.integers(1, 6)
routes = st.lists(st.tuples(hours, hours, st.sampled_from(["AB", "BC", "A", "C"])), min_size=1, max_size=2)
orders = st.lists(st.tuples(routes, st.integers(1, 12), st.integers(1, 3)), min_size=3, max_size=4)


def order_list(jobs):
    rows = ["Job,Step,A (hours),B (hours),C (hours),Due date,Weight"]
    for number, (route, due, weight) in enumerate(jobs):
        for step, (*times, machines) in enumerate(route, start=1):
            cells = [dict(zip(machines, times, strict=False)).get(machine, "-") for machine in "ABC"]
            rows.append(",".join(map(str, [f"J{number}", step, *cells, due, weight])))
    return "\n".join(rows).encode()


def pick(items, number):
    return list(items)[number % len(items)]


def value_of(job, what):
    """Of its first step, for a tick."""
    return what[1] not in job.steps[0].unticked if what[0] == "tick" else getattr(job, what[0])


def has_plan(day):
    return day.plan is not None and not day.scenario.stale


class WorkingDay(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.folder = tempfile.TemporaryDirectory()
        self.tab = OpenPlan(ScenarioStore(Path(self.folder.name) / "plans.sqlite3"))
        self.typed = {}  # by job and what: the planner's entries and promises
        self.history, self.visits, self.just_uploaded = [], 0, False
        self.workbooks_left = 2  # each takes as long as ten other actions

    def teardown(self):
        if self.tab.saved:
            planner.drop(self.tab.saved.id)
        self.folder.cleanup()

    @property
    def scenario(self):
        return self.tab.saved.scenario

    @property
    def plan(self):
        return self.scenario.plan and verified_or_none(self.scenario.plan)

    def missed(self):
        promised = {job.name: job.promised for job in self.plan.shop.jobs if job.promised is not None}
        return {row.name for row in self.plan.jobs if row.end > promised.get(row.name, row.end)}

    @contextmanager
    def action(self, keeps_promises=False):
        """Notes what one Undo must bring back."""
        before, typed = self.tab.saved, dict(self.typed)
        missed = self.missed() if keeps_promises and has_plan(self) else None
        yield
        if self.tab.saved.id != before.id:
            self.history.clear()
        elif self.scenario != before.scenario:
            self.history.append((before.scenario, typed))
            self.just_uploaded = False
        if missed is not None:
            assert self.missed() <= missed

    def await_the_solve(self):
        """It ends in a checked plan for the data as it stands, or in a reason."""
        self.tab.wait_for_solve(60)
        if freer := SOLVES.find((self.tab.saved.id, "freer")):
            assert freer.finished.wait(60) and freer.error is None
            self.tab.catch_up()
        if failure := planner.failure(self.tab.saved):
            assert SOLVES.find(self.tab.saved.id).error is None
            assert why_no_plan(failure.conversion, failure.result)
        else:
            assert has_plan(self)

    def make_the_plan(self):
        try:
            self.tab.start_solve(SECONDS)
        except Refused as refusal:
            progress = self.scenario.progress
            assert str(refusal) == faults(self.scenario.shop, progress.now, progress.started)[0].message
        else:
            self.await_the_solve()

    def load(self, name, data):
        self.visits += 1
        reading = read([File(name, data)], context=reading_context(self.tab.store, self.tab.saved))
        if reading.shop is None:  # then the plan's own data has a fault
            assert faults(self.scenario.shop) and reading.refusals()
            return False
        self.tab.load("Orders", str(self.visits), reading, TODAY)
        if self.tab.offer:
            self.tab.accept(self.tab.offer)
        return True

    def type_in(self, job, **edit):
        jobs = self.scenario.shop.jobs
        row = sum(len(other.steps) for other in jobs[: jobs.index(job)])
        outcome = edit_scenario(self.scenario, [Edit("jobs", row=row, **edit)], TODAY)
        assert not outcome.refusals
        self.tab.save(outcome.label, outcome.onto)

    def take(self, proposal):
        self.tab.change("Take the offer", proposal.taken)
        assert has_plan(self)

    @initialize(jobs=orders)
    def first_morning(self, jobs):
        self.orders = jobs
        self.load("orders.csv", order_list(jobs))
        self.make_the_plan()

    @rule(
        job=some, value=st.integers(1, 20), column=st.sampled_from(["Weight", "Due date", "Promise to keep"])
    )
    def edit(self, job, value, column):
        job = pick(self.scenario.shop.jobs, job)
        with self.action():
            self.type_in(job, action="set", column=column, text=str(value))
            self.typed[job.name, ({"Weight": "weight", "Due date": "due"}.get(column, "promised"),)] = value

    @rule(job=some, machine=some, on=st.booleans())
    def tick(self, job, machine, on):
        job = pick(self.scenario.shop.jobs, job)
        machine = pick(job.steps[0].times, machine)
        with self.action():
            column = f"machine:{self.scenario.shop.machines.index(machine)}"
            self.type_in(job, action="tick", column=column, on=on)
            self.typed[job.name, ("tick", machine)] = on

    @rule()
    def solve(self):
        joined, earlier = self.just_uploaded, len(self.history)
        with self.action(keeps_promises=True):
            self.make_the_plan()
        if joined:  # planning an upload is part of it
            del self.history[earlier:]

    @precondition(has_plan)
    @rule(
        step=some, machine=some, start=st.integers(0, 15), pin=st.sampled_from(["none", "machine and start"])
    )
    def drag(self, step, machine, start, pin):
        plan, missed = self.plan, self.missed()
        step %= len(plan.steps)
        machine = pick(plan.problem.steps[step].modes, machine).machine
        with suppress(Refused), self.action():
            schedule = dropped(plan, step, machine, plan.conversion.ticks(Fraction(start)))
            said = " ".join(overruled(plan, schedule, step))
            self.tab.change("Move", partial(by_hand, plan, with_pins(plan, schedule, {step: pin})))
            assert has_plan(self)
            assert all(f"Job {name} was promised" in said for name in self.missed() - missed)

    @precondition(has_plan)
    @rule(step=some, pin=st.sampled_from(["machine and start", "machine", "none"]))
    def pin(self, step, pin):
        plan = self.plan
        if waiting := [row.index for row in plan.steps if not row.started]:
            with self.action(keeps_promises=True):
                changed = with_pins(plan, plan.schedule, {pick(waiting, step): pin})
                self.tab.change("Pin", partial(by_hand, plan, changed))

    def new_job(self, like, stem):
        self.visits += 1
        return job_like(pick(self.scenario.shop.jobs, like), f"{stem} {self.visits}", Fraction(1))

    @precondition(has_plan)
    @rule(like=some, sooner=st.booleans())
    def promise(self, like, sooner):
        plan, job, solve = self.plan, self.new_job(like, "Order"), QueuedSolve(None, 0).solve
        try:
            promise = earliest_promise(plan, job, solve, SECONDS)
        except Refused:
            assert not all(step.eligible for step in job.steps)  # copied from started work
            return
        date = promise.going_first if sooner else promise.finish
        with self.action(keeps_promises=True):
            self.take(promise_by(plan, job, date, solve, SECONDS) if sooner else promise.proposal)
            self.typed[job.name, ("promised",)] = date

    @precondition(lambda day: has_plan(day) and day.plan.late_jobs)
    @rule(job=some)
    def put_on_time(self, job):
        job = self.plan.conversion.job_index[pick(self.plan.late_jobs, job).name]
        with suppress(Refused), self.action(keeps_promises=True):
            self.take(on_time(self.plan, job, QueuedSolve(None, 0).solve, SECONDS))

    @precondition(lambda day: has_plan(day) and len(day.plan.shop.machines) < 5)
    @rule(choice=some)
    def take_help(self, choice):
        found = what_would_help(self.plan, QueuedSolve(None, 0).solve, SECONDS, 60)
        if offers := [*filter(None, [found.unchanged]), *(saving.proposal for saving in found.savings)]:
            with self.action(keeps_promises=True):
                self.take(offer := pick(offers, choice))
                jobs = {job.name: job for job in offer.plan.shop.jobs}  # it may have ticked a machine again
                for name, what in (key for key in self.typed if key[1][0] == "tick"):
                    self.typed[name, what] |= value_of(jobs[name], what)

    @precondition(lambda day: day.plan is not None)
    @rule(
        later=st.integers(0, 4),
        machine=st.none() | some,
        down_for=hours,
        resumes=st.booleans(),
        freeze=st.sampled_from([0, 0, 3]),
        rush=st.none() | some,
    )
    def replan(self, later, machine, down_for, resumes, freeze, rush):
        now, was_sound = (self.scenario.progress.now or Fraction(0)) + later, has_plan(self)
        news = News(now, freeze=Fraction(freeze))
        if machine is not None:
            broken = pick(self.scenario.shop.machines, machine)
            news = replace(news, breakdown=Downtime(broken, now, now + down_for, resumes))
        if rush is not None:
            news = replace(news, rush_job=replace(self.new_job(rush, "Rush"), due=now))
            due = rush_finish(self.scenario, self.plan, news) or now
            news = replace(news, rush_job=replace(news.rush_job, due=due))
        pinned = self.pinned_jobs()
        with suppress(Refused), self.action(keeps_promises=machine is None):
            self.tab.replan(self.plan, news, SECONDS)
            said = " ".join(self.tab.messages)
            assert all(name in said or "more" in said for name in pinned - self.pinned_jobs())
            self.await_the_solve()
            assert has_plan(self) or not was_sound  # with no horizon, news can always be worked in

    def pinned_jobs(self):
        jobs = self.scenario.shop.jobs
        return {job.name for job in jobs if any(step.pinned_start is not None for step in job.steps)}

    @precondition(lambda day: has_plan(day) and day.workbooks_left)
    @rule()
    def export_and_upload(self):
        operations, self.workbooks_left = self.plan.operations, self.workbooks_left - 1
        with self.action():
            if self.load("plan.xlsx", make_file(self.tab, "schedule").content):
                assert self.plan.operations == operations

    @precondition(lambda day: day.workbooks_left)
    @rule(job=some, weight=st.integers(1, 9))
    def edit_in_excel(self, job, weight):
        self.workbooks_left -= 1
        job = pick(self.scenario.shop.jobs, job)
        book, edited = openpyxl.load_workbook(io.BytesIO(make_file(self.tab, "data").content)), io.BytesIO()
        rows = list(book["Jobs"].iter_rows())
        column = next(at for row in rows for at, cell in enumerate(row) if cell.value == "Weight")
        for row in rows:
            if row[0].value == job.name:
                row[column].value = weight
        book.save(edited)
        with self.action():
            if self.load("data.xlsx", edited.getvalue()):
                self.typed[job.name, ("weight",)] = weight
        self.just_uploaded = self.tab.saved is self.tab.updated

    @rule(new=orders, plan_at_once=st.booleans())
    def next_list(self, new, plan_at_once):
        """The same orders, and one more."""
        if len(self.orders) < 6:
            self.orders = [*self.orders, new[0]]
            with self.action():
                before = self.scenario.progress
                self.load("orders.csv", order_list(self.orders))
                # A job that was added in the app leaves the plan once it is finished.
                finished = {step.job for step in before.started if step.end <= before.now}
                finished.difference_update(job.name for job in self.scenario.shop.jobs)
                self.typed = {key: value for key, value in self.typed.items() if key[0] not in finished}
                if plan_at_once:
                    self.make_the_plan()
            self.just_uploaded = self.tab.saved is self.tab.updated

    @precondition(lambda day: day.history)
    @rule(redo=st.booleans())
    def undo(self, redo):
        after = self.scenario
        self.tab.undo()
        self.just_uploaded = False
        assert self.scenario == self.history[-1][0]
        if redo:
            self.tab.redo()
            assert self.scenario == after
        else:
            self.typed = self.history.pop()[1]

    @rule()
    def restart(self):
        saved, store = self.tab.saved, ScenarioStore(self.tab.store.path)
        planner.drop(saved.id)
        planner.recover(store)
        self.tab, self.just_uploaded = OpenPlan(store, store.open(saved.id)), False
        assert self.scenario == saved.scenario

    @invariant()
    def what_was_typed_is_there(self):
        jobs = {job.name: job for job in self.scenario.shop.jobs}
        assert {(name, what): value_of(jobs[name], what) for name, what in self.typed} == self.typed

    @invariant()
    def the_plan_is_checked_and_names_each_missed_promise(self):
        if self.scenario.plan:
            said = verify(self.scenario.plan).missed_promises
            assert {sentence.split(" was promised")[0] for sentence in said} == {
                f"Job {n}" for n in self.missed()
            }


class QuickSolving:
    """Stands in for the engine's processes: the starting plan, the dispatch rules and the first bound."""

    def __init__(self, problem, options):
        tally = Tally(problem)
        starts = [options.start, shifted_left(problem, options.start)] if options.start else []
        for plan in () if tally.hopeless else (*starts, *drafts(problem)):
            tally.consider(plan)
        self.result = tally.result(0.0)

    def ends_within(self, _):
        return True

    def wait(self):
        return self.result

    def stop(self):
        pass


class QuickSearch(nullcontext):
    def __init__(self, *_, **__):
        super().__init__(self)

    def repair(self, problem, previous, starts, seconds, gentle=False):
        return best_valid(problem, starts)


def run_days(runs, steps):
    """A failing run is not shrunk: it is short enough to read, and each try takes a second."""
    seeded = settings(
        max_examples=runs,
        stateful_step_count=steps,
        derandomize=True,
        database=None,
        deadline=None,
        phases=[Phase.generate],
        report_multiple_bugs=False,
        suppress_health_check=list(HealthCheck),
    )
    run_state_machine_as_test(WorkingDay, settings=seeded)


@pytest.fixture(autouse=True)
def no_page_to_draw(monkeypatch):
    monkeypatch.setattr(planner, "_DRAWING", 0)


def test_random_days(monkeypatch):
    monkeypatch.setattr("planning.solving.solves.Solving", QuickSolving)
    monkeypatch.setattr("planning.solving.steadying.steady", lambda problem, schedule, *_: schedule)
    for module in ("planning.solving.repair", "planning.what_if.help"):
        monkeypatch.setattr(f"{module}.NearbySearch", QuickSearch)
    run_days(len(seeds(20)), 20)


@pytest.mark.slow
def test_random_days_with_the_engine(engine):
    run_days(len(seeds(2)), 10)
