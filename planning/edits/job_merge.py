"""A three-way merge of jobs and their steps: the last upload, the planner's edits, and the new upload.

Whatever the file has changed since the last upload comes from the file. All else stays as the planner has it.
"""

from collections import Counter
from collections.abc import Collection, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, TypeVar

from sheets.job_columns import FIELD_COLUMNS, Role
from shop.clock import ZERO
from shop.model import ShopJob, ShopStep

_Key = TypeVar("_Key", bound=Hashable)
_Slot = tuple[str, str]  # a column's heading or one of the kinds below, and the machine or carried heading
RUN, SETUP, TICK, CARRIED = "Time", "Setup", "Tick", "Carried"
COUNTS = frozenset((Role.DONE.value, Role.LEFT.value))  # the columns that report progress
_NUMBER = "Step number"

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
    """`revive` brings back a step that the planner removed, should the file have changed its work."""

    revive: bool = True
    changes: list[Changed] = field(default_factory=list)

    def job(self, base: ShopJob, mine: ShopJob, theirs: ShopJob) -> ShopJob:
        if theirs == base:
            return mine
        values = self._values(None, *(_job_values(job) for job in (base, mine, theirs)))
        fields: dict[str, Any] = {name: values.get((heading, "")) for heading, name in _JOB_FIELDS.items()}
        # A step that the planner added follows the order's quantities, as the file's own steps do.
        was, now, uploaded = (
            order_values(base),
            order_values(theirs),
            {step.identity for step in base.steps + theirs.steps},
        )
        steps = (
            step
            if step.identity in uploaded
            else replace(step, **{name: now[name] for name in now if getattr(step, name) == was.get(name)})
            for step in self.steps(base.steps, mine.steps, theirs.steps)
        )
        return ShopJob(mine.name, tuple(steps), **fields)

    def steps(self, *routes: Sequence[ShopStep]) -> tuple[ShopStep, ...]:
        """Of the base, mine and theirs."""
        base, mine, theirs = _keyed(routes)
        merged = [step for key, step in mine.items() if key not in theirs and key not in base]
        shift = 0  # by which the planner has renumbered the steps so far
        for key, now in theirs.items():
            was, edited = base.get(key), mine.get(key)
            if edited is None and (was is None or (self.revive and was.works != now.works)):
                merged.append(
                    replace(now, number=now.number + shift, known_as=now.identity if shift else now.known_as)
                )
                self.changes.append(Changed(now, (Role.STEP.value, ""), was, None, now))
            elif edited is not None:
                merged.append(edited if now == was else self._step(was, edited, now))
                shift = merged[-1].number - now.number
        for key in (key for key in base if key in mine and key not in theirs):
            self.changes.append(Changed(mine[key], (Role.STEP.value, ""), base[key], base[key], None))
        places = {step.identity: place for place, step in enumerate(mine.values())}
        return tuple(sorted(merged, key=lambda step: (step.number, places.get(step.identity, len(places)))))

    def _step(self, was: ShopStep | None, edited: ShopStep, now: ShopStep) -> ShopStep:
        sides = (was or ShopStep(now.number, name=now.name), edited, now)
        values = self._values(now, *map(_step_values, sides))

        def of(kind: str) -> dict[str, Any]:
            return {name: value for (own, name), value in values.items() if own == kind}

        fields: dict[str, Any] = {name: values.get((heading, "")) for heading, name in _STEP_FIELDS.items()}
        step = ShopStep(values[_NUMBER, ""], unticked=frozenset(of(TICK)), extras=of(CARRIED), **fields)
        works = {name: work._replace(setup=of(SETUP).get(name, ZERO)) for name, work in of(RUN).items()}
        return replace(step.with_works(works), known_as=edited.known_as or now.known_as)

    def _values(self, step: ShopStep | None, *sides: Mapping[_Slot, Any]) -> dict[_Slot, Any]:
        merged, replaced = three_way(*sides)
        self.changes += [Changed(step, slot, *(side.get(slot) for side in sides)) for slot in replaced]
        return merged


def order_values(job: ShopJob) -> dict[str, Any]:
    """The quantities that all its steps share. Progress is the order's only under a routing."""
    names = ("quantity", "done", "left") if job.product else ("quantity",)
    values = {name: {getattr(step, name) for step in job.steps} for name in names}
    return {name: shared.pop() for name, shared in values.items() if len(shared) == 1}


def same_order(first: ShopJob, second: ShopJob) -> bool:
    """Whether they differ in no more than progress and carried columns."""
    quantities = [order_values(job).get("quantity") for job in (first, second)]
    return _job_values(first) == _job_values(second) and quantities[0] == quantities[1]


def completed(theirs: ShopJob, base: ShopJob, holds: Collection[str], carried: Collection[str]) -> ShopJob:
    """With the last upload's values for the columns that the new files do not have."""

    def filled(new: Any, old: Any, blank: Any, fields: Mapping[str, str]) -> Iterator[tuple[str, Any]]:
        for heading, name in fields.items():
            if heading not in holds and getattr(new, name) == getattr(blank, name) != getattr(old, name):
                yield name, getattr(old, name)

    if theirs == base:
        return theirs
    holds = holds if COUNTS.isdisjoint(holds) else {*holds, *COUNTS}
    earlier, later = _keyed((base.steps, theirs.steps))
    steps = []
    for key, step in later.items():
        if old := earlier.get(key):
            extras = {name: text for name, text in old.extras.items() if name not in carried}
            if SETUP not in holds and not step.setups:
                step = replace(
                    step, setups={name: old.setups[name] for name in old.setups.keys() & step.works.keys()}
                )
            step = replace(
                step, extras={**extras, **step.extras}, **dict(filled(step, old, _BLANK_STEP, _STEP_FIELDS))
            )
        steps.append(step)
    return replace(theirs, steps=tuple(steps), **dict(filled(theirs, base, _BLANK_JOB, _JOB_FIELDS)))


def _keyed(routes: Sequence[Sequence[ShopStep]]) -> list[dict[tuple[str, ...], ShopStep]]:
    """A step's name is part of its key only where the number does not tell it from another."""
    counts = (Counter(step.identity[0] for step in steps) for steps in routes)
    shared = {number for count in counts for number, times in count.items() if times > 1}
    return [{step.identity[: 1 + (step.identity[0] in shared)]: step for step in steps} for steps in routes]


def _job_values(job: ShopJob) -> dict[_Slot, Any]:
    return {(heading, ""): getattr(job, name) for heading, name in _JOB_FIELDS.items()}


def _step_values(step: ShopStep) -> dict[_Slot, Any]:
    return {
        **{(heading, ""): getattr(step, name) for heading, name in _STEP_FIELDS.items()},
        (_NUMBER, ""): step.number,
        **{(RUN, machine): work._replace(setup=ZERO) for machine, work in step.works.items()},
        **{(SETUP, machine): setup for machine, setup in step.setups.items()},
        **{(TICK, machine): False for machine in step.unticked},
        **{(CARRIED, heading): text for heading, text in step.extras.items()},
    }
