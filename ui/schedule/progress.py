"""A solve as it runs: the best plan coming down and the bound coming up, until they meet."""

from typing import NamedTuple

import streamlit as st

from planning.solving.planner import SolveState
from shop.text import count, round_down
from ui.state import workspace


class Sighting(NamedTuple):
    seconds: float
    best: int
    bound: int


@st.fragment(run_every=0.4)
def render() -> None:
    state = workspace.solving()
    if state is None:
        st.rerun()
    with st.container(border=True, key="progress"):
        with st.container(horizontal=True, vertical_alignment="center", wrap=False, gap="medium"):
            if state.ahead:
                st.progress(0.0, f"Waiting for its turn: {count(state.ahead, 'plan')} ahead in the queue.")
            else:
                text = f"Planning… {state.seconds:.0f} s of at most {state.time_limit:.0f} s"
                st.progress(min(1.0, state.seconds / state.time_limit), text)
            if st.button("Stop and keep the best", icon=":material/stop:", key="stop"):
                workspace.stop_solve()
                st.rerun()
        if state.result.objective is not None:
            st.html(_closing_in(state, _sightings(state)))
        elif not state.ahead:
            st.caption("Looking for a first plan.")


def _sightings(state: SolveState) -> list[Sighting]:
    """Each change that this tab has seen of this solve."""
    solve, seen = st.session_state.get("sightings", (None, []))
    if solve is not state.conversion:
        seen = []
        st.session_state["sightings"] = state.conversion, seen
    latest = Sighting(state.seconds, state.result.objective or 0, state.result.lower_bound or 0)
    if not seen or seen[-1][1:] != latest[1:]:
        seen.append(latest)
    return seen


def _closing_in(state: SolveState, seen: list[Sighting]) -> str:
    """Drawn with clipped boxes, since a chart library would flicker at this rate."""
    highest, lowest = max(each.best for each in seen), min(each.bound for each in seen)
    since = seen[0].seconds
    span = max(0.1, min(state.time_limit, max(10.0, state.seconds * 1.2)) - since)
    edges = [
        min(100.0, 100 * (time - since) / span) for time in (*(each.seconds for each in seen), state.seconds)
    ]

    def line(costs: list[int], lower: int = 0) -> list[str]:
        heights = [97 * (highest - cost) / (highest - lowest or 1) for cost in costs]
        return [
            f"{x:.1f}% calc({y:.1f}% + {lower}px)"
            for place, y in enumerate(heights)
            for x in edges[place : place + 2]
        ]

    def shape(name: str, top: list[str], bottom: list[str]) -> str:
        return f'<div class="{name}" style="clip-path: polygon({", ".join(top + bottom[::-1])})"></div>'

    bests, bounds = [each.best for each in seen], [each.bound for each in seen]
    cost, text = state.conversion.cost, state.conversion.clock.format_cost
    return f"""<div class="closing-in">
      <div class="ends">
        <div>Best plan so far <b>{text(cost(bests[-1]))}</b></div>
        <div>No plan can cost less than <b>{text(cost(bounds[-1]), round_down)}</b></div>
      </div>
      <div class="plot">
        {shape("open", line(bests), line(bounds))}
        {shape("best", line(bests), line(bests, 2))}
        {shape("bound", line(bounds), line(bounds, 2))}
      </div>
    </div>"""
