"""Short ways to write a shop, and seeded shops that use every rule."""

import random
from dataclasses import replace
from datetime import datetime, time, timedelta
from fractions import Fraction

from shop.model import (
    NO_MACHINE,
    Basis,
    Capacity,
    Changeover,
    Downtime,
    Holiday,
    MachineEntry,
    Routing,
    SetAside,
    Shift,
    Shop,
    ShopJob,
    ShopStep,
    TimeUnit,
    Work,
)
from shop.plan import Operation, Plan, Progress
from shop.routings import routed_steps
from shop.verified import verify
from solver.problem import Objective

MONDAY = datetime(2027, 3, 1, 8)
DAY_SHIFT = Shift(None, (0, 1, 2, 3, 4), time(8), time(16))


def exact(value):
    return Fraction(value) if isinstance(value, int | str) else value


def step(number=1, pinned_start=None, **options):
    """Keywords that begin with a capital are machines."""
    times = {name: Fraction(options.pop(name)) for name in list(options) if name[0].isupper()}
    return ShopStep(number, times, pinned_start=exact(pinned_start), **options)


def job(name, due=0, weight=1, release=None, family=None, steps=None, **first_step):
    return ShopJob(
        name, tuple(steps or [step(**first_step)]), exact(due), exact(weight), exact(release), family
    )


def shop(*jobs, machines=("A", "B"), **rules):
    return Shop(machines, jobs, **rules)


def dated(*jobs, **rules):
    return shop(*jobs, **{"unit": TimeUnit.HOURS, "plan_start": MONDAY} | rules)


def down(machine, start, end, may_pause=False):
    return Downtime(machine, exact(start), exact(end), may_pause)


def plan(*rows):
    """Each row is (job, machine, start, end), with the step's number after that if it is not 1."""
    return tuple(
        Operation(name, number[0] if number else 1, machine, Fraction(start), Fraction(end))
        for name, machine, start, end, *number in rows
    )


def random_shop(seed):
    """It has no horizon and no pinned start, so it always has a plan."""
    chance = random.Random(seed)
    sometimes = lambda share=0.4: chance.random() < share  # noqa: E731
    denominator = chance.choice((1, 1, 2, 3, 4, 7, 60, 3600))
    with_dates, with_families, with_needs, with_steps = (sometimes() for _ in range(4))
    machines = ("Lathe", "2", "Mill (old)")[: chance.randint(1, 3)]

    def length():
        return Fraction(chance.randint(max(1, denominator // 3), 6 * denominator), denominator)

    def moment():
        if not with_dates or sometimes(0.2):
            return 3 * length()
        when = MONDAY + timedelta(minutes=30 * chance.randint(0, 150))
        return when.date() if sometimes() else when

    def one_step(number):
        needs = {"Crew": chance.randint(1, 2), "Jig 7": 1} if with_needs and sometimes() else {}
        extras = {"Customer": chance.choice(("Acme", "007", "12"))}
        if needs and sometimes():
            return ShopStep(number, duration=length(), needs=needs, extras=extras)
        times = {name: length() for name in chance.sample(machines, chance.randint(1, len(machines)))}
        unticked = frozenset(name for name in list(times)[1:] if sometimes())
        pin = next(iter(times)) if sometimes(0.15) else None
        return ShopStep(number, times, unticked, None, needs, pin, extras=extras)

    jobs = tuple(
        ShopJob(
            f"J{index}",
            tuple(
                one_step(10 * n if with_steps else 1) for n in range(1, 2 + with_steps * chance.randint(0, 2))
            ),
            moment(),
            Fraction(chance.randint(0, 9), chance.choice((1, 1, 3, 10))),
            moment() if sometimes(0.3) else None,
            chance.choice(("red", "blue", None)) if with_families else None,
        )
        for index in range(chance.randint(2, 7))
    )
    start = 2 * length()
    night = Shift(machines[0], (0, 2, 6), time(22), time(6, 30))
    changeovers = (
        Changeover(None, None, "red", length()),
        Changeover(None, "red", "blue", length()),
        Changeover(machines[-1], "red", "blue", Fraction(0)),
    )
    capacity = (Capacity("Crew", 3), Capacity("Crew", 1, start, start + length())) if with_needs else ()
    return Shop(
        machines,
        jobs,
        TimeUnit.HOURS if with_dates or sometimes() else None,
        MONDAY if with_dates else None,
        objective=Objective.COMPLETION if sometimes(0.2) else Objective.TARDINESS,
        shifts=(DAY_SHIFT, night)[: chance.randint(0, 2) * with_dates],
        downtime=(Downtime(chance.choice((None, *machines)), start, start + length(), sometimes()),)
        * sometimes(),
        changeovers=changeovers if with_families else (),
        capacity=capacity + (Capacity(machines[0], 2),) * (not with_families and sometimes()),
        extra_columns=("Customer",),
    )


def report(made_for, operations, bound=Fraction(0), now=None):
    return verify(Plan(made_for, operations, Progress.at(now, operations), bound))


def random_plant(seed, jobs=5):
    """Routings, groups, quantities, rates, waits, links, steps side by side and steps of no time."""
    chance = random.Random(seed)
    sometimes = lambda share=0.3: chance.random() < share  # noqa: E731
    machines = ("Saw, big", "Mill 1", "Mill 2", "Idle")

    def work():
        basis = chance.choice(list(Basis))
        return Work(
            Fraction(chance.randint(1, 7), 2 if basis is Basis.PER_PIECE else 1),
            basis,
            Fraction(chance.randint(0, 2), 2),
        )

    def route():
        steps = []
        for place in range(chance.randint(1, 3)):
            number = steps[-1].number + 10 * (not sometimes()) if steps else 10
            where = chance.choice((["Mills"], ["Mills", "Mill 2"], [machines[0]], machines[:2], [NO_MACHINE]))
            works = {name: Work(Fraction(0)) if not name and sometimes(0.6) else work() for name in where}
            one = ShopStep(number, name=f"Op {place}", wait=Fraction(chance.randint(1, 9) * sometimes()))
            unticked = frozenset(["Mill 1"] if len(where) > 1 and sometimes() else [])
            steps.append(replace(one.with_works(works), unticked=unticked))
        return tuple(steps)

    routings, orders = (Routing("Pin", route()), Routing("007", route())), []
    for index in range(jobs):
        earlier = [order.name for order in orders]
        row = ShopStep(
            quantity=Fraction(chance.randint(3, 6)),
            done=Fraction(2) if sometimes() else None,
            left=Fraction(1) if sometimes(0.1) else None,
            after=tuple(chance.sample(earlier, min(len(earlier), 2) * sometimes())),
            extras={"Status": "Closed"},
        )
        routing = chance.choice(routings)
        steps = routed_steps(replace(routing, steps=route()) if sometimes() else routing, row)
        due = None if sometimes(0.15) else Fraction(chance.randint(5, 40))
        orders.append(
            ShopJob(f"J, {index}" if seed % 3 else f"J{index}", steps, due, product=routing.product)
        )
    return dated(
        *orders,
        machines=machines,
        routings=routings,
        machine_entries=(MachineEntry("Mill 1", "Mills"), MachineEntry("Mill 2", "Mills", Fraction(4, 5))),
        shifts=(replace(DAY_SHIFT, machine="Mills", break_start=time(12), break_end=time(13)),)
        * sometimes(0.5),
        holidays=(Holiday(None, MONDAY.date() + timedelta(1)),) * sometimes(),
        undated_last=True,
        set_aside=(SetAside("Bad", "No time."),) * sometimes(),
        extra_columns=("Status",),
    )
