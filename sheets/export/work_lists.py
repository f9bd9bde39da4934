"""A sheet for each machine and each resource, with its work in order."""

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction

from sheets.export.sheet import Sheet
from sheets.export.step_columns import StepColumns
from sheets.export.writer import CENTRED, NOTE, NUMBER, RULE, TITLE, SheetColumn, Writer, filled
from shop.expectation import Expectation, ListRow
from shop.model import TimeUnit
from shop.report import MachineLoad, StepRow
from shop.text import count, name_label
from shop.verified import VerifiedPlan

_FLOORS_RULE = "When the machine is free, take the lowest number that has arrived and is not begun elsewhere."
_FIRST_PAGE = "The first page has the steps that are likely in the next two working days."
_DAYS_A_PAGE, _ROWS_A_PAGE = 2, 18
_FIRST_ROW = 4  # of the steps, counted from 0
_TAB_COLOUR = "#E0A030"
_TICK_BOX = CENTRED | {"left": RULE, "right": RULE}


def write_work_lists(
    book: Writer, plan: VerifiedPlan, make: StepColumns, expectation: Expectation | None
) -> None:
    for load in plan.loads:
        name = name_label(load.machine, "Machine")
        if expectation:
            _priority_list(book, make, name, load.machine, expectation.lists[load.machine])
        else:
            _work_list(book, make, name, load.steps, _summary(make, load))
    needing: defaultdict[str, list[StepRow]] = defaultdict(list)
    for step in sorted((step for step in plan.steps if step.needs), key=lambda step: step.start):
        for resource in step.needs:
            needing[resource].append(step)
    for resource, steps in needing.items():
        _work_list(book, make, resource, steps, f"Needed for {_count(make, steps)}.", with_machines=True)


def _work_list(
    book: Writer,
    make: StepColumns,
    name: str,
    steps: Sequence[StepRow],
    summary: str,
    with_machines: bool = False,
) -> None:
    columns = [
        SheetColumn("No.", range(1, len(steps) + 1), CENTRED),
        *make.names(steps),
        *(make.machine(steps) if with_machines else []),
        *make.times(steps),
        *make.work(steps),
        *make.due(steps),
        *make.details(steps),
    ]
    _list_sheet(book, make, name, columns, summary)


def _priority_list(book: Writer, make: StepColumns, name: str, machine: str, rows: Sequence[ListRow]) -> None:
    """For times that vary. The steps of the next days are pulled forward to the first page."""
    soon = _coming_days(make.plan, machine, rows)
    places = [*soon, *(place for place in range(len(rows)) if place not in soon)]
    rows = [rows[place] for place in places]
    steps = [row.step for row in rows]
    columns = [
        SheetColumn("No.", [place + 1 for place in places], CENTRED),
        *make.names(steps),
        *filled(
            SheetColumn("Second choice to", [s.machine if s.machine != machine else None for s in steps]),
            SheetColumn("Comes from", [_origin(make.plan, step) for step in steps]),
            make.moments("Release", [_release(make.plan, step) for step in steps]),
            make.moments("Not before", [row.not_before for row in rows]),
            SheetColumn(f"Work{make.unit}", [row.work for row in rows], NUMBER),
        ),
        *make.due_date(steps),
        *make.details(steps),
    ]
    summary = _FLOORS_RULE + f" {_FIRST_PAGE}" * bool(soon) if rows else "Nothing is listed for this machine."
    sheet = _list_sheet(book, make, name, columns, summary)
    if soon:
        sheet.break_page_before(_FIRST_ROW + len(soon))


def _coming_days(plan: VerifiedPlan, machine: str, rows: Sequence[ListRow]) -> list[int]:
    """Places on a list that is too long for a page: its own steps, and second choices while they fit."""
    if len(rows) <= _ROWS_A_PAGE or plan.clock.unit is None:
        return []
    day = Fraction(TimeUnit.DAYS.seconds, plan.clock.unit.seconds)
    last_day = sorted({row.step.start // day for row in rows})[:_DAYS_A_PAGE][-1]
    soon = [place for place, row in enumerate(rows) if row.step.start // day <= last_day]
    own = [place for place in soon if rows[place].step.machine == machine]
    others = [place for place in soon if place not in own]
    return sorted(own + others[: max(0, _ROWS_A_PAGE - len(own))])


def _origin(plan: VerifiedPlan, step: StepRow) -> str:
    """The machines that it waits for, at the estimated times."""
    before = (plan.steps[index] for index in plan.problem.predecessors[step.index])
    return ", ".join(dict.fromkeys(filter(None, (other.machine or other.name for other in before))))


def _release(plan: VerifiedPlan, step: StepRow) -> Fraction | None:
    """Of a job that is still to come, at its first steps: nothing else says when those have arrived."""
    problem, own = plan.problem, plan.problem.steps[step.index]
    release, is_first = problem.jobs[own.job].release, step.index in problem.stages_of[own.job][0]
    return plan.conversion.time(release) if is_first and release > own.not_before else None


def _list_sheet(
    book: Writer, make: StepColumns, name: str, columns: list[SheetColumn], summary: str
) -> Sheet:
    sheet = book.sheet(book.free_name(f"List {name}"), _TAB_COLOUR)
    columns = [*columns, SheetColumn("Done", [None] * len(columns[0].values), _TICK_BOX)]
    sheet.heights[2] = 8
    sheet.row_height = 22  # room for a pen
    book.table(sheet, _FIRST_ROW - 1, columns, naming=1 + make.naming)
    across = range(sheet.columns_on_first_page)
    book.write_wrapped(sheet, 0, across, f"Work list: {name}", TITLE)
    book.write_wrapped(sheet, 1, across, summary, NOTE)
    sheet.worksheet.print_title_rows = f"1:{_FIRST_ROW}"
    return sheet


def _summary(make: StepColumns, load: MachineLoad) -> str:
    if not load.steps:
        return "Nothing is planned on this machine."
    text = f"{_count(make, load.steps)}, {make.clock.format_length(load.work)} of work"
    if load.changeovers:
        text += f" and {make.clock.format_length(load.changeovers)} of changeovers"
    return f"{text}: {load.share:.0%} of its open time."


def _count(make: StepColumns, steps: Sequence[StepRow]) -> str:
    return count(len(steps), "step" if make.with_steps else "job")
