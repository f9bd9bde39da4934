"""What reading takes and gives back."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from fractions import Fraction
from typing import Any, NamedTuple

from sheets.job_columns import Role
from sheets.profile import Profile, TableProfile
from shop.model import Shop, TimeUnit
from shop.plan import Operations
from shop.scenario import Origin, Snapshot

_SPELLED_OUT = 20  # mistakes of one cause; of more, only the first few are listed


class File(NamedTuple):
    """The format is told from the content. Among several files, the name may tell what a table holds."""

    name: str
    data: bytes


@dataclass(frozen=True)
class Choices:
    """The planner's answers and corrections. None leaves the matter to the file."""

    sheet: str | None = None
    roles: Mapping[int, Role] = field(default_factory=dict)  # by column, A is 0
    unit: TimeUnit | None = None
    day_first: bool | None = None
    decimal_comma: bool | None = None
    serial_dates: bool | None = None  # numbers near 46,000 are Excel's dates
    plan_start: datetime | None = None
    one_is_highest: bool | None = None  # for a Priority column of numbers
    priority_weights: Mapping[str, Fraction] = field(default_factory=dict)  # by priority, as typed
    encoding: str | None = None
    skip_hidden_rows: bool | None = None
    round_times: bool | None = None  # to three decimals, where they have very many
    clock_minutes: bool | None = None  # 5:30 is minutes and seconds
    columns_are_steps: bool | None = None
    rows_of_a_job: str | None = None  # alternatives, steps or separate jobs
    undated_last: bool | None = None  # False leaves such jobs out
    machine_count: int | None = None
    unlisted_are_finished: bool | None = None  # jobs that After or Before names, and the file does not hold
    blank_times_are_zero: bool | None = None
    skip_nameless_rows: bool | None = None
    set_aside: tuple[str, ...] = ()
    profile: Profile = field(default_factory=Profile)


@dataclass(frozen=True)
class Context:
    """What the app brings to a reading, and the command does not."""

    can_ask: bool = False  # so that a likely reading is confirmed rather than assumed
    profiles: tuple[Profile, ...] = ()  # the first that was made for these headings is used
    origins: tuple[Origin, ...] = ()  # the first of this layout lends the routings and groups not uploaded


NO_CHOICES, NO_CONTEXT = Choices(), Context()


@dataclass(frozen=True)
class Remark:
    """A sentence about a place in the file."""

    text: str
    sheet: str = ""  # empty for a text file, and for remarks on the file as a whole
    cell: str = ""

    @property
    def place(self) -> str:
        parts = [f"sheet {self.sheet}" if self.sheet else "", f"cell {self.cell}" if self.cell else ""]
        place = ", ".join(filter(None, parts))
        return place[:1].upper() + place[1:]

    def __str__(self) -> str:
        return f"{self.place}: {self.text}" if self.place else self.text


@dataclass(frozen=True)
class Note(Remark):
    """An assumption that was made."""

    doubtful: bool = False  # worth a look before trusting the plan
    leading: bool = False  # it decides what problem is solved, so it is said first


@dataclass(frozen=True)
class Mistake(Remark):
    """Something that must be mended before the file can be planned."""

    cure: str = ""
    cause: str = ""  # shared with others of its kind, as what follows "5 rows have"
    jobs: tuple[str, ...] = ()  # whose setting aside would remove it

    def __str__(self) -> str:
        return f"{super().__str__()} {self.cure}".strip()


@dataclass(frozen=True)
class Question(Mistake):
    """Something the file leaves open. `cure` settles it in the file; an option settles it in Choices."""

    choice: str = ""  # the field of Choices that takes the answer
    options: tuple[tuple[str, Any], ...] = ()  # (label, answer)
    column: int | None = None  # for `roles`


@dataclass(frozen=True)
class MistakeGroup:
    """Mistakes of one cause."""

    cause: str
    rows: int
    examples: tuple[Mistake, ...]
    jobs: tuple[str, ...]  # to set aside; none if that would not cure them all
    cure: Question | None = None  # another way to settle them all at once

    @property
    def text(self) -> str:
        return f"{self.rows:,} {'row has' if self.rows == 1 else 'rows have'} {self.cause}"


@dataclass(frozen=True)
class Rows:
    """Some of a table's rows, to be looked at."""

    what: str  # as in "48 repeats"
    count: int
    first: Mapping[int, tuple[str, ...]]  # by number as Excel counts; a cell for each heading


@dataclass(frozen=True)
class Account:
    """What became of each row of the table of jobs."""

    headings: tuple[str, ...]
    planned: Rows
    left_out: tuple[Rows, ...]


@dataclass(frozen=True)
class TablePreview:
    """A sheet as the planner sees it, with how it was read or, if that is not certain, a best guess."""

    label: str
    reading: TableProfile
    certain: bool
    headings: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]  # the first few
    values: Mapping[str, tuple[str, ...]]  # by heading, for the columns that have only a few


@dataclass(frozen=True)
class PreviewColumn:
    index: int
    letter: str
    heading: str
    role: Role
    examples: tuple[str, ...] = ()
    hidden: bool = False


@dataclass
class Preview:
    """How far the reading got, and the readings that the planner may want to correct."""

    sheets: tuple[str, ...] = ()
    sheet: str | None = None
    jobs_file: str | None = None  # that surely holds jobs; empty if it is the only one
    has_rules: bool = False  # or routings
    tables: tuple[TablePreview, ...] = ()
    answers: Choices = NO_CHOICES  # with those that settings and profiles gave
    remembered: Profile | None = None  # that was found for these headings
    heading_row: int | None = None  # as Excel counts
    columns: tuple[PreviewColumn, ...] = ()
    unit: TimeUnit | None = None
    plan_start: datetime | None = None
    encoding: str | None = None  # only where it had to be guessed
    hidden_rows: int = 0
    priority_weights: dict[str, Fraction] = field(default_factory=dict)
    # Each is None where the matter did not come up, or is still a question.
    day_first: bool | None = None
    decimal_comma: bool | None = None
    serial_dates: bool | None = None
    one_is_highest: bool | None = None
    round_times: bool | None = None
    clock_minutes: bool | None = None


@dataclass(frozen=True)
class Reading:
    """There is a shop exactly when there is neither a mistake nor a question."""

    shop: Shop | None = None
    operations: Operations | None = None  # an export's schedule; the data may have been edited since
    now: Fraction | None = None  # the moment from which that schedule was last replanned
    mistakes: tuple[Mistake, ...] = ()
    questions: tuple[Question, ...] = ()
    notes: tuple[Note, ...] = ()
    summary: str = ""
    preview: Preview = field(default_factory=Preview)
    key: str = ""  # the same for the same file and choices
    groups: tuple[MistakeGroup, ...] = ()  # of the mistakes that have a cause
    account: Account | None = None
    profile: Profile = field(default_factory=Profile)  # that reads such files in the same way
    layout: tuple[str, ...] = ()  # the headings of the table of jobs
    holds: frozenset[str] = frozenset()  # the sheets, settings and job columns that the files have
    own: bool = False  # the jobs are in a workbook that Duewise wrote
    snapshot: Snapshot | None = None  # what that workbook was saved from, if it says

    def refusals(self) -> list[str]:
        """Why there is no shop, for where no question can be asked."""
        large = [group for group in self.groups if group.rows > _SPELLED_OUT]
        causes = {group.cause for group in large}
        said = [str(question) for question in self.questions]
        for group in large:
            said.append(
                " ".join([f"{group.text}.", *([group.cure.cure] if group.cure else []), "The first:"])
            )
            said += map(str, group.examples[:3])
        return said + [str(mistake) for mistake in self.mistakes if mistake.cause not in causes]
