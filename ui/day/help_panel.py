"""What would help."""

import streamlit as st

from planning.what_if.help import Help, what_would_help
from planning.what_if.proposal import Proposal
from shop.text import count
from shop.verified import VerifiedPlan
from ui import frame
from ui.day import asking
from ui.text import plain

_SECONDS = 16.0  # in all, which leaves time to show the answer within 20
_SECONDS_EACH = 3.0  # for a solve that is not proven sooner


def render(plan: VerifiedPlan) -> None:
    if not plan.scaled_cost:
        st.markdown(":green[:material/check_circle:] Lateness costs nothing in this plan.")
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        if st.button("Find what would help", icon=":material/lightbulb:"):
            _ask(plan, _SECONDS)
        st.caption("Plans the shop with overtime, an unticked machine, one more machine and the like.")
    with frame.in_sight("help_answer"):
        if found := asking.answer("help", plan):
            _findings(plan, found)
            if found.untried and st.button("Take longer and try them all"):
                _ask(plan, _SECONDS + (found.tried + found.untried) * (_SECONDS_EACH + 1))
                st.rerun()


def _ask(plan: VerifiedPlan, seconds: float) -> None:
    asking.ask(
        "help", plan, None, lambda solve: what_would_help(plan, solve, _SECONDS_EACH, seconds), seconds + 2
    )


def _findings(plan: VerifiedPlan, found: Help) -> None:
    if found.unchanged:
        saved = plan.clock.format_cost(-found.unchanged.extra_cost)
        _row(
            "Take a better plan, with no change to the shop",
            f"Saves {saved}",
            "",
            found.unchanged,
            "unchanged",
        )
    for number, saving in enumerate(found.savings):
        amount = f"Saves {plan.clock.format_cost(saving.amount)}{' more' if found.unchanged else ''}"
        proof = "Proven." if saving.proposal.proven else "The best found in a short search, not proven."
        _row(saving.title, amount, proof, saving.proposal, str(number))
    if found.tried and not found.savings:
        st.markdown("None of the changes tried saves enough to matter.")
    if found.tried or found.untried:
        of = f" of {found.tried + found.untried}" if found.untried else ""
        st.caption(f"Tried {count(found.tried, 'change')}{of}, each on its own: savings do not add up.")


def _row(title: str, amount: str, proof: str, proposal: Proposal, key: str) -> None:
    with st.container(border=True, horizontal=True, vertical_alignment="center", key=f"remedy-{key}"):
        with st.container(gap=None):
            st.markdown(f"**{plain(title)}** · :green[{amount}]")
            st.caption(f"{asking.upheaval(proposal)}; {asking.cost_line(proposal)}. {proof}")
        if st.button("Apply", key=f"apply-{key}"):
            asking.take(proposal, title)
