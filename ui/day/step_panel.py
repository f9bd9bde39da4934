"""The step that the planner has clicked: why it is late, moving it, and pinning it."""

from functools import partial

import streamlit as st

from planning.analysis.explain import why_late
from planning.analysis.route import route_text
from planning.analysis.slack import little_to_spare
from planning.edits import moves
from planning.edits.moves import Pin
from shop.plan import Plan
from shop.text import machine_text
from shop.validate import Refused
from shop.verified import VerifiedPlan, rejection
from solver.problem import Schedule
from ui.day import asking
from ui.state import drops, workspace
from ui.state.activity import at_work
from ui.state.selection import select
from ui.text import plain, visible


@st.fragment
@at_work()
def render(plan: VerifiedPlan, step: int) -> None:
    workspace.rerun_if_replaced(plan)
    with st.container(border=True, gap="xsmall", key="step_panel"):
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.markdown(_heading(plan, step), width="stretch")
            if st.button("Close", icon=":material/close:", type="tertiary"):
                select(plan, None)
                st.rerun()
        if route := route_text(plan, plan.problem.steps[step].job):
            st.caption(plain(route))
        if step in plan.conversion.started:
            st.caption("This work has started, so it stays where it is.")
        elif workspace.is_stale() or workspace.solving():
            st.caption("It can be moved once the plan is up to date.")
            if plan.steps[step].pinned and not workspace.solving():
                _unpin_data(plan, step)
        else:
            _controls(plan, step)


def _heading(plan: VerifiedPlan, step: int) -> str:
    row, number = plan.steps[step], plan.problem.steps[step].job
    job, clock = plan.jobs[number], plan.clock
    left = little_to_spare(plan).get(number)
    spare = "" if left is None else f", with {clock.format_length(left)} of working time to spare"
    parts = [
        f"**{plain(plan.conversion.step_name(step, capital=True))}**",
        plain(f"{machine_text(row.machine)}, {clock.format_time(row.start)} to {clock.format_time(row.end)}"),
        f":red[{clock.format_span(job.lateness)} late]" if job.lateness else ":green[on time]" + spare,
    ]
    if row.pinned:
        pinned_start = plan.conversion.steps[step][1].pinned_start is not None
        parts.append(f":material/keep: pinned {'here' if pinned_start else 'to this machine'}")
    return " · ".join(parts) + (f"  \n{plain(why_late(plan, number))}" if job.lateness else "")


def _controls(plan: VerifiedPlan, step: int) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        machine = _machine_field(plan, step)
        before, as_it_is = _place_field(plan, step, machine)
        if as_it_is:
            _pin_buttons(plan, step)
            return
        try:
            schedule = moves.moved(plan, step, machine, before)
        except Refused as refusal:
            schedule, reason = None, str(refusal)
        name = plan.conversion.step_name(step)
        if (
            st.button("Move and pin", type="primary", icon=":material/keep:", disabled=not schedule)
            and schedule
        ):
            _apply(plan, schedule, step, "machine and start", f"Move and pin {name}")
        if st.button("Move only", disabled=not schedule) and schedule:
            _apply(plan, schedule, step, "none", f"Move {name}")
    if schedule is None:
        st.error(plain(f"This move breaks a rule. {reason}"), icon=":material/block:")
        return
    line = asking.cost_change(plan, plan.cost, moves.cost_of(plan, schedule))
    span = f"{plan.time_text(schedule[step].start)} to {plan.time_text(schedule[step].end)}"
    st.markdown(f"After this move: {line}. It would run from {plain(span)}.")
    if sentences := moves.overruled(plan, schedule, step):
        st.markdown(f":red[**{plain(' '.join(sentences))}**]")


def _machine_field(plan: VerifiedPlan, step: int) -> int | None:
    conversion, present = plan.conversion, plan.schedule[step].machine
    if present is None:
        return None
    times = dict(plan.problem.steps[step].modes)

    def label(machine: int) -> str:
        time = (
            conversion.clock.format_length(conversion.time(times[machine]))
            if machine in times
            else "not eligible"
        )
        return visible(f"{plan.shop.machines[machine]} ({time})")

    machines = sorted(range(len(plan.shop.machines)), key=lambda machine: machine not in times)
    key = f"move-machine-{plan.key}-{step}"
    return st.selectbox("Machine", machines, machines.index(present), label, key=key, width=280)


def _place_field(plan: VerifiedPlan, step: int, machine: int | None) -> tuple[int | None, bool]:
    """The step to go ahead of, and whether that is where it is now."""
    line = moves.queue(plan, machine, without=step)
    present = sum(plan.schedule[other].start < plan.schedule[step].start for other in line)

    def label(place: int) -> str:
        if place == len(line):
            return "Last" if line else "First"
        ahead_of = plan.conversion.step_name(line[place])
        return visible(f"Before {ahead_of}" if place else f"First, before {ahead_of}")

    key = f"move-place-{plan.key}-{step}-{machine}"
    place = st.selectbox("Place in the queue", range(len(line) + 1), present, label, key=key, width=340)
    return [*line, None][place], (machine, place) == (plan.schedule[step].machine, present)


def _pin_buttons(plan: VerifiedPlan, step: int) -> None:
    name, row = plan.conversion.step_name(step), plan.steps[step]
    if row.pinned:
        if not plan.proven and st.button("Plan the rest around the pins", type="primary"):
            workspace.solve_again()
            st.rerun()
        if st.button("Unpin", icon=":material/keep_off:"):
            _apply(plan, plan.schedule, step, "none", f"Unpin {name}")
        return
    if st.button("Pin here", icon=":material/keep:", help="Keeps this machine and this start."):
        _apply(plan, plan.schedule, step, "machine and start", f"Pin {name}")
    if row.machine is not None and st.button("Pin to this machine", help="Its start may still change."):
        _apply(plan, plan.schedule, step, "machine", f"Pin {name}")


def _apply(plan: VerifiedPlan, schedule: Schedule, step: int, pin: Pin, label: str) -> None:
    save_by_hand(plan, moves.with_pins(plan, schedule, {step: pin}), label)


def save_by_hand(plan: VerifiedPlan, changed: Plan, label: str) -> None:
    if reason := rejection(changed):
        st.error(plain(f"This move breaks a rule. {reason}"), icon=":material/block:")
        return
    drops.forget()
    workspace.change(label, partial(moves.by_hand, plan, changed))
    st.rerun()


def _unpin_data(plan: VerifiedPlan, step: int) -> None:
    """A pin may be the very reason why there is no new plan."""
    row, shop = plan.steps[step], workspace.shop() or plan.shop
    freed = moves.pinned(shop, row.key, None, None)
    if freed != shop and st.button("Unpin", icon=":material/keep_off:"):
        workspace.edit(freed, f"Unpin {plan.conversion.step_name(step)}")
        st.rerun()
