"""Replan from now: the time, and what has happened since the plan was made."""

from dataclasses import replace
from datetime import datetime
from fractions import Fraction

import streamlit as st

from planning.progress.replan import News, rush_finish, unstarted
from shop.clock import Clock
from shop.model import Downtime, Shop, ShopJob, TimeUnit
from shop.plan import Progress
from shop.scenario import Scenario
from shop.text import count, jobs_text
from shop.validate import Refused
from shop.verified import VerifiedPlan
from ui.day import fields
from ui.state import workspace
from ui.state.session import guarded, tab, wishes
from ui.text import plain, visible


def render(plan: VerifiedPlan, scenario: Scenario) -> bool:
    """Whether a replan has just begun."""
    key, clock = f"replan-{workspace.editor_key()}", plan.clock
    with st.container(horizontal=True, vertical_alignment="bottom"):
        now = fields.time_field("Current time", clock, _likely_now(plan, scenario.progress), f"{key}-now")
        rows = plan.jobs
        running = [job.name for job in rows if any(step.start < now < step.end for step in job.steps)]
        unfinished = [job.name for job in sorted(rows, key=lambda job: job.start) if job.end > now]
        done = _jobs_field("Done earlier than planned", unfinished, f"{key}-done")
        not_started = _jobs_field("Not started after all", running, f"{key}-late")
        freeze = _freeze_field(clock, scenario.progress, f"{key}-freeze")
    finished = count(len(rows) - len(unfinished), "job")
    st.caption(
        f"By the plan: {finished} finished by then, and {len(running):,} under way. They stay where they are."
        if any(job.start < now for job in rows)
        else "Set the current time. Work that has started by then stays where it is."
    )
    if again := unstarted(scenario, now):
        last = clock.format_time(scenario.progress.now or 0)
        effect = f"Work on {jobs_text(again)} will count as not started."
        st.warning(plain(f"This is before the last replan, at {last}. {effect}"), icon=":material/history:")
    breakdown = rush_job = None
    if broken := bool(scenario.shop.machines) and st.toggle(
        "A machine has broken down", **fields.kept(f"{key}-broken")
    ):
        breakdown = _breakdown_fields(plan, scenario.shop, now, key)
    news = News(now, done, not_started, None, breakdown, freeze)
    if rushed := st.toggle("Add a rush job", **fields.kept(f"{key}-rushed")):
        rush_job = _rush_fields(plan, scenario, news, key)
    incomplete = (broken and breakdown is None) or (rushed and rush_job is None)
    if not st.button("Replan", type="primary", icon=":material/update:", disabled=incomplete):
        return False
    try:
        with guarded():
            tab().replan(plan, replace(news, rush_job=rush_job), wishes().wait)
    except Refused as refusal:
        st.error(plain(str(refusal)))
        return False
    return True


def _likely_now(plan: VerifiedPlan, progress: Progress) -> Fraction:
    """The wall clock, where it falls within the plan."""
    clock, last = plan.clock, progress.now or Fraction(0)
    if not clock.dated:
        return last
    moment = datetime.now()
    rounded = moment.replace(minute=moment.minute // 5 * 5, second=0, microsecond=0)
    wall = clock.opening(rounded)
    return wall if last < wall < plan.finish else last


def _freeze_field(clock: Clock, progress: Progress, key: str) -> Fraction:
    """As long as last time."""
    in_hours = clock.dated or clock.unit is TimeUnit.MINUTES
    unit = Fraction(TimeUnit.HOURS.seconds, clock.unit.seconds) if clock.unit and in_hours else Fraction(1)
    last = (progress.frozen_until or 0) - (progress.now or 0) if progress.is_frozen else 0
    label = f"Freeze the next ({'hours' if in_hours else clock.unit_name})"
    hint = "Work that is to start within this time keeps its machine and start, unless the news prevents it."
    return unit * fields.amount_field(label, last / unit, key, hint, width=200)


def _jobs_field(label: str, names: list[str], key: str) -> tuple[str, ...]:
    return tuple(
        st.multiselect(label, names, format_func=visible, placeholder="None", width=280, **fields.kept(key))
    )


def _breakdown_fields(plan: VerifiedPlan, shop: Shop, now: Fraction, key: str) -> Downtime | None:
    clock = plan.clock
    with st.container(border=True, key="breakdown"):
        with st.container(horizontal=True, vertical_alignment="bottom"):
            machine = st.selectbox(
                "Broken machine",
                shop.machines,
                index=None,
                format_func=visible,
                placeholder="Choose a machine",
                width=240,
                **fields.kept(f"{key}-machine"),
            )
            since = fields.time_field("Down since", clock, now, f"{key}-since")
            guess = max(now, since) + (60 if clock.unit is TimeUnit.MINUTES else 1)
            until = fields.time_field("Back at", clock, guess, f"{key}-until")
        caught = [
            step.job
            for step in plan.steps
            if machine and step.machine == machine and step.start < min(since, now) and step.end > since
        ]
        resumes = False
        if caught:
            choices = ("It resumes after the repair", "It starts again, on any of its machines")
            label = plain(f"The breakdown catches {jobs_text(caught)}.")
            resumes = st.radio(label, choices, horizontal=True, **fields.kept(f"{key}-resumes")) == choices[0]
    return (
        None
        if machine is None
        else Downtime(machine, clock.to_moment(since), clock.to_moment(until), resumes)
    )


def _rush_fields(plan: VerifiedPlan, scenario: Scenario, news: News, key: str) -> ShopJob | None:
    clock, shop = plan.clock, scenario.shop
    with st.container(border=True, key="rush"):
        job = fields.job_fields(shop, f"{key}-rush", "Rush")
        if job is None:
            return None
        asked = (key, plan.key, replace(news, rush_job=replace(job, due=news.now)))
        if st.session_state.get("rush_finish", [None])[0] != asked:  # it takes a plant seconds
            st.session_state["rush_finish"] = asked, rush_finish(scenario, plan, asked[2]) or news.now
        with st.container(horizontal=True):
            due = fields.time_field("Due", clock, st.session_state["rush_finish"][1], f"{key}-due")
            weight = fields.amount_field("Weight", max(other.weight for other in shop.jobs), f"{key}-weight")
    return replace(job, due=clock.to_moment(due), weight=weight)
