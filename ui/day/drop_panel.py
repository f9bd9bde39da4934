"""What a dragged bar would cost and whom it would make late, to keep or take back."""

import streamlit as st

from planning.edits.moves import Pin, cost_of, lateness_changes, overruled, with_pins
from shop.text import listing, machine_text, name_label
from shop.verified import VerifiedPlan
from solver.problem import Schedule
from ui.day import asking, step_panel
from ui.state import drops
from ui.state.drops import Drop
from ui.text import plain


def render(plan: VerifiedPlan, drop: Drop) -> None:
    with st.container(
        border=True, horizontal=True, vertical_alignment="center", wrap=False, key="drop_panel"
    ):
        if drop.schedule is None:
            st.markdown(
                f":red[:material/block: **It cannot go there.**] {plain(drop.refusal)}", width="stretch"
            )
            st.button("OK", key="drop_read", on_click=drops.forget)
            return
        st.markdown(_outcome(plan, drop.step, drop.schedule), width="stretch")
        with st.container(horizontal=True, wrap=False, width="content"):
            pin = st.button(
                "Keep and pin", type="primary", icon=":material/keep:", help="Later plans leave it there."
            )
            keep = st.button("Keep", key="keep_drop", help="A later plan may move it again.")
            st.button("Take back", icon=":material/undo:", on_click=drops.forget)
        if pin or keep:
            pins: dict[int, Pin] = {drop.step: "machine and start" if pin else "none"}
            changed = drop.preview.source if pin and drop.preview else with_pins(plan, drop.schedule, pins)
            step_panel.save_by_hand(plan, changed, f"Move {plan.conversion.step_name(drop.step)}")


def _outcome(plan: VerifiedPlan, step: int, schedule: Schedule) -> str:
    conversion, placed = plan.conversion, schedule[step]
    place = f"{machine_text(conversion.machine_name(placed.machine))}, start {plan.time_text(placed.start)}"
    changes = lateness_changes(plan, schedule)
    newly, later, rescued = ([name_label(name, "job") for name in names] for names in changes)
    parts = [f":red[Becomes late: {plain(listing(newly))}.]" if newly else "No job becomes late."]
    if later:
        parts.append(f"Later than before: {plain(listing(later, most=4))}.")
    if rescued:
        parts.append(f":green[Now on time: {plain(listing(rescued, most=4))}.]")
    parts += [f":red[**{plain(sentence)}**]" for sentence in overruled(plan, schedule, step)]
    cost = asking.cost_change(plan, plan.cost, cost_of(plan, schedule))
    name = plain(conversion.step_name(step, capital=True))
    return f"**{name}** to {plain(place)} · {cost}  \n{' '.join(parts)}"
