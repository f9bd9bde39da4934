"""Annealing over queues. Every move exchanges two stretches of jobs, one of which may be empty."""

from typing import NamedTuple

from solver.kernels.clocks import moment, opened
from solver.kernels.jit import Floats, Ints, index, inline, inner, kernel, random_below, random_bits, signed
from solver.kernels.queues import Queues, Timing, change, cursor_at, rescore, slide, visit
from solver.kernels.tables import Tables

OWN_MACHINE, SAME_TIME, DUE_DATE, ANYWHERE, AFTER_KIN, BEFORE_KIN = range(6)
LONG_QUEUE = 100  # jobs; in it, a place picked at random is seldom the right one
_RUN = 64  # moves of one kind in a row, so that the processor can predict their branches


class Stretch(NamedTuple):
    machine: int
    first: int
    last: int  # one past its last place


class BestQueues(NamedTuple):
    """The best queues met."""

    score: Floats  # overrun, tardiness
    machine_of: Ints
    place_of: Ints


@inline
def _place_at(queues: Queues, machine: int, time: int) -> int:
    """How many of the machine's jobs have ended by the time."""
    place, size = 0, queues.length[index(machine)]
    while size > 0:
        half = (size + 1) >> 1
        place += half if queues.end[index(machine), index(place + half)] <= time else 0
        size -= half
    return place


@inline
def _propose(
    tables: Tables, timing: Timing, queues: Queues, random_state: Ints, kind: Ints, kin: Ints
) -> tuple[Stretch, Stretch]:
    """A stretch from a random job on, and one near it in time, near its due date, by its kin, or anywhere."""
    job, bits = random_below(random_state, len(queues.machine_of)), random_bits(random_state)
    machine, first = queues.machine_of[index(job)], queues.place_of[index(job)]
    own_size, other_size, aim, spread = kind[0], kind[1], kind[2], kind[3]
    count = tables.choice_count[index(job)]
    choice = min((((bits >> 8) & 4095) * count) >> 12, (((bits >> 20) & 4095) * count) >> 12)
    own = Stretch(machine, first, min(first + own_size, queues.length[index(machine)]))
    if aim >= AFTER_KIN:
        edge = job if aim == AFTER_KIN else queues.job[index(machine), index(own.last - 1)]
        other = index(kin[aim - AFTER_KIN, edge, (((bits >> 32) & 4095) * kin.shape[2]) >> 12])
        target, place = queues.machine_of[other], queues.place_of[other]
        if aim == AFTER_KIN:
            return own, Stretch(target, place + 1, min(place + 1 + other_size, queues.length[index(target)]))
        return own, Stretch(target, max(0, place - other_size), place)
    target = machine if aim == OWN_MACHINE else tables.choices[index(job), index(choice)]
    length = queues.length[index(target)]
    if aim == OWN_MACHINE:
        place = first
    elif aim == ANYWHERE:
        place = (((bits >> 32) & 16383) * (length + 1)) >> 14
    else:
        time = queues.end[index(machine), index(first)]
        time += (queues.end[index(machine), index(first + 1)] - time) >> 1
        if aim == DUE_DATE:
            time = max(0, tables.due[index(job)] - tables.duration[index(job), index(target)])
        elif timing.waits:
            time = moment(tables.clocks, machine, time)
        place = _place_at(queues, target, opened(tables.clocks, target, time) if timing.waits else time)
    place = min(max(0, place + ((((bits >> 46) & 16383) * (2 * spread + 1)) >> 14) - spread), length)
    return own, Stretch(target, place, min(place + other_size, length))


@inline
def _eligible(tables: Tables, queues: Queues, stretch: Stretch, machine: int) -> bool:
    for place in range(stretch.first, stretch.last):
        if not tables.duration[index(queues.job[index(stretch.machine), index(place)]), index(machine)]:
            return False
    return True


@inline
def _replacing(
    tables: Tables, timing: Timing, queues: Queues, old: Stretch, new: Stretch, exact: bool
) -> float:
    machine = old.machine
    at = cursor_at(tables, timing, queues, machine, old.first)
    at = visit(tables, timing, queues, machine, new.machine, new.first, new.last, at)
    return change(
        timing,
        queues,
        machine,
        slide(tables, timing, queues, machine, old.last, queues.length[index(machine)], at, exact),
    )


@inline
def _exchanging(
    tables: Tables, timing: Timing, queues: Queues, one: Stretch, two: Stretch, exact: bool
) -> float:
    machine = one.machine
    if machine != two.machine:
        return _replacing(tables, timing, queues, one, two, exact) + _replacing(
            tables, timing, queues, two, one, exact
        )
    at = cursor_at(tables, timing, queues, machine, one.first)
    at = visit(tables, timing, queues, machine, machine, two.first, two.last, at)
    at = slide(tables, timing, queues, machine, one.last, two.first, at, exact)
    at = visit(tables, timing, queues, machine, machine, one.first, one.last, at)
    return change(
        timing,
        queues,
        machine,
        slide(tables, timing, queues, machine, two.last, queues.length[index(machine)], at, exact),
    )


@inline
def _wastes_slack(tables: Tables, timing: Timing, queues: Queues, one: Stretch, two: Stretch) -> bool:
    """Whether a move that costs nothing leads away from due-date order, in a long queue.

    Such moves would shuffle the jobs that are on time until no late one fits in among them.
    """
    row = index(one.machine)
    if one.machine != two.machine or queues.length[row] < LONG_QUEUE or timing.changeovers:
        return False
    first, last = queues.job[row, index(one.first)], queues.job[row, index(two.last - 1)]
    return tables.due[index(first)] <= tables.due[index(last)]


@inner
def _copy(source: Ints, machine: int, first: int, last: int, target: Ints, row: int, at: int) -> int:
    for place in range(first, last):
        target[index(row), index(at + place - first)] = source[index(machine), index(place)]
    return at + last - first


@inner
def _exchange(
    tables: Tables, timing: Timing, queues: Queues, spare: Ints, one: Stretch, two: Stretch
) -> None:
    jobs, machine, other_machine = queues.job, one.machine, two.machine
    size = _copy(jobs, other_machine, two.first, two.last, spare, 0, 0)
    if machine == other_machine:
        size = _copy(jobs, machine, one.last, two.first, spare, 0, size)
        size = _copy(jobs, machine, one.first, one.last, spare, 0, size)
    else:
        size = _copy(jobs, machine, one.last, queues.length[machine], spare, 0, size)
        other_size = _copy(jobs, machine, one.first, one.last, spare, 1, 0)
        other_size = _copy(jobs, other_machine, two.last, queues.length[other_machine], spare, 1, other_size)
        queues.length[other_machine] = _copy(spare, 1, 0, other_size, jobs, other_machine, two.first)
        queues.length[machine] = one.first + size
        rescore(tables, timing, queues, other_machine, two.first)
    _copy(spare, 0, 0, size, jobs, machine, one.first)
    rescore(tables, timing, queues, machine, one.first)


@inner
def _remember(queues: Queues, best: BestQueues) -> None:
    overrun = tardiness = 0.0
    for machine in range(len(queues.length)):
        overrun += queues.overrun[machine]
        tardiness += queues.tardiness[machine]
    if overrun < best.score[0] or (overrun == best.score[0] and tardiness < best.score[1]):
        best.score[0], best.score[1] = overrun, tardiness
        for job in range(len(queues.machine_of)):
            best.machine_of[job], best.place_of[job] = queues.machine_of[job], queues.place_of[job]


@kernel
def anneal(
    tables: Tables,
    timing: Timing,
    queues: Queues,
    best: BestQueues,
    spare: Ints,
    mix: Ints,
    kin: Ints,
    random_state: Ints,
    tolerances: Floats,
    moves: int,
) -> None:
    """Tries so many moves. `tolerances` are already scaled by the temperature."""
    for machine in range(len(queues.length)):
        rescore(tables, timing, queues, machine, signed(0))  # a literal would compile a second copy
    _remember(queues, best)
    kind = 0
    for move in range(moves):
        if move % _RUN == 0:
            kind = random_below(random_state, len(mix))
        one, two = _propose(tables, timing, queues, random_state, mix[index(kind)], kin)
        if one.machine == two.machine:
            if (two.first, two.last) < (one.first, one.last):
                one, two = two, one
            if two.first < one.last or (
                two.first == one.last and (one.first == one.last or two.first == two.last)
            ):
                continue
        elif not (
            _eligible(tables, queues, two, one.machine) and _eligible(tables, queues, one, two.machine)
        ):
            continue
        tolerance = tolerances[index(random_below(random_state, len(tolerances)))]
        if not timing.waits and _exchanging(tables, timing, queues, one, two, False) > tolerance:
            continue
        worsening = _exchanging(tables, timing, queues, one, two, True)
        if worsening <= tolerance and (worsening != 0 or not _wastes_slack(tables, timing, queues, one, two)):
            _exchange(tables, timing, queues, spare, one, two)
            if worsening < 0:
                _remember(queues, best)
