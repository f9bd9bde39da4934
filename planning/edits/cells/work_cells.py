"""A step's machines, run figure and set-up as cells, and what typing into them does."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from fractions import Fraction

from planning.edits.cells.values import read_time
from planning.edits.edit import BadEdit
from sheets.reading import typed
from shop.model import NO_MACHINE, Basis, Shop, ShopStep, Work
from shop.resolve import machine_works
from shop.text import length_text, run_text

_NO_WORK = Work(Fraction(0))


def run_cell(shop: Shop, step: ShopStep) -> str:
    return _cell({name: run_text(work, shop.unit) for name, work in step.works.items()})


def setup_cell(shop: Shop, step: ShopStep) -> str:
    texts = {name: length_text(work.setup, shop.unit) for name, work in step.works.items()}
    return _cell(texts) if step.setups else ""


def _cell(texts: Mapping[str, str]) -> str:
    """'3', or 'Lathe 1: 3; Lathe 2: 4' where they differ."""
    if len(set(texts.values())) > 1:
        return "; ".join(f"{name}: {text}" for name, text in texts.items())
    return next(iter(texts.values()), "")


def with_run(shop: Shop, step: ShopStep, text: str) -> ShopStep:
    def changed(work: Work, figure: str) -> Work:
        run, basis = typed.run(figure, shop.unit, work.basis) or (None, Basis.WHOLE)
        if run is None or run < 0:
            raise BadEdit("Type a time of 0 or more, such as 2.5, 7 min/pc or 20/h.")
        return work._replace(run=run, basis=basis)

    return _with_each(step, text, changed)


def with_setup(shop: Shop, step: ShopStep, text: str) -> ShopStep:
    if not (text or step.works):
        return step
    return _with_each(
        step, text, lambda work, figure: work._replace(setup=typed.duration(figure, shop.unit) or Fraction(0))
    )


def _with_each(step: ShopStep, text: str, changed: Callable[[Work, str], Work]) -> ShopStep:
    works = step.works or {NO_MACHINE: _NO_WORK}
    parts = [part.strip().rpartition(": ") for part in text.split(";")] if ": " in text else []
    figures = {name: figure for name, _, figure in parts} or dict.fromkeys(works, text)
    for name in figures.keys() - works.keys():
        raise BadEdit(
            f"{name or 'That'} is none of this step’s machines. Type it like Lathe 1: 3; Lathe 2: 4."
        )
    return step.with_works(works | {name: changed(works[name], figure) for name, figure in figures.items()})


def with_machines_named(shop: Shop, step: ShopStep, text: str) -> ShopStep:
    """A machine that is new to the step takes the time of its first."""
    names = typed.names(text, [*shop.machines, *shop.groups], "machine or group")
    works = machine_works(shop, step) | step.works
    usual = next(iter(step.works.values()), _NO_WORK)
    step = step.with_works({name: works.get(name, usual) for name in names or [NO_MACHINE] * bool(works)})
    return replace(step, unticked=step.unticked.intersection(machine_works(shop, step)))


def with_tick(shop: Shop, step: ShopStep, machine: str, on: bool) -> ShopStep:
    if machine not in machine_works(shop, step):
        return step
    return replace(step, unticked=step.unticked - {machine} if on else step.unticked | {machine})


def with_time(shop: Shop, step: ShopStep, machine: str, text: str) -> ShopStep:
    """For a cell of the grid. A time ticks the machine, a dash unticks it, and a blank forgets the time."""
    time = read_time(text, shop)
    if time is not None:
        return with_tick(shop, step.with_works({**step.works, machine: Work(time)}), machine, True)
    if text:
        return with_tick(shop, step, machine, False)
    works = {name: work for name, work in step.works.items() if name != machine}
    return replace(step.with_works(works), unticked=step.unticked - {machine})
