"""One spelling for each name, as the reader of files gives it: capitals and spaces make no new name."""

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

from sheets.reading.typed import Names
from shop.model import Shop, ShopStep

_Spelling = Callable[[Any], Any]  # of a name, or None


def respelled(shop: Shop, before: Shop) -> Shop:
    """A spelling that is new since `before` yields to an older one still in use. Rules follow the jobs."""
    family = _spelling(shop.families, before.families)
    resource = _spelling(_needs(shop), _needs(before))
    used = {name for step in shop.all_steps for name in step.times}  # a group that steps name stays as it is
    group = _spelling(shop.groups, [*before.groups, *used])
    groups = [group(name) for name in shop.groups]
    machine = _spelling([*shop.machines, *groups])
    needed = dict.fromkeys(map(resource, _needs(shop)))
    holder = _spelling([*shop.machines, *groups, *needed])

    def step_respelled(step: ShopStep) -> ShopStep:
        pin = machine(step.pinned_machine)
        if pin == step.pinned_machine and all(resource(name) == name for name in step.needs):
            return step
        needs = Counter[str]()
        for name, units in step.needs.items():
            needs[resource(name)] += units
        return replace(step, needs=dict(needs), pinned_machine=pin)

    def route(steps: tuple[ShopStep, ...]) -> tuple[ShopStep, ...]:
        return tuple(map(step_respelled, steps))

    def each(rows: tuple[Any, ...], **fields: _Spelling) -> tuple[Any, ...]:
        changed = ({name: spell(getattr(row, name)) for name, spell in fields.items()} for row in rows)
        return tuple(
            replace(row, **new) if any(getattr(row, name) != new[name] for name in new) else row
            for row, new in zip(rows, changed, strict=True)
        )

    return replace(
        shop,
        jobs=each(shop.jobs, family=family, steps=route),
        routings=each(shop.routings, steps=route),
        machine_entries=each(shop.machine_entries, machine=machine, group=group),
        shifts=each(shop.shifts, machine=machine),
        downtime=each(shop.downtime, machine=machine),
        holidays=each(shop.holidays, machine=machine),
        changeovers=each(shop.changeovers, machine=machine, before=family, after=family),
        capacity=each(shop.capacity, resource=holder),
    )


def _spelling(names: Iterable[str], older: Iterable[str] | None = None) -> _Spelling:
    """Two `older` spellings of one name stay apart, as a plan may rest on that. Without `older`, all do."""
    present = dict.fromkeys(names)
    known = Names(present if older is None else (name for name in older if name in present))
    for name in present:
        known.add(known.find(name) or name)
    return lambda name: name and (known.find(name) or name)


def _needs(shop: Shop) -> Iterable[str]:
    return dict.fromkeys(name for step in shop.all_steps for name in step.needs)
