"""Works out what quantities, rates, set-ups, groups, holidays and breaks come to."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from datetime import time
from fractions import Fraction
from math import floor, lcm
from typing import Any, TypeVar

from shop.model import NO_MACHINE, Basis, Changeover, Downtime, Shift, Shop, ShopStep, Work

_Row = TypeVar("_Row", Shift, Downtime, Changeover)
_Value = TypeVar("_Value")

# Hundreds of different rates have no common tick that can be written down. Times are then cut to this
# grain, a ten-thousandth of a second if the unit is hours; cut rather than rounded, so that bounds hold.
_FINEST_EXACT, _GRAIN = 10**25, 36_000_000
_FEW_MACHINES = 20  # of a step; sharing so few times would save nothing


def resolved(shop: Shop) -> Shop:
    """The same jobs and steps, with a plain time on each machine and rules that name single machines.

    It takes a shop with faults too, and gives 0 for a time that cannot be worked out.
    """
    if "resolved" not in shop.derived:
        shop.derived["resolved"] = _resolve(shop)
    return shop.derived["resolved"]


def once_per_choice(work: Callable[[dict[str, Fraction]], _Value]) -> Callable[[ShopStep], _Value]:
    """`work` is given a step's eligible times, and is done once for all resolved steps that share them."""
    known: dict[tuple[int, frozenset[str]], tuple[ShopStep, _Value]] = {}  # the step keeps the id in use

    def answer(step: ShopStep) -> _Value:
        key = id(step.times), step.unticked
        if key not in known:
            known[key] = step, work(step.eligible)
        return known[key][1]

    return answer


def machine_works(shop: Shop, step: ShopStep) -> dict[str, Work]:
    """With each group's members in its place. A machine's own figure outranks its group's."""
    works = step.works
    if shop.groups.keys().isdisjoint(works):
        return works
    shared = {member: work for name, work in works.items() for member in shop.groups.get(name, ())}
    return shared | {name: work for name, work in works.items() if name not in shop.groups}


def efficiencies(shop: Shop) -> dict[str, Fraction]:
    """Of the machines that do not run at 100%."""
    given = ((entry.machine, entry.efficiency) for entry in shop.machine_entries)
    return {name: share for name, share in given if share and share != 1}


def _resolve(shop: Shop) -> Shop:
    times = _Times(shop)
    routes = [tuple(map(times.plain_step, job.steps)) for job in shop.jobs]
    if times.denominator > _FINEST_EXACT:
        routes = [tuple(map(_on_the_grain, steps)) for steps in routes]
    closed = (Downtime(row.machine, row.start, row.end or row.start, True) for row in shop.holidays)
    # A machine's own changeover outranks its group's, and the later of two rows counts.
    changeovers = sorted(shop.changeovers, key=lambda row: row.machine not in shop.groups)
    return replace(
        shop,
        jobs=tuple(replace(job, steps=steps) for job, steps in zip(shop.jobs, routes, strict=True)),
        shifts=_for_members(shop, [part for row in shop.shifts for part in _around_break(row)]),
        downtime=_for_members(shop, [*shop.downtime, *closed]),
        changeovers=_for_members(shop, changeovers),
        capacity=tuple(
            replace(row, resource=name) for row in shop.capacity for name in shop.members(row.resource)
        ),
        routings=(),
        machine_entries=(),
        holidays=(),
    )


class _Times:
    def __init__(self, shop: Shop) -> None:
        self.shop = shop
        self.efficiency = efficiencies(shop)
        self.denominator = 1  # common to the times worked out so far
        self._seen: dict[object, Mapping[str, Any]] = {}
        self._fields: dict[object, dict[str, Any]] = {}
        self._takes_time = once_per_choice(lambda times: any(times.values()) if times else None)

    def plain_step(self, step: ShopStep) -> ShopStep:
        """Steps that are alike share their times: 25,000 of them on 500 machines would not fit otherwise."""
        if step.setups or step.bases or step.done or step.left is not None or self.shop.machine_entries:
            typed = (id(self._shared(figures)) for figures in (step.times, step.setups, step.bases))
            key = *typed, step.duration, step.quantity, step.open_quantity, step.unticked, step.pinned_machine
            if key not in self._fields:
                self._fields[key] = self._worked_out(step)
            step = replace(step, **self._fields[key], setups={}, bases={}, done=None, left=None)
        elif len(step.times) > _FEW_MACHINES and (times := self._shared(step.times)) is not step.times:
            step = replace(step, times=times)
        takes_time = self._takes_time(step)
        if step.duration == 0 if takes_time is None else not takes_time:
            return replace(
                step, times={}, unticked=frozenset(), duration=Fraction(0), needs={}, pinned_machine=None
            )
        return step

    def _shared(self, figures: Mapping[str, _Value]) -> Mapping[str, _Value]:
        """An earlier mapping that equals it, if its ends lead to one. To hash all of it would be too slow."""
        names = list(figures)
        key = len(names), *((name, figures[name]) for name in names[:1] + names[-1:])
        if (known := self._seen.get(key)) is not figures and known != figures:
            self._seen[key] = figures
        return self._seen[key]

    def _worked_out(self, step: ShopStep) -> dict[str, Any]:
        times: dict[str, Fraction] = {}
        before, time = None, Fraction(0)
        for machine, work in machine_works(self.shop, step).items():
            if (work, efficiency := self.efficiency.get(machine)) != before:
                run, before = _run(step, work), (work, efficiency)
                time = work.setup + (run / efficiency if efficiency else run)
                if self.denominator <= _FINEST_EXACT:
                    self.denominator = lcm(self.denominator, time.denominator)
            times[machine] = time
        duration, unticked, pin = times.pop(NO_MACHINE, None), step.unticked, step.pinned_machine
        members = self.shop.groups.get(pin or "", ())
        if not (times.keys() - unticked).isdisjoint(members):
            unticked, pin = unticked | times.keys() - members, None
        return {"times": times, "duration": duration, "unticked": frozenset(unticked), "pinned_machine": pin}


def _run(step: ShopStep, work: Work) -> Fraction:
    pieces = step.open_quantity
    if work.basis is Basis.WHOLE:
        return work.run * pieces / step.quantity if step.quantity and pieces is not None else work.run
    if not (pieces and work.run):
        return Fraction(0)
    return pieces * work.run if work.basis is Basis.PER_PIECE else pieces / work.run


def _on_the_grain(step: ShopStep) -> ShopStep:
    def cut(length: Fraction) -> Fraction:
        return Fraction(floor(length * _GRAIN) or 1, _GRAIN) if length > 0 else length

    times = {machine: cut(length) for machine, length in step.times.items()}
    return replace(step, times=times, duration=step.duration and cut(step.duration))


def _for_members(shop: Shop, rows: list[_Row]) -> tuple[_Row, ...]:
    return tuple(
        row if name == row.machine else replace(row, machine=name)
        for row in rows
        for name in ((None,) if row.machine is None else shop.members(row.machine))
    )


def _around_break(shift: Shift) -> Iterator[Shift]:
    if shift.break_start is None or shift.break_end is None:
        yield replace(shift, break_start=None, break_end=None)
        return
    parts: list[tuple[time, time]] = [(shift.start, shift.break_start), (shift.break_end, shift.end)]
    for start, end in parts:
        if start != end:
            past_midnight = start < shift.start
            yield Shift(shift.machine, tuple((day + past_midnight) % 7 for day in shift.days), start, end)
