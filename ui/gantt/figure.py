"""The Gantt chart. Each kind of bar is one trace, which keeps thousands of bars quick."""

from collections import defaultdict
from fractions import Fraction
from typing import Any, NamedTuple

import plotly.graph_objects as go

from shop.report import JobRow, StepRow
from shop.text import needs_text
from shop.verified import VerifiedPlan
from ui.gantt.axis import GRID, TimeAxis
from ui.gantt.labels import bar_labels, hover_text, short_names
from ui.gantt.rows import ChartRow, View, chart_rows, left_margin
from ui.text import chart_text

CHART_CONFIG = {"displayModeBar": False, "doubleClick": False, "showSendToCloud": False}

# Light bars with dark words read the same on the light and the dark theme.
INK = "#0d2429"
ON_TIME = "#8fd6c9"
_MARK = "#3b82f6"
_EDGE = {"color": "rgba(13,36,41,0.55)", "width": 0.6}
_BAR = 0.76  # of a lane's height


def _hatched(colour: str, shape: str, lines: str) -> dict[str, Any]:
    pattern = {
        "shape": shape,
        "bgcolor": colour,
        "fgcolor": lines,
        "fgopacity": 1,
        "size": 7,
        "solidity": 0.3,
    }
    return {"color": colour, "pattern": pattern}


# From back to front: the name in the legend, the height in lanes and the fill.
_KINDS: dict[str, tuple[float, dict[str, Any]]] = {
    "Closed": (1.0, {"color": "rgba(128,140,150,0.22)"}),
    "Downtime": (1.0, _hatched("rgba(128,140,150,0.1)", "x", "rgba(128,140,150,0.6)")),
    "Paused": (0.06, {"color": "#7d8f98"}),
    "Wait": (0.2, {"color": "#5b9bd5"}),
    "Changeover": (0.36, {"color": "#8f7ad8"}),
    "Started, on time": (_BAR, {"color": "#c6dcd8"}),
    "On time": (_BAR, {"color": ON_TIME}),
    "Will be late": (_BAR, {"color": "#f8d58f"}),
    "Past its due date": (_BAR, _hatched("#fbb9af", "/", "#f08676")),
}


class _Bar(NamedTuple):
    lane: float
    start: Fraction
    end: Fraction


def gantt_figure(plan: VerifiedPlan, view: View | None = None) -> go.Figure:
    """A clicked bar's customdata starts with its index in `plan.steps`."""
    view = view or View()
    axis, rows = TimeAxis.of(plan, view.window), chart_rows(plan, view)
    lanes = rows[-1].bottom if rows else 1
    lane_height = _lane_height(lanes, view)
    placed = [
        (row.top + offset, step) for row in rows for offset, lane in enumerate(row.lanes) for step in lane
    ]
    # A wait holds no machine, so among the machines it is drawn only for the selected job.
    chosen = None if view.selected is None else plan.steps[view.selected].job
    waiting = [(lane, step) for lane, step in placed if step.wait and (view.by_job or step.job == chosen)]
    traces = [
        *_fills(plan, axis, rows, placed, waiting),
        *_links(plan, axis, view, placed),
        _faces(plan, axis, view, placed, lane_height * _BAR),
        *_marks(axis, rows, placed),
    ]
    layout = {
        "height": lanes * lane_height + axis.height + 40,
        "margin": {"l": left_margin(rows), "r": 14, "t": axis.height, "b": 40},
        "barmode": "overlay",
        "dragmode": False,
        "xaxis": axis.layout(),
        "yaxis": _row_axis(rows, lanes),
        "legend": {
            "orientation": "h",
            "x": 0,
            "y": 0,
            "yanchor": "top",
            "itemclick": False,
            "itemdoubleclick": False,
            "traceorder": "normal",
        },
        "showlegend": True,
        "hoverlabel": {
            "align": "left",
            "bgcolor": INK,
            "bordercolor": "#7d8f98",
            "font": {"size": 13, "color": "#fff"},
        },
        "hovermode": "closest",
        "shapes": _row_lines(rows) + _outlines(plan, axis, view, placed),
    }
    _add_time_lines(layout, plan, axis)
    return go.Figure(traces, layout)


def _lane_height(lanes: int, view: View) -> int:
    if view.by_job:
        return 38 if lanes <= 12 else 26
    return 56 if lanes <= 8 else 42 if lanes <= 15 else 32


def _job_of(plan: VerifiedPlan, step: StepRow) -> JobRow:
    return plan.jobs[plan.conversion.problem.steps[step.index].job]


def _bar_trace(axis: TimeAxis, bars: list[_Bar], **looks: Any) -> dict[str, Any]:
    return {
        "type": "bar",
        "orientation": "h",
        "y": [bar.lane for bar in bars],
        "base": [axis.point(bar.start) for bar in bars],
        "x": [axis.length(bar.start, bar.end) for bar in bars],
        **looks,
    }


def _fills(
    plan: VerifiedPlan,
    axis: TimeAxis,
    rows: list[ChartRow],
    placed: list[tuple[int, StepRow]],
    waiting: list[tuple[int, StepRow]],
) -> list[dict[str, Any]]:
    bars: dict[str, list[_Bar]] = defaultdict(list)

    def add(kind: str, lane: float, start: Fraction, end: Fraction) -> None:
        if span := axis.visible(start, end):
            bars[kind].append(_Bar(lane, *span))

    for row in rows:
        for lane in range(row.top, row.bottom):
            for span in row.closed:
                add("Closed", lane, *span)
            for span in row.downtime:
                add("Downtime", lane, *span)
    for lane, step in waiting:
        add("Wait", lane + _BAR / 2, step.end, step.end + step.wait)
    for lane, step in placed:
        job = _job_of(plan, step)
        for span in step.changeover_spans:
            add("Changeover", lane, *span)
        for (_, paused), (resumed, _) in zip(step.spans, step.spans[1:], strict=False):
            add("Paused", lane, paused, resumed)
        for start, end in step.spans:
            if job.lateness and job.due is not None:
                add("Will be late", lane, start, min(end, job.due))
                add("Past its due date", lane, max(start, job.due), end)
            else:
                add("Started, on time" if step.started else "On time", lane, start, end)
    return [
        _bar_trace(
            axis,
            bars[kind],
            name=kind,
            width=height,
            marker=fill | {"line": {"width": 0}},
            hoverinfo="skip",
            legendrank=len(_KINDS) - rank if height != _BAR else rank - len(_KINDS),
        )
        for rank, (kind, (height, fill)) in enumerate(_KINDS.items())
        if bars[kind]
    ]


def _faces(
    plan: VerifiedPlan, axis: TimeAxis, view: View, placed: list[tuple[int, StepRow]], height: float
) -> dict[str, Any]:
    """Clear bars over the fills. They carry the outline, the name, the hover and the click."""
    pixels = view.width / float(axis.end - axis.start)
    bars: list[_Bar] = []
    details, named = [], {}
    for lane, step in placed:
        spans = [span for span in (axis.visible(*span) for span in step.spans) if span]
        if not spans:
            continue
        widths = [float(end - start) * pixels for start, end in spans]
        name = (step.machine or needs_text(step.needs)) if view.by_job else step.job
        named[len(bars) + widths.index(max(widths))] = name, max(widths)
        bars += [_Bar(lane, *span) for span in spans]
        details += [[step.index, hover_text(plan, _job_of(plan, step), step)]] * len(spans)
    short = short_names(plan.shop.machines if view.by_job else [job.name for job in plan.jobs])
    texts = bar_labels(list(named.values()), short, height, "Machine" if view.by_job else "Job")
    labels = dict(zip(named, texts, strict=True))
    return _bar_trace(
        axis,
        bars,
        name="Jobs",
        showlegend=False,
        width=_BAR,
        marker={"color": "rgba(0,0,0,0)", "line": _EDGE},
        text=[labels.get(bar, "") for bar in range(len(bars))],
        textposition="inside",
        insidetextanchor="middle",
        textfont={"color": INK, "size": 12.5},
        customdata=details,
        hovertemplate="%{customdata[1]}<extra></extra>",
    )


def _links(
    plan: VerifiedPlan, axis: TimeAxis, view: View, placed: list[tuple[int, StepRow]]
) -> list[dict[str, Any]]:
    """From a job's finish to the step that waits for it; among the machines only for the selected job."""
    chosen = None if view.selected is None else plan.steps[view.selected].job
    last_lanes = {step.job: lane for lane, step in sorted(placed, key=lambda entry: entry[1].end)}
    points: list[tuple[str | float | None, int | None]] = []
    for lane, step in placed:
        for name in step.after:
            if name in last_lanes and (view.by_job or chosen in (name, step.job)):
                finish = plan.jobs[plan.conversion.job_index[name]].end
                points += [
                    (axis.point(finish), last_lanes[name]),
                    (axis.point(step.start), lane),
                    (None, None),
                ]
    line = {"color": _MARK, "width": 1.5, "dash": "dash"}
    trace = {"type": "scatter", "mode": "lines", "name": "Waits for", "line": line, "hoverinfo": "skip"}
    return [trace | {"x": [x for x, _ in points], "y": [y for _, y in points]}] if points else []


def _marks(axis: TimeAxis, rows: list[ChartRow], placed: list[tuple[int, StepRow]]) -> list[dict[str, Any]]:
    dues = [(row.job.due, row.top) for row in rows if row.job and row.job.due is not None]
    pins = [(step.start, lane - _BAR / 2) for lane, step in placed if step.pinned]
    kinds: list[tuple[str, str, list[Any]]] = [
        ("Due date", "diamond", dues),
        ("Pinned", "triangle-down", pins),
        ("Step of no time", "circle", [(step.start, lane) for lane, step in placed if not step.work]),
    ]
    return [
        {
            "type": "scatter",
            "mode": "markers",
            "name": name,
            "x": [axis.point(time) for time, _ in shown],
            "y": [lane for _, lane in shown],
            "marker": {"symbol": symbol, "size": 10, "color": INK, "line": {"color": "#fff", "width": 1}},
            "cliponaxis": False,
            "hoverinfo": "skip",
        }
        for name, symbol, points in kinds
        if (shown := [(time, lane) for time, lane in points if axis.start <= time <= axis.end])
    ]


def _row_axis(rows: list[ChartRow], lanes: int) -> dict[str, Any]:
    return {
        "type": "linear",
        "range": [lanes - 0.5, -0.5],
        "tickvals": [(row.top + row.bottom - 1) / 2 for row in rows],
        "ticktext": [chart_text(row.label) for row in rows],
        "tickfont": {"size": 13},
        "ticklabelstandoff": 6,
        "showgrid": False,
        "zeroline": False,
        "fixedrange": True,
        "automargin": True,
    }


def _row_lines(rows: list[ChartRow]) -> list[dict[str, Any]]:
    line = {"type": "line", "xref": "paper", "x0": 0, "x1": 1, "layer": "below"}
    edges = [0, *(row.bottom for row in rows)]
    return [line | {"y0": y - 0.5, "y1": y - 0.5, "line": {"color": GRID, "width": 1}} for y in edges]


def _outlines(
    plan: VerifiedPlan, axis: TimeAxis, view: View, placed: list[tuple[int, StepRow]]
) -> list[dict[str, Any]]:
    """Around the selected step, and more lightly around its job's other steps."""
    if view.selected is None:
        return []
    job = plan.steps[view.selected].job
    return [
        {
            "type": "rect",
            "x0": axis.point(step.start),
            "x1": axis.point(step.end),
            "y0": lane - _BAR / 2,
            "y1": lane + _BAR / 2,
            "line": {"color": _MARK, "width": 3.5 if step.index == view.selected else 2},
        }
        for lane, step in placed
        if step.job == job
    ]


def _add_time_lines(layout: dict[str, Any], plan: VerifiedPlan, axis: TimeAxis) -> None:
    horizon = plan.shop.horizon
    moments = {"Now": plan.conversion.now, "Horizon": horizon and plan.clock.closing(horizon)}
    for name, time in moments.items():
        if isinstance(time, Fraction) and axis.start < time <= axis.end:
            x, line = axis.point(time), {"color": _MARK, "width": 2, "dash": "dot"}
            shape = {"type": "line", "x0": x, "x1": x, "yref": "paper", "y0": 0, "y1": 1, "line": line}
            layout["shapes"].append(shape | {"name": name, "showlegend": True})
