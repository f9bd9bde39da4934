"""What a declaration of a column holds.

job_columns.py and rule_sheets.py declare each column once. The reader, the grid, the template and the export
work from those lists, and handle a column by its kind.
"""

from dataclasses import dataclass
from enum import Enum, auto


class Kind(Enum):
    """The kind of value in a column."""

    NAME = auto()
    STEP_NUMBER = auto()
    PRIORITY = auto()  # a rank or a word, which becomes a weight
    WEIGHT = auto()
    OPENING = auto()  # a Moment; a bare date is the start of that day
    CLOSING = auto()  # a Moment; a bare date is the end of that day
    PROCESSING_TIME = auto()  # above 0, and read together with the machines' columns
    LENGTH = auto()  # of time, 0 or more
    FAMILY = auto()
    FAMILY_OR_START = auto()  # None is (start)
    NEEDS = auto()
    MACHINE = auto()
    MACHINE_LIST = auto()
    MACHINE_OR_ALL = auto()  # None is all machines
    MACHINE_OR_BLANK = auto()  # the same, but a workbook leaves the cell blank for None
    RESOURCE = auto()  # or a machine
    UNITS = auto()
    WEEKDAYS = auto()
    TIME_OF_DAY = auto()
    YES_OR_NO = auto()
    TEXT = auto()
    QUANTITY = auto()
    WORK = auto()  # part of a step's time, and read together with the machines' columns
    JOB_LIST = auto()
    DAY = auto()
    SHARE = auto()  # 80%


LARGEST_FACTOR = 3  # for a SHARE; a larger number is a percentage
MOMENTS = (Kind.OPENING, Kind.CLOSING)


@dataclass(frozen=True, kw_only=True)
class Column:
    """One column of the workbook."""

    heading: str
    kind: Kind
    field: str = ""  # that holds its value in the shop's dataclass for a row
    spellings: str  # of the heading, with commas between; case, accents and spaces do not count
    required: bool = False  # a rule sheet is refused without it
    meaning: str = ""  # for the template's Read me; without one, a To shares the line of its From
    example: str = ""
    label: str = ""  # in the grid, where that differs from the heading
    hint: str = ""  # in the grid
    blank: str | None = None  # what the grid shows in an empty cell
    since: int = 1  # the format version; a workbook that Duewise wrote earlier only carries it through
