"""The sheet that an export opens on."""

from fractions import Fraction

from sheets.export.step_columns import StepColumns
from sheets.export.writer import LATE_TEXT, NOTE, NUMBER, TITLE, SheetColumn, Style, Value, Writer, decimals
from shop.availability import runs_round_the_clock
from shop.clock import Clock, format_date
from shop.text import count, format_number, listing
from shop.verified import VerifiedPlan
from shop.wording import missed_promise
from solver.problem import Objective

_FIGURE: Style = {"bold": True, "align": "left", "font_size": 11}


def write_schedule(book: Writer, plan: VerifiedPlan, make: StepColumns) -> None:
    sheet = book.sheet("Schedule")
    figures = _figures(plan)
    heading = len(figures) + 3
    sheet.heights[heading - 1] = 8

    steps = plan.steps
    last = [make.job_of[step.job] if make.is_last(step) else None for step in steps]
    columns = [
        *make.names(steps),
        *make.machine(steps),
        *make.times(steps),
        *make.due(steps),
        SheetColumn("Weight", [job.weight if job else None for job in last], NUMBER),
        SheetColumn(
            "Cost",
            [job.cost if job else None for job in last],
            NUMBER,
            [bool(j and j.lateness) for j in last],
        ),
        *make.details(steps),
    ]
    book.table(sheet, heading, columns, filtered=True, naming=make.naming)
    across = range(max(6, sheet.columns_on_first_page))
    book.write_wrapped(sheet, 0, across, book.title, TITLE)
    book.write_wrapped(sheet, 1, across, _subtitle(plan), NOTE)
    for row, (label, value, style) in enumerate(figures, start=2):
        book.write_wrapped(sheet, row, range(2), label)
        book.write_wrapped(sheet, row, range(2, 6), value, _FIGURE, style)
    aside = [f"Job {entry.job} is set aside. {entry.reason or ''}" for entry in plan.shop.set_aside]
    notes = [*plan.missed_promises, *plan.conversion.notes, *aside]
    for row, note in enumerate(notes, start=heading + len(steps) + 2):
        book.write_wrapped(sheet, row, across, note, NOTE)


def _subtitle(plan: VerifiedPlan) -> str:
    shop, clock, now = plan.shop, plan.clock, plan.conversion.now
    parts = [count(len(shop.jobs), "job")]
    if shop.machines:
        parts[0] += f" on {count(len(shop.machines), 'machine')}"
    if clock.dated and clock.plan_start:
        parts.append(f"The plan starts {format_date(clock.plan_start, year=True)}")
    else:
        parts.append(f"Times are {clock.unit_name} since the plan's start")
    if runs_round_the_clock(shop):
        parts.append("With no shifts, work runs day and night")
    if now:
        parts.append(f"Replanned from {clock.format_time(now)}")
    return ". ".join(parts) + "."


def _with_unit(cost: Fraction, clock: Clock) -> Style:
    """The cell stays a number in the shop's unit, like the costs that add up to it."""
    style = decimals({cost.denominator})
    if clock.unit is None:
        return style
    unit = clock.format_duration(cost).partition(" ")[2]
    as_on_screen = "" if not cost or clock.scale_for(cost)[0] == 1 else f" ({clock.format_cost(cost)})"
    return {"num_format": f'{style["num_format"]}" {unit}{as_on_screen}"'}


def _figures(plan: VerifiedPlan) -> list[tuple[str, Value, Style]]:
    clock, late = plan.clock, len(plan.late_jobs)
    costs = {Objective.TARDINESS.value: plan.weighted_tardiness}
    costs = {plan.shop.objective.value: plan.cost} | costs
    figures: list[tuple[str, Value, Style]] = [
        (name.capitalize(), cost, _with_unit(cost, clock)) for name, cost in costs.items()
    ]
    figures.insert(1, ("How good it is", plan.quality, {}))
    finish, aside = clock.format_end(plan.finish), len(plan.shop.set_aside)
    jobs = zip(plan.shop.jobs, plan.jobs, strict=True)
    missed = [job.name for job, row in jobs if missed_promise(job, row.end, clock)]
    return [
        *figures,
        (
            "Late jobs",
            f"{format_number(late)} of {format_number(len(plan.jobs))}",
            LATE_TEXT if late else {},
        ),
        *([("Missed promises", listing(missed, most=5), LATE_TEXT)] if missed else []),
        ("All finished", finish, {}),
        *([("Set aside, not planned", count(aside, "job"), LATE_TEXT)] if aside else []),
    ]
