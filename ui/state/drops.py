"""The bar that the planner has dragged, and not yet kept or taken back."""

import uuid
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property

import streamlit as st

from planning.edits.drop import dropped
from planning.edits.moves import with_pins
from shop.validate import Refused
from shop.verified import VerifiedPlan, verified_or_none
from solver.problem import Schedule
from ui.state import workspace


@dataclass(frozen=True)
class Drop:
    present: VerifiedPlan
    step: int
    schedule: Schedule | None
    refusal: str = ""
    id: str = field(default_factory=lambda: uuid.uuid4().hex)
    scenario_id: str = field(default_factory=workspace.scenario_id)  # a copy has the very same plan

    @cached_property
    def preview(self) -> VerifiedPlan | None:
        """With the step pinned, so that keeping it so finds the plan checked and drawn already."""
        if self.schedule is None:
            return None
        return verified_or_none(with_pins(self.present, self.schedule, {self.step: "machine and start"}))


def try_out(plan: VerifiedPlan, step: int, machine: int | None, start: float, slack: float) -> None:
    """Times are in the shop's unit, as the browser gives them."""
    start_tick, slack_ticks = (round(Fraction(time) / plan.conversion.tick) for time in (start, slack))
    try:
        drop = Drop(plan, step, dropped(plan, step, machine, start_tick, slack_ticks))
    except Refused as refusal:
        drop = Drop(plan, step, None, str(refusal))
    st.session_state["drop"] = drop


def possible() -> bool:
    return not (workspace.is_stale() or workspace.solving())


def pending(plan: VerifiedPlan) -> Drop | None:
    """It lapses once the plan or its data has changed."""
    drop: Drop | None = st.session_state.get("drop")
    if drop and drop.scenario_id != workspace.scenario_id():
        return None
    if drop and not (drop.present.source.without_bound == plan.source.without_bound and possible()):
        forget()
        return None
    return drop


def forget() -> None:
    st.session_state.pop("drop", None)
