"""Questions that take solving: asking, waiting, and offering the plan that answers them."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

import streamlit as st

from host.log import see_the_log
from planning.solving import questions
from planning.solving.questions import Topic
from planning.solving.repair import answers_exactly
from planning.solving.solves import SOLVES, QueuedSolve, Solve
from planning.what_if.proposal import Proposal
from shop.text import count, listing
from shop.validate import Refused
from shop.verified import VerifiedPlan
from ui.day import differences
from ui.state import workspace
from ui.text import bullets, plain

_PATIENCE = 1.0  # seconds; a quick answer then appears with no progress bar before it
SECONDS_A_SOLVE = 4.0  # enough to prove most small cases, and short enough to wait for


def ask(
    topic: Topic, plan: VerifiedPlan, about: object, answer_by: Callable[[Solve], Any], seconds: float = 0
) -> None:
    """`seconds` is for the progress bar; by default, what one solve or one repair takes."""
    seconds = seconds or SECONDS_A_SOLVE * (2 if answers_exactly(plan) else 1)
    questions.ask(workspace.scenario_id(), topic, plan, about, seconds, answer_by).finished.wait(_PATIENCE)


def answer(topic: Topic, plan: VerifiedPlan, about: object = None, waiting: str = "Working it out…") -> Any:
    """The answer, once there is one. Until then the wait is drawn, or the reason why there is none."""
    task = questions.find(workspace.scenario_id(), topic, plan, about)
    if task is None:
        return None
    if not task.finished.is_set():
        _waiting(task, topic, waiting)
    elif task.error:
        st.error(bullets([f"This could not be worked out: {task.error}", see_the_log()]))
    elif isinstance(task.answer, Refused):
        st.warning(plain(str(task.answer)), icon=":material/block:")
    else:
        return task.answer
    return None


@st.fragment(run_every=0.3)
def _waiting(task: QueuedSolve, topic: Topic, text: str) -> None:
    if task.finished.is_set():
        st.rerun()
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        if ahead := SOLVES.ahead_of(task):
            st.progress(0.0, f"Waiting for its turn: {count(ahead, 'plan')} ahead in the queue.")
        else:
            st.progress(min(1.0, task.seconds / task.time_limit), "Finishing…" if task.stopped else text)
        st.button("Stop", key=f"stop-{topic}", on_click=SOLVES.stop, args=((workspace.scenario_id(), topic),))


def cost_change(plan: VerifiedPlan, before: Fraction, after: Fraction) -> str:
    """'weighted tardiness 3 hours → 5 hours (+2 hours)', as Markdown."""
    name, clock = plan.shop.objective.value, plan.clock
    new = f"**{clock.format_cost(after)}**"
    if after == before:
        return f"{name} stays {new}"
    old = "" if clock.format_cost(before) == clock.format_cost(after) else f"{clock.format_cost(before)} → "
    return f"{name} {old}{new} ({clock.format_cost_change(after - before)})"


def cost_line(proposal: Proposal) -> str:
    plan = proposal.plan
    if plan.shop.objective is not proposal.present.shop.objective:
        return f"{plan.shop.objective.value} is **{plan.clock.format_cost(plan.cost)}**"
    return cost_change(plan, plan.cost - proposal.extra_cost, plan.cost)


def price(proposal: Proposal) -> str:
    """What the other jobs lose, which is the price of a date, and then what becomes of the whole."""
    clock, payers = proposal.plan.clock, proposal.payers
    names = [f"{payer.job} ({clock.format_cost_change(payer.extra_cost)})" for payer in payers]
    if len(payers) > 1:
        total = clock.format_cost(sum((payer.extra_cost for payer in payers), Fraction(0)))
        who = f"Other jobs pay **{total}**: {plain(listing(names, most=4))}."
    else:
        who = plain(f"Job {names[0]} pays.") if payers else "No other job pays."
    return f"{who}  \nIn all, {cost_line(proposal)}."


def upheaval(proposal: Proposal) -> str:
    """'2 jobs move, 14 only slip in time'."""
    moves, slips = proposal.moves, proposal.slips
    moved = f"{count(moves, 'job')} {'moves' if moves == 1 else 'move'}" if moves else "No job moves"
    return f"{moved}, {slips:,} only {'slips' if slips == 1 else 'slip'} in time" if slips else moved


def proof_of_cost(proposal: Proposal) -> str:
    return "Proven: it cannot be done for less." if proposal.proven else "The cheapest way found, not proven."


def offer(proposal: Proposal, button: str, label: str, key: str) -> None:
    """The button that takes the plan, and what would change. `label` is for Undo."""
    with st.container(horizontal=True, vertical_alignment="center"):
        if st.button(button, type="primary", key=f"take-{key}"):
            take(proposal, label)
        if others := [change for change in proposal.differences if change.before]:
            with st.popover(upheaval(proposal), type="tertiary"):
                differences.table(others, proposal.present, proposal.plan, width=900)
        else:
            st.caption("No other job changes.")
        if calmer := proposal.calmer:
            dearer = calmer.plan.clock.format_cost(calmer.plan.cost - proposal.plan.cost)
            if st.button(f"Or move only {count(calmer.moves, 'job')}, for {dearer} more", key=f"calm-{key}"):
                take(calmer, label)


def take(proposal: Proposal, label: str) -> None:
    workspace.change(label, proposal.taken)
    st.toast(plain(f"Done: {label}"), icon=":material/check:")
    st.rerun()
