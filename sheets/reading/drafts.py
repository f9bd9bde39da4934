"""Jobs and steps while their rows are being gathered."""

from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import lru_cache
from typing import Any

from sheets import limits
from sheets.reading import marks
from shop.clock import ZERO
from shop.model import NO_MACHINE, Moment, ShopJob, ShopStep, Work

EVERYTHING = "*"  # among a job's unread fields: a whole row was lost


@dataclass
class Vocabulary:
    """The names met so far in any table, by which other spellings of them are found."""

    machines: marks.Names = field(default_factory=marks.Names)  # and groups
    families: marks.Names = field(default_factory=marks.Names)
    resources: marks.Names = field(default_factory=marks.Names)


@dataclass
class StepDraft:
    rows: list[int]
    number: int = 1
    name: str = ""
    works: dict[str, Work] = field(default_factory=dict)
    unticked: set[str] = field(default_factory=set)
    takes_no_time: bool = False
    place: str = ""  # that a step of no time names in place of a machine, such as a plater
    fields: dict[str, Any] = field(default_factory=dict)
    extras: dict[str, str] = field(default_factory=dict)
    waits: dict[int, Fraction] = field(default_factory=dict)  # by column
    due: Moment | None = None
    seen: set[tuple[object, ...]] = field(default_factory=set)  # its rows, without their carried cells

    def step(self) -> ShopStep:
        works, name = self.works, self.name
        if self.takes_no_time and not works:
            works, name = {NO_MACHINE: Work(ZERO)}, name or self.place
        fields = self.fields | _work_fields(works)
        if self.waits:
            fields["wait"] = sum(self.waits.values(), ZERO)
        return ShopStep(
            self.number, unticked=frozenset(self.unticked), extras=self.extras, name=name, **fields
        )


def _work_fields(works: dict[str, Work]) -> dict[str, Any]:
    """Steps that take the same time on the same machines share their figures."""
    figures = list(works.values())
    if len(figures) > 1 and figures[0] is figures[-1] and figures.count(figures[0]) == len(figures):
        return _fields_on_each(tuple(works), figures[0])
    return ShopStep.fields_for(works)


@lru_cache(maxsize=limits.STEPS)
def _fields_on_each(machines: tuple[str, ...], work: Work) -> dict[str, Any]:
    return ShopStep.fields_for(dict.fromkeys(machines, work))


@dataclass
class JobDraft:
    """`steps` is by number and name."""

    name: str
    row: int
    steps: dict[tuple[int, str], StepDraft] = field(default_factory=dict)
    fields: dict[str, Any] = field(default_factory=dict)
    unread: set[str] = field(default_factory=set)  # fields whose mistakes are already listed
    has_times: bool = False  # so that it takes no routing
    numbered: bool = False  # its rows give step numbers
    before: dict[str, int] = field(default_factory=dict)  # the text of its Before cells, with their rows

    @property
    def rows(self) -> list[int]:
        return [row for step in self.steps.values() for row in step.rows]

    def row_of(self, step: ShopStep | None) -> int:
        drafts = [] if step is None else [each for each in self.steps.values() if each.number == step.number]
        named = [each for each in drafts if step and each.name == step.name]
        return next((each.rows[0] for each in named or drafts), self.row)

    def job(self) -> ShopJob:
        drafts = sorted(self.steps.values(), key=lambda step: step.number)
        due = next((step.due for step in reversed(drafts) if step.due is not None), None)
        quantity = next((step.fields["quantity"] for step in drafts if "quantity" in step.fields), None)
        steps = (draft.step() for draft in drafts)
        counted = (
            replace(step, quantity=quantity) if step.quantity is None and quantity is not None else step
            for step in steps
        )
        return ShopJob(self.name, tuple(counted), due, **self.fields)
