"""A sheet for each machine and each resource, with its work in order."""

from collections import defaultdict
from collections.abc import Sequence

from sheets.export.step_columns import StepColumns
from sheets.export.writer import CENTRED, NOTE, RULE, TITLE, SheetColumn, Writer
from shop.report import MachineLoad, StepRow
from shop.text import count, name_label
from shop.verified import VerifiedPlan

_TAB_COLOUR = "#E0A030"
_TICK_BOX = CENTRED | {"left": RULE, "right": RULE}


def write_work_lists(book: Writer, plan: VerifiedPlan, make: StepColumns) -> None:
    for load in plan.loads:
        _work_list(book, make, name_label(load.machine, "Machine"), load.steps, _summary(make, load))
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
    sheet = book.sheet(book.free_name(f"List {name}"), _TAB_COLOUR)
    columns = [
        SheetColumn("No.", range(1, len(steps) + 1), CENTRED),
        *make.names(steps),
        *(make.machine(steps) if with_machines else []),
        *make.times(steps),
        *make.work(steps),
        *make.due(steps),
        *make.details(steps),
        SheetColumn("Done", [None] * len(steps), _TICK_BOX),
    ]
    sheet.heights[2] = 8
    sheet.row_height = 22  # room for a pen
    book.table(sheet, 3, columns, naming=1 + make.naming)
    across = range(sheet.columns_on_first_page)
    book.write_wrapped(sheet, 0, across, f"Work list: {name}", TITLE)
    book.write_wrapped(sheet, 1, across, summary, NOTE)
    sheet.worksheet.print_title_rows = "1:4"


def _summary(make: StepColumns, load: MachineLoad) -> str:
    if not load.steps:
        return "Nothing is planned on this machine."
    text = f"{_count(make, load.steps)}, {make.clock.format_length(load.work)} of work"
    if load.changeovers:
        text += f" and {make.clock.format_length(load.changeovers)} of changeovers"
    return f"{text}: {load.share:.0%} of its open time."


def _count(make: StepColumns, steps: Sequence[StepRow]) -> str:
    return count(len(steps), "step" if make.with_steps else "job")
