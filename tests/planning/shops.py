"""Small shops, and every plan they have."""

import random
from contextlib import nullcontext
from dataclasses import replace
from datetime import date
from fractions import Fraction
from itertools import permutations, product

from shop.conversion import build_problem, plan_from
from shop.model import Capacity, Changeover, Downtime, Shop, ShopJob, ShopStep, TimeUnit
from shop.plan import Operation, Plan, Progress
from shop.scenario import Scenario
from shop.verified import verify
from solver.checker import check
from solver.construct.moves import moved_steps
from solver.construct.timing import place_in_order
from solver.result import Cause, Obstacle, Result

TODAY = date(2026, 11, 2)


def step(number=1, needs=None, unticked=(), **times):
    times = {machine: Fraction(time) for machine, time in times.items()}
    return ShopStep(number, times, frozenset(unticked), needs=needs or {})


def job(name, due, *steps, weight=1, release=None, family=None, **times):
    release = None if release is None else Fraction(release)
    return ShopJob(name, steps or (step(**times),), Fraction(due), Fraction(weight), release, family)


def shop_of(*jobs, **fields):
    machines = sorted({machine for job in jobs for step in job.steps for machine in step.times})
    return Shop(tuple(machines), jobs, **{"unit": TimeUnit.HOURS, **fields})


def by_hand(shop, *rows):
    """Rows are (job, machine, start, end), each job's steps in order."""
    plan = []
    for name, machine, start, end in rows:
        number = 1 + sum(planned.job == name for planned in plan)
        plan.append(Operation(name, number, machine, Fraction(start), Fraction(end)))
    return verify(Plan(shop, tuple(plan)))


def scenario_of(plan):
    return Scenario(plan.shop, plan.source.progress, plan.source)


def random_job(rng, name, steps=1):
    def one(number):
        machines = rng.sample("AB", rng.randint(1, 2))
        needs = {"Crane": 1} if rng.random() < 0.3 else {}
        return step(number, needs, **{machine: rng.randint(1, 4) for machine in machines})

    return job(
        name,
        rng.randint(1, 7),
        *(one(number + 1) for number in range(steps)),
        weight=rng.randint(1, 3),
        release=rng.choice([None, None, 1, 3]),
        family=rng.choice("xy"),
    )


def random_shop(seed, jobs=3):
    rng = random.Random(seed)
    shop = shop_of(*(random_job(rng, f"J{n}", 2 if n == 0 and seed % 2 else 1) for n in range(jobs)))
    shop = replace(shop, machines=("A", "B"))
    if rng.random() < 0.5:
        start = Fraction(rng.randint(1, 5))
        shop = replace(shop, downtime=(Downtime("A", start, start + 2, rng.random() < 0.5),))
    if rng.random() < 0.4:
        changeovers = Changeover(None, "x", "y", Fraction(1)), Changeover(None, "y", "x", Fraction(2))
        return replace(shop, changeovers=changeovers)
    return replace(shop, capacity=(Capacity("B", rng.choice([1, 1, 2])),))


def every_plan(problem):
    """All valid plans without needless waiting, with their costs."""
    steps = range(len(problem.steps))
    choices = [[mode.machine for mode in step.allowed_modes] for step in problem.steps]
    plans = {
        place_in_order(problem, order, machines, around_pins=True)
        for order in permutations(steps)
        for machines in product(*choices)
    }
    verdicts = ((check(problem, plan), plan) for plan in sorted(plans - {None}))
    return [(verdict.objective, plan) for verdict, plan in verdicts if verdict.valid]


def brute_force(problem, options=None):
    """Stands in for the engine where a test needs hundreds of solves."""
    plans = every_plan(problem)
    if not plans:
        return Result(causes=(Cause(Obstacle.RULES_TOGETHER),))
    cost, schedule = min(plans)
    return Result(schedule, cost, cost)


def steadiest(problem, schedule, previous, allowed_cost, *limits):
    def moves(plan):
        return upheaval(problem, previous, plan)

    return min([schedule, *(plan for cost, plan in every_plan(problem) if cost <= allowed_cost)], key=moves)


def upheaval(problem, previous, plan):
    slips = sum(old is not None and old.start != new.start for old, new in zip(previous, plan, strict=True))
    return len(moved_steps(problem, previous, plan)), slips


class ExhaustiveSearch(nullcontext):
    """Stands in for the search near a plan, with moves that cost next to nothing."""

    def __init__(self, *_):
        super().__init__(self)

    def repair(self, problem, previous, starts, seconds, gentle=False):
        ranked = [(cost, upheaval(problem, previous, plan), plan) for cost, plan in every_plan(problem)]
        return min(ranked)[2] if ranked else None


def best_plan(shop, progress=None):
    progress = progress or Progress()
    conversion = build_problem(shop, progress)
    return verify(plan_from(conversion, progress, brute_force(conversion.problem)))


def any_plan(shop, seed):
    """A valid plan in a random order."""
    rng, conversion = random.Random(seed), build_problem(shop, Progress())
    steps = conversion.problem.steps
    order = rng.sample(range(len(steps)), len(steps))
    schedule = place_in_order(conversion.problem, order, [rng.choice(step.modes).machine for step in steps])
    return verify(Plan(shop, conversion.to_operations(schedule)))
