"""A three-way merge of jobs and their steps: the last upload, the planner's edits, and the new upload.

Whatever the file has changed since the last upload comes from the file. All else stays as the planner has it.
"""

from collections import Counter
from collections.abc import Collection, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, TypeVar

from sheets.job_columns import FIELD_COLUMNS, Role
from shop.model import ShopJob, ShopStep

_Key = TypeVar("_Key", bound=Hashable)
_Slot = tuple[str, str]  # a column's heading or one of the kinds below, and the machine or carried heading
WORK, TICK, CARRIED = "Time", "Tick", "Carried"

_JOB_FIELDS = {c.heading: c.field for c in FIELD_COLUMNS if c.of_job} | {Role.PRODUCT.value: "product"}
_STEP_FIELDS = {c.heading: c.field for c in FIELD_COLUMNS if not c.of_job and c.role is not Role.DURATION}
_BLANK_JOB, _BLANK_STEP = ShopJob("", (), None), ShopStep()


class Changed(NamedTuple):
    """A value that the file has changed. None stands for one that is not there."""

    step: ShopStep | None
    slot: _Slot
    was: Any
    edited: Any  # what the planner had; a conflict if that is neither of the others
    now: Any

    @property
    def conflict(self) -> bool:
        return self.edited not in (self.was, self.now)


def three_way(
    base: Mapping[_Key, Any], mine: Mapping[_Key, Any], theirs: Mapping[_Key, Any]
) -> tuple[dict[_Key, Any], list[_Key]]:
    """The merged entries, and the keys whose value the file replaced."""
    merged, replaced = {}, []
    for key in {**mine, **theirs}:
        was, edited, now = base.get(key), mine.get(key), theirs.get(key)
        if now not in (was, edited):
            replaced.append(key)
        if (value := edited if now == was else now) is not None:
            merged[key] = value
    return merged, replaced


@dataclass
class JobMerge:
    """`revive` brings back a step that the planner removed, should the file have changed it."""

    revive: bool = True
    changes: list[Changed] = field(default_factory=list)

    def job(self, base: ShopJob, mine: ShopJob, theirs: ShopJob) -> ShopJob:
        if theirs == base:
            return mine
        values = self._values(None, *(_job_values(job) for job in (base, mine, theirs)))
        fields: dict[str, Any] = {name: values.get((heading, "")) for heading, name in _JOB_FIELDS.items()}
        return ShopJob(mine.name, self.steps(base.steps, mine.steps, theirs.steps), **fields)

    def steps(self, *routes: Sequence[ShopStep]) -> tuple[ShopStep, ...]:
        """Of the base, mine and theirs."""
        base, mine, theirs = _keyed(routes)
        merged = []
        for key in sorted({**mine, **theirs}, key=lambda key: key[0]):
            was, edited, now = base.get(key), mine.get(key), theirs.get(key)
            if now == was or (was and not edited and not self.revive):
                step = edited
            elif edited is None or now is None:
                step = now
                self.changes.append(Changed(now or edited, (Role.STEP.value, ""), was, edited, now))
            else:
                values = (
                    _step_values(each) for each in (was or replace(_BLANK_STEP, name=now.name), edited, now)
                )
                step = _step(now.number, self._values(now, *values))
            merged += [step] if step else []
        return tuple(merged)

    def _values(self, step: ShopStep | None, *sides: Mapping[_Slot, Any]) -> dict[_Slot, Any]:
        merged, replaced = three_way(*sides)
        self.changes += [Changed(step, slot, *(side.get(slot) for side in sides)) for slot in replaced]
        return merged


def completed(theirs: ShopJob, base: ShopJob, holds: Collection[str], carried: Collection[str]) -> ShopJob:
    """With the last upload's values for the columns that the new files do not have."""

    def filled(new: Any, old: Any, blank: Any, fields: Mapping[str, str]) -> Iterator[tuple[str, Any]]:
        for heading, name in fields.items():
            if heading not in holds and getattr(new, name) == getattr(blank, name) != getattr(old, name):
                yield name, getattr(old, name)

    if theirs == base:
        return theirs
    earlier, later = _keyed((base.steps, theirs.steps))
    steps = []
    for key, step in later.items():
        if old := earlier.get(key):
            extras = {name: text for name, text in old.extras.items() if name not in carried}
            step = replace(
                step, extras={**extras, **step.extras}, **dict(filled(step, old, _BLANK_STEP, _STEP_FIELDS))
            )
        steps.append(step)
    return replace(theirs, steps=tuple(steps), **dict(filled(theirs, base, _BLANK_JOB, _JOB_FIELDS)))


def _keyed(routes: Sequence[Sequence[ShopStep]]) -> list[dict[tuple[int, str], ShopStep]]:
    """A step's name is part of its key only where the number does not tell it from another."""
    counts = (Counter(step.number for step in steps) for steps in routes)
    shared = {number for count in counts for number, times in count.items() if times > 1}
    return [
        {(step.number, step.name if step.number in shared else ""): step for step in steps}
        for steps in routes
    ]


def _job_values(job: ShopJob) -> dict[_Slot, Any]:
    return {(heading, ""): getattr(job, name) for heading, name in _JOB_FIELDS.items()}


def _step_values(step: ShopStep) -> dict[_Slot, Any]:
    return {
        **{(heading, ""): getattr(step, name) for heading, name in _STEP_FIELDS.items()},
        **{(WORK, machine): work for machine, work in step.works.items()},
        **{(TICK, machine): False for machine in step.unticked},
        **{(CARRIED, heading): text for heading, text in step.extras.items()},
    }


def _step(number: int, values: Mapping[_Slot, Any]) -> ShopStep:
    def of(kind: str) -> dict[str, Any]:
        return {name: value for (own, name), value in values.items() if own == kind}

    fields: dict[str, Any] = {name: values.get((heading, "")) for heading, name in _STEP_FIELDS.items()}
    return ShopStep(number, unticked=frozenset(of(TICK)), extras=of(CARRIED), **fields).with_works(of(WORK))
