"""Writes the sample workbooks. Every shop, order and customer in them is made up."""

import random
from collections.abc import Mapping
from datetime import date, datetime, time, timedelta
from fractions import Fraction
from itertools import permutations
from pathlib import Path

from sample_data.plant import CUSTOMERS, plant
from sheets.export.workbook import input_workbook
from shop.model import Capacity, Changeover, Downtime, Shift, Shop, ShopJob, ShopStep, TimeUnit
from solver.problem import Objective

TURNED = (
    "Drive shaft",
    "Bushing",
    "Spindle",
    "Hub",
    "Piston rod",
    "Coupling",
    "Pulley",
    "Gland nut",
    "Roller",
)
MILLED = ("Bracket", "Manifold", "Gear case", "Base plate", "Valve body", "End cap", "Clamp", "Motor mount")


def paper_example() -> Shop:
    """Table 2 of Sukendar's paper: the six times, the due date and the weight."""
    table = [
        (3, 4, 3, 7, 5, 6, 3, 1),
        (5, 6, 4, 4, 3, 2, 3, 5),
        (5, 3, 4, 6, 7, 5, 3, 2),
        (6, 7, 3, 4, 6, 5, 3, 3),
        (7, 7, 6, 5, 4, 3, 3, 3),
        (3, 7, 5, 6, 3, 4, 3, 4),
        (7, 4, 4, 5, 6, 3, 6, 4),
        (5, 7, 3, 4, 5, 6, 6, 2),
        (7, 6, 5, 3, 4, 6, 6, 5),
        (7, 7, 6, 3, 5, 4, 6, 1),
    ]
    machines = tuple("123456")
    jobs = tuple(
        ShopJob(
            str(number), (_step(dict(zip(machines, times, strict=True))),), Fraction(due), Fraction(weight)
        )
        for number, (*times, due, weight) in enumerate(table, start=1)
    )
    return Shop(machines, jobs, TimeUnit.DAYS, horizon=Fraction(12))


def job_shop() -> Shop:
    chance = random.Random(4)
    lathes = {"CNC lathe 1": 1.0, "CNC lathe 2": 1.15, "Manual lathe": 1.7}
    mills = {"3-axis mill": 1.2, "5-axis mill": 0.85, "Horizontal mill": 1.05}
    jobs = []
    for number in range(30):
        parts, speeds = (TURNED, lathes) if number % 2 else (MILLED, mills)
        hours = chance.uniform(2, 9)
        extras = {
            "Customer": chance.choice(CUSTOMERS),
            "Quantity": str(5 * round(hours * chance.uniform(1, 4))),
        }
        step = ShopStep(times=_times(chance, hours, speeds), extras=extras)
        due, weight = chance.choice((8, 16, 16, 24, 24, 32, 32, 40)), chance.choice((1, 1, 2, 2, 3, 5))
        name = f"{parts[number // 2 % len(parts)]} {101 + number}"
        jobs.append(ShopJob(name, (step,), Fraction(due), Fraction(weight)))
    return Shop((*lathes, *mills), tuple(jobs), TimeUnit.HOURS, extra_columns=("Customer", "Quantity"))


def machine_shop_week() -> Shop:
    chance = random.Random(11)
    monday = date(2027, 3, 1)
    lathes = {"Lathe 1": 1.0, "Lathe 2": 1.1, "Lathe 3": 1.35}
    mills = {"Mill 1": 1.0, "Mill 2": 1.15, "5-axis": 0.8}
    materials = ("Steel", "Stainless", "Aluminium", "Brass")
    jobs = []
    for number in range(80):
        parts, speeds = (TURNED, lathes) if number % 2 else (MILLED, mills)
        hours = chance.uniform(1.5, 6.5)
        extras = {
            "Part": chance.choice(parts),
            "Customer": chance.choice(CUSTOMERS),
            "Quantity": str(5 * round(hours * chance.uniform(1, 4))),
        }
        step = ShopStep(times=_times(chance, hours, speeds), extras=extras)
        day = chance.choice((0, 0, 1, 1, 1, 1, 2, 2, 3, 3, 4))
        due: date = monday + timedelta(day)
        release: date | None = due - timedelta(1) if day >= 2 and chance.random() < 0.25 else None
        if number == 4:  # promised for last Friday
            due, release = monday - timedelta(3), None
        elif number in (17, 42):  # its material comes too late
            due, release = datetime(2027, 3, 3, 12), datetime(2027, 3, 3, 11)
        weight = Fraction(1 if number == 4 else chance.choice((1, 1, 2, 2, 3, 5)))
        family = chance.choices(materials, (4, 3, 3, 1))[0]
        jobs.append(ShopJob(f"WO-{4101 + number}", (step,), due, weight, release, family))
    weekdays = (0, 1, 2, 3, 4)
    return Shop(
        (*lathes, *mills),
        tuple(jobs),
        TimeUnit.HOURS,
        datetime.combine(monday, time(6)),
        shifts=(Shift(None, weekdays, time(6), time(14)), Shift(None, weekdays, time(14), time(22))),
        downtime=(Downtime("Mill 1", datetime(2027, 3, 3, 8), datetime(2027, 3, 3, 14)),),
        # Going between ferrous and other metals means clearing the swarf as well as changing tools.
        changeovers=tuple(
            Changeover(
                None, old, new, Fraction(1, 2 if (old in materials[:2]) == (new in materials[:2]) else 1)
            )
            for old, new in permutations(materials, 2)
        ),
        extra_columns=("Part", "Customer", "Quantity"),
    )


def several_steps() -> Shop:
    """Morton and Pentico: arrivals, machines that are free later, steps in order, completion time."""
    saw, turn, mill, grind = "Saw", ("Lathe 1", "Lathe 2"), "Mill", "Grinder"
    routes: list[tuple[str, int, int, int, list[Mapping[str, int]]]] = [
        ("Drive shaft", 0, 12, 3, [{saw: 1}, {turn[0]: 4, turn[1]: 5}, {grind: 2}]),
        ("Flange", 0, 10, 2, [{saw: 1}, {turn[0]: 2, turn[1]: 3}, {mill: 2}]),
        ("Bracket", 0, 8, 1, [{saw: 2}, {mill: 3}]),
        ("Spindle", 2, 16, 4, [{turn[0]: 3, turn[1]: 4}, {mill: 1}, {grind: 3}]),
        ("Bushing", 3, 12, 1, [{turn[0]: 2, turn[1]: 2}, {grind: 1}]),
        ("Gear blank", 5, 16, 2, [{saw: 1}, {turn[0]: 3, turn[1]: 3}]),
        ("Base plate", 6, 20, 2, [{saw: 2}, {mill: 4}, {grind: 2}]),
    ]
    jobs = tuple(
        ShopJob(
            name,
            tuple(_step(times, number) for number, times in enumerate(route, start=1)),
            Fraction(due),
            Fraction(weight),
            Fraction(release) or None,
        )
        for name, release, due, weight, route in routes
    )
    busy = (Downtime(turn[1], Fraction(0), Fraction(3)), Downtime(mill, Fraction(0), Fraction(2)))
    return Shop(
        (saw, *turn, mill, grind), jobs, TimeUnit.HOURS, objective=Objective.COMPLETION, downtime=busy
    )


def shared_resources() -> Shop:
    """Suprayogi and Toha: one duration, several resources at once, units that vary by day."""
    orders = [
        ("Pump skid", 3, 4, 4, {"Fitter": 2, "Crane": 1}),
        ("Conveyor frame", 4, 6, 2, {"Welder": 2, "Fitter": 1}),
        ("Gearbox rebuild", 2, 3, 5, {"Fitter": 2, "Test bay": 1}),
        ("Hopper", 3, 8, 1, {"Welder": 1, "Crane": 1}),
        ("Hydraulic unit", 2, 6, 3, {"Fitter": 1, "Test bay": 1}),
        ("Guard rails", 2, 5, 1, {"Welder": 1}),
        ("Mixer drive", 3, 9, 3, {"Fitter": 2, "Crane": 1, "Test bay": 1}),
        ("Tank stand", 2, 10, 2, {"Welder": 2, "Crane": 1}),
        ("Valve bank", 1, 4, 2, {"Fitter": 1, "Test bay": 1}),
    ]
    jobs = tuple(
        ShopJob(name, (ShopStep(duration=Fraction(days), needs=needs),), Fraction(due), Fraction(weight))
        for name, days, due, weight, needs in orders
    )
    capacity = (
        Capacity("Fitter", 4),
        Capacity("Fitter", 2, Fraction(3), Fraction(5)),
        Capacity("Welder", 2),
        Capacity("Welder", 3, Fraction(5), Fraction(10)),
        Capacity("Crane", 1),
        Capacity("Test bay", 1),
    )
    return Shop((), jobs, TimeUnit.DAYS, capacity=capacity)


def _step(times: Mapping[str, int], number: int = 1) -> ShopStep:
    return ShopStep(number, {machine: Fraction(time) for machine, time in times.items()})


def _times(chance: random.Random, hours: float, speeds: dict[str, float]) -> dict[str, Fraction]:
    able = chance.sample(list(speeds), chance.choice((1, 2, 2, 2, 3, 3)))
    return {name: Fraction(round(2 * hours * speed), 2) for name, speed in speeds.items() if name in able}


SHOPS = {
    "paper-example.xlsx": paper_example,
    "job-shop.xlsx": job_shop,
    "machine-shop-week.xlsx": machine_shop_week,
    "plant.xlsx": plant,
    "several-steps.xlsx": several_steps,
    "shared-resources.xlsx": shared_resources,
}

if __name__ == "__main__":
    for file_name, make in SHOPS.items():
        Path(__file__).with_name(file_name).write_bytes(input_workbook(make()))
