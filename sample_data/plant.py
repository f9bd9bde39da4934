"""The sample plant: orders with quantities, and a routing for each product. All of it is made up."""

import random
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from fractions import Fraction

from shop.model import (
    NO_MACHINE,
    Basis,
    Holiday,
    MachineEntry,
    Routing,
    Shift,
    Shop,
    ShopJob,
    ShopStep,
    TimeUnit,
    Work,
)
from shop.routings import routed_steps

_MONDAY, _WEEKDAYS = date(2027, 3, 1), (0, 1, 2, 3, 4)
_GROUPS = {  # each machine's efficiency, in percent
    "Saws": ("Saw", (100, 80)),
    "Lathes": ("Lathe", (100, 100, 80, 80)),
    "Mills": ("Mill", (100, 100, 80, 50)),
    "Drills": ("Drill", (100, 100)),
    "Grinders": ("Grinder", (100, 80)),
    "Welding": ("Welder", (100, 100)),
    "Paint shop": ("Booth", (100,)),
    "Benches": ("Bench", (100, 100)),
}
_OPERATIONS = {  # the group, the set-ups and the minutes for each piece that occur, and the wait in hours
    "Saw": ("Saws", (10, 15), (2, 4), 0),
    "Turn": ("Lathes", (30, 45, 60), (8, 12, 20), 0),
    "Mill": ("Mills", (30, 60, 90), (8, 12, 16), 0),
    "Drill": ("Drills", (15, 30), (2, 4, 6), 0),
    "Grind": ("Grinders", (30,), (8, 12), 0),
    "Weld": ("Welding", (15, 30), (8, 12), 0),
    "Paint": ("Paint shop", (20,), (2, 3), 6),
    "Assemble": ("Benches", (15,), (10, 15), 0),
    "Harden": (NO_MACHINE, (0,), (0,), 48),
    "Plate": (NO_MACHINE, (0,), (0,), 72),
    "Inspect": (NO_MACHINE, (0,), (0,), 0),
}
_ROUTES = {  # operations joined by + run side by side
    "Shaft": "Saw Turn Harden Grind",
    "Bushing": "Saw Turn Inspect",
    "Flange": "Saw Turn Drill Plate",
    "Bracket": "Saw Mill Drill Paint",
    "Housing": "Mill Drill Inspect",
    "Frame": "Saw Weld Mill Paint",
    "Roller": "Turn Weld Grind",
    "Drive unit": "Turn+Mill Assemble Inspect",
}
CUSTOMERS = ("Harbour Pumps", "Northfield Agri", "Kestrel Cycles", "Delta Conveyors", "Oakridge Hydraulics")


def plant() -> Shop:
    chance = random.Random(7)
    routings = tuple(
        _routing(chance, f"{part} {size}", route)
        for part, route in _ROUTES.items()
        for size in range(20, 70, 10)
    )
    entries = tuple(
        MachineEntry(f"{stem} {number}", group, Fraction(percent, 100))
        for group, (stem, speeds) in _GROUPS.items()
        for number, percent in enumerate(speeds, start=1)
    )
    jobs: list[ShopJob] = []
    for number in range(200):
        jobs.append(_order(chance, f"WO-{5001 + number}", chance.choice(routings), jobs))
    return Shop(
        tuple(entry.machine for entry in entries),
        tuple(jobs),
        TimeUnit.MINUTES,
        datetime.combine(_MONDAY, time(6)),
        shifts=(
            Shift(None, _WEEKDAYS, time(6), time(14, 30), time(10), time(10, 30)),
            *(Shift(group, _WEEKDAYS, time(6), time(22)) for group in ("Lathes", "Mills")),
        ),
        extra_columns=("Customer",),
        routings=routings,
        machine_entries=entries,
        holidays=(Holiday(None, date(2027, 3, 26)),),
    )


def _routing(chance: random.Random, product: str, route: str) -> Routing:
    steps = []
    for place, stage in enumerate(route.split(), start=1):
        for name in stage.split("+"):
            group, setups, minutes, wait = _OPERATIONS[name]
            basis = Basis.WHOLE if group == NO_MACHINE else Basis.PER_PIECE
            work = Work(Fraction(chance.choice(minutes)), basis, Fraction(chance.choice(setups)))
            steps.append(ShopStep(10 * place, name=name, wait=Fraction(60 * wait)).with_works({group: work}))
    return Routing(product, tuple(steps))


def _order(chance: random.Random, name: str, routing: Routing, earlier: list[ShopJob]) -> ShopJob:
    working_day = chance.randint(3, 15)
    due = _MONDAY + timedelta(working_day + working_day // 5 * 2)
    order = ShopStep(
        quantity=Fraction(4 * chance.randint(2, 12)), extras={"Customer": chance.choice(CUSTOMERS)}
    )
    if routing.product.startswith("Drive unit"):
        housings = [
            job.name
            for job in earlier
            if (job.product or "").startswith("Housing") and isinstance(job.due, date) and job.due < due
        ]
        order = replace(order, after=tuple(housings[-1:]))
    weight = Fraction(chance.choice((1, 1, 1, 2, 2, 4)))
    return ShopJob(name, routed_steps(routing, order), due, weight, product=routing.product)
