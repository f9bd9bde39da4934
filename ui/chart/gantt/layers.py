"""The kinds of bars, lines and marks, and how each looks."""

from collections import defaultdict
from fractions import Fraction
from typing import Any

BAR = 0.76  # of a lane's height
# Light bars with dark words read the same on the light and the dark theme.
_INK, _ON_TIME, _MARK, _GREY = "#0d2429", "#8fd6c9", "#3b82f6", "#7d8f98"


def _bars(height: float, colour: str, hatch: str = "", lines: str = "") -> dict[str, Any]:
    pattern = {
        "shape": hatch,
        "bgcolor": colour,
        "fgcolor": lines,
        "fgopacity": 1,
        "size": 7,
        "solidity": 0.3,
    }
    marker = {"color": colour, "line": {"width": 0}} | ({"pattern": pattern} if hatch else {})
    return {"type": "bar", "width": height, "marker": marker}


def _outline(width: float, colour: str = _MARK) -> dict[str, Any]:
    return {
        "type": "bar",
        "width": BAR,
        "marker": {"color": "rgba(0,0,0,0)", "line": {"color": colour, "width": width}},
    }


def _line(colour: str, width: float, dash: str = "solid") -> dict[str, Any]:
    return {"type": "scatter", "mode": "lines", "line": {"color": colour, "width": width, "dash": dash}}


def _mark(symbol: str) -> dict[str, Any]:
    marker = {"symbol": symbol, "size": 10, "color": _INK, "line": {"color": "#fff", "width": 1}}
    return {"type": "scatter", "mode": "markers", "marker": marker, "cliponaxis": False}


# From back to front: the name in the legend, and the attributes of its plotly trace.
_LOOKS = {
    "Closed": _bars(1, "rgba(128,140,150,0.22)"),
    "Frozen": _bars(1, "rgba(59,130,246,0.18)"),
    "Downtime": _bars(1, "rgba(128,140,150,0.1)", "x", "rgba(128,140,150,0.6)"),
    "Paused": _bars(0.06, "rgba(125,143,152,0.55)"),
    "Wait": _bars(0.2, "#5b9bd5"),
    "Changeover": _bars(0.36, "#8f7ad8"),
    "Started, on time": _bars(BAR, "#c6dcd8"),
    "On time": _bars(BAR, _ON_TIME),
    "Little to spare": _bars(BAR, "#d3e9a0"),
    "Will be late": _bars(BAR, "#f8d58f"),
    "Past its due date": _bars(BAR, "#fbb9af", "/", "#f08676"),
    "In use": _bars(1, "#9db8c9"),
    "Where it was": _outline(2, _GREY),
    "Same job": _outline(2),
    "Selected": _outline(3.5),
    "At hand": _line(_GREY, 2, "dash"),
    "Route": _line(_MARK, 1.5),
    "Waits for": _line(_MARK, 1.5, "dash"),
    "Now": _line(_MARK, 2, "dot"),
    "Horizon": _line(_MARK, 2, "dot"),
    "Due date": _mark("diamond"),
    "Pinned": _mark("triangle-down"),
    "Step of no time": _mark("circle"),
}
_UNLISTED = ("Same job", "Selected")
_OF_JOBS = ("Waits for", "Due date", "Pinned", "Step of no time")  # dimmed as a whole beside a selected job


class Layers:
    """Collects shapes by kind. Each kind becomes one trace, which keeps thousands of bars quick."""

    def __init__(self) -> None:
        self._shapes: dict[str, list[Any]] = defaultdict(list)

    def bar(
        self, kind: str, y: float, start: Fraction, end: Fraction, job: int | None = None, lanes: float = 1
    ) -> None:
        """A bar that belongs to a job is dimmed while another job is selected."""
        since, until = float(start), float(end)
        if since < until:
            self._shapes[kind].append((y, since, until, job, lanes * _LOOKS[kind]["width"]))

    def points(self, kind: str, *points: tuple[Fraction, float]) -> None:
        """One mark, or the corners of one line, as (time, y)."""
        self._shapes[kind] += [*((float(time), y) for time, y in points), None]

    def data(self) -> list[dict[str, Any]]:
        return [
            {
                "name": kind,
                "rank": rank,
                "listed": kind not in _UNLISTED,
                "ofJobs": kind in _OF_JOBS,
                "looks": looks,
                "shapes": shapes,
            }
            for rank, (kind, looks) in enumerate(_LOOKS.items())
            if (shapes := self._shapes.get(kind))
        ]
