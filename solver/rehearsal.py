"""The compiling process. It calls every kernel once on a toy problem, so that numba stores it."""

from dataclasses import replace

from solver.construct.dispatch import dispatch
from solver.problem import Job, Machine, Mode, Need, Problem, Step
from solver.runtime.kernel_cache import compile_by
from solver.runtime.messages import Task
from solver.runtime.run import Run


def _rehearse() -> None:
    # Imported here, so that a numba that cannot load counts as a failed compile.
    from solver.bounds.ascent import start_ascent, step
    from solver.bounds.interval_prices import raise_by_intervals
    from solver.bounds.pair_dominance import DominanceNetwork
    from solver.bounds.pseudo_schedules import FamilyPseudoSchedules, PseudoSchedules
    from solver.bounds.relaxation import relax
    from solver.bounds.slot_prices import raise_by_prices
    from solver.floor.planning import load_kernel
    from solver.search.admm import Admm
    from solver.search.beam import Beam
    from solver.search.choice import search_for

    load_kernel()
    steps = tuple(Step(job, (Mode(0, 2 + job), Mode(1, 3))) for job in range(4))
    plain = Problem((Job(due=1),) * 4, steps, (Machine(),) * 2)
    shared = replace(
        plain, steps=tuple(replace(s, needs=(Need(0, 1),)) for s in steps), resources=(((0, 2),),)
    )
    for problem in (shared, plain):
        run = Run(Task("search", problem, [0] * 4, dispatch(problem), 0, 1.0, None), lambda _: None)
        search_for(run).warm_up(1.0)
    assert run.best is not None
    relaxation = relax(plain, run.earliest_ends, run.best)
    subproblem, multipliers = PseudoSchedules(relaxation), relaxation.outside.clip(1.0, 2.0)
    FamilyPseudoSchedules(relaxation, plain).evaluate(multipliers)
    raise_by_prices(run, run.best, 0.001)
    raise_by_intervals(run, run.best, 0.001)
    ascent = start_ascent(subproblem.evaluate, multipliers, relaxation.outside, multipliers, 0.1, 5)
    step(ascent, subproblem.evaluate, run.best.cost)
    places = subproblem.places(ascent.point, 1000, 1000)
    network = None if places is None else DominanceNetwork.linking(relaxation, places, 10_000)
    assert network is not None
    network.ascend(ascent, 1, 1000, 1000)
    # Neither starts in a run that is already proven.
    unproven = Run(Task("prove", plain, [0] * 4, None, 0, 1.0, None), lambda _: None)
    Admm(unproven, relaxation, subproblem.usage(), multipliers, 0).wishes(0.001)
    Beam(unproven).search(network, ascent, run.best._replace(cost=1000))


if __name__ == "__main__":
    compile_by(_rehearse)
