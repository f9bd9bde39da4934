"""Hands a chart to the browser, and hears of clicks and drops."""

import json
from collections.abc import Callable
from functools import lru_cache
from pathlib import Path
from typing import Any

import streamlit as st

from shop.verified import VerifiedPlan
from ui.bundle import bundle
from ui.chart.gantt.chart import gantt_chart
from ui.chart.gantt.rows import View
from ui.chart.library import FILE_NAME

_WEB = Path(__file__).parent / "web"
_SCRIPTS = (
    "library.js",
    "scale.js",
    "ruler.js",
    "labels.js",
    "figure.js",
    "lanes.js",
    "sight.js",
    "legend.js",
    "pointer.js",
    "board.js",
)

Gesture = dict[str, Any]


# plotly puts its styles into the document, so the chart cannot live in a shadow root.
_board = st.components.v2.component(
    "duewise_board",
    html=bundle(_WEB, "board.html"),
    css=bundle(_WEB, "board.css"),
    js=bundle(_WEB, *_SCRIPTS),
    isolate_styles=False,
)
_loader = st.components.v2.component(
    "duewise_chart_loader",
    js=bundle(_WEB, "library.js") + "export default ({ data }) => void loadPlotly(data).catch(() => {});",
)


def preload() -> None:
    _loader(key="chart_loader", data=FILE_NAME)


def show_board(
    plan: VerifiedPlan,
    view: View,
    key: str,
    scope: str,
    overlay: dict[str, Any] | None = None,
    on_gesture: Callable[[Gesture], None] | None = None,
    may_drag: bool = False,
) -> None:
    """The browser keeps a window of time for each `scope`. With no `on_gesture` it is only to look at."""

    def heard() -> None:
        if on_gesture and (gesture := st.session_state[key].get("gesture")):
            on_gesture(gesture)

    data = {
        "library": FILE_NAME,
        "scope": scope,
        "overlay": overlay or {},
        "maySelect": on_gesture is not None,
        "mayDrag": may_drag,
    }
    # As two lines of bytes, or Streamlit would encode a plant's megabytes twice more on every run.
    _board(key=key, data=_json(data) + b"\n" + _chart_json(plan, view), on_gesture_change=heard)


@lru_cache(maxsize=6)
def _chart_json(plan: VerifiedPlan, view: View) -> bytes:
    return _json(gantt_chart(plan, view))


def _json(value: dict[str, Any]) -> bytes:
    return json.dumps(value, separators=(",", ":"), check_circular=False).encode()
