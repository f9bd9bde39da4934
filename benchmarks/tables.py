"""A benchmark's results as Markdown, and the contradictions among them."""

from collections.abc import Iterator, Sequence
from statistics import fmean, geometric_mean

from benchmarks.attempt import Attempt

_COLUMNS = {
    "Workbook": 32,
    "Method": 9,
    "Value": 11,
    "Bound": 11,
    "Gap %": 6,
    "Above ref. %": 12,
    "Seconds": 7,
    "First plan s": 12,
    "Command s": 9,
    "Peak MB": 7,
    "Note": 4,
}


def heading() -> str:
    return _table([list(_COLUMNS)], list(_COLUMNS.values()))


def row(run: Attempt) -> str:
    cells = [run.file, run.method, _value(run.value), _value(run.bound), _figure(run.gap)]
    cells += map(_figure, (run.above_reference, run.seconds, run.first_plan, run.command))
    cells += [_figure(run.peak_mb, 0), "proven" if run.proven else run.note]
    return _line(cells, list(_COLUMNS.values()))


def summary(runs: Sequence[Attempt]) -> str:
    """Means are over the workbooks on which the method has a plan; Plans says how many those are."""
    names = ["Method", "Limit s", "Plans", "Proven", "At or below ref.", "Mean above ref. %", "Mean gap %"]
    rows = [[*names, "Mean s", "Latest first plan s", "Longest command s", "Peak MB"]]
    methods = list(dict.fromkeys(run.method for run in runs))
    for method in methods:
        own = [run for run in runs if run.method == method]
        referenced = [run for run in own if run.reference is not None]
        reached = sum(run.above_reference is not None and run.above_reference <= 0 for run in referenced)
        rows.append(
            [
                method,
                "" if method == "edd" else f"{own[0].limit:g}",
                f"{sum(run.value is not None for run in own)} of {len(own)}",
                str(sum(run.proven for run in own)),
                f"{reached} of {len(referenced)}" if referenced else "",
                _figure(_mean([run.above_reference for run in own]), 3),
                _figure(_mean([run.gap for run in own])),
                _figure(_mean([run.seconds for run in own if run.value is not None])),
                _figure(max((run.first_plan for run in own if run.first_plan is not None), default=None)),
                _figure(max(run.command for run in own)),
                _figure(max((run.peak_mb for run in own if run.peak_mb), default=None), 0),
            ]
        )
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    against = [_against(runs, method) for method in methods if method != "auto" and "auto" in methods]
    return "\n\n".join([_table(rows, widths), *filter(None, against)])


def contradictions(runs: Sequence[Attempt]) -> Iterator[str]:
    """A bound above any known plan, or a plan below a proven optimum: either is a bug somewhere."""
    for run in runs:
        known = [other.value for other in runs if other.file == run.file] + [run.reference]
        best = min((value for value in known if value is not None), default=None)
        if run.bound is not None and best is not None and run.bound > best:
            yield f"{run.file}: {run.method}'s bound {_value(run.bound)} is above a plan of {_value(best)}."
        if run.reference_proven and (run.above_reference or 0) < 0:
            yield f"{run.file}: {run.method}'s plan {_value(run.value)} is below the proven optimum."


def _against(runs: Sequence[Attempt], method: str) -> str:
    ours = {run.file: run for run in runs if run.method == "auto"}
    pairs = [(ours[run.file], run) for run in runs if run.method == method and run.file in ours]
    values = [(a.value, b.value) for a, b in pairs if a.value is not None and b.value is not None]
    if not values:
        return ""
    better, worse = sum(a < b for a, b in values), sum(a > b for a, b in values)
    text = f"Where both have a plan, auto is better than {method} on {better}, "
    text += f"equal on {len(values) - better - worse} and worse on {worse}"
    if savings := [100 * (b - a) / b for a, b in values if b]:
        saving = fmean(savings)
        text += f"; on average it costs {abs(saving):.1f}% {'less' if saving >= 0 else 'more'}"
    speeds = [b.seconds / a.seconds for a, b in pairs if a.proven and a.seconds and b.seconds]
    if method == "ilp" and speeds:
        text += f". On the {len(speeds)} that auto proves, it is {geometric_mean(speeds):.1f} times as fast"
        text += " (geometric mean; a run that reaches its limit counts with that time)"
    return text + "."


def _mean(values: list[float | None]) -> float | None:
    known = [value for value in values if value is not None]
    return fmean(known) if known else None


def _value(value: float | None) -> str:
    return "" if value is None else f"{value:,.2f}".removesuffix(".00")


def _figure(value: float | None, places: int = 2) -> str:
    return "" if value is None else f"{value:,.{places}f}"


def _line(cells: Sequence[str], widths: Sequence[int]) -> str:
    return "| " + " | ".join(map(str.ljust, cells, widths)) + " |"


def _table(rows: Sequence[Sequence[str]], widths: Sequence[int]) -> str:
    rule = ["-" * width for width in widths]
    return "\n".join(_line(cells, widths) for cells in (rows[0], rule, *rows[1:]))
