"""Annealing over one order of all steps. A move gives a step another place, and often another machine."""

from typing import NamedTuple

from solver.kernels.jit import Floats, Ints, below, index, inline, inner, kernel
from solver.kernels.orders import GUIDE, OVERRUN, VALUE, Aims, Draft, Routes, decode
from solver.kernels.tables import Tables


class Scratch(NamedTuple):
    place_of: Ints
    spare: Ints  # by place
    last_on: Ints  # by machine
    machine_mark: Ints
    job_mark: Ints
    odds: Ints  # in a hundred: CRITICAL, OTHER_MACHINE, TRADE, FAR_MOVE, WHOLE_JOB


CRITICAL, OTHER_MACHINE, TRADE, FAR_MOVE, WHOLE_JOB = range(5)


@inline
def _chance(dice: Ints, scratch: Scratch, kind: int) -> bool:
    return below(dice, 100) < scratch.odds[kind]


@inline
def _critical_step(tables: Tables, routes: Routes, draft: Draft, scratch: Scratch, dice: Ints) -> int:
    """A step on the chain that holds up a late job."""
    step = routes.last_steps[below(dice, len(routes.last_steps))]
    for _ in range(3):
        if draft.end[step] <= min(tables.due[step], tables.latest_end[step]):
            step = routes.last_steps[below(dice, len(routes.last_steps))]
    length = 0
    while step < len(draft.order):
        scratch.spare[length] = step
        length += 1
        before, ahead = routes.before[index(step)], draft.ahead[index(step)]
        step = before if draft.end[index(before)] >= draft.end[index(ahead)] else ahead
    return scratch.spare[below(dice, length)]


@inline
def _neighbour(draft: Draft, h: int, place: int, way: int, hops: int) -> int:
    """The place of the machine's step that lies so many steps away, or of the furthest there is."""
    found = place
    place += way
    while hops and 0 <= place < len(draft.order):
        if draft.machine[index(draft.order[index(place)])] == h:
            found, hops = place, hops - 1
        place += way
    return found


@inline
def _shift(
    routes: Routes, draft: Draft, scratch: Scratch, origin: int, target: int, gently: bool, mark: int
) -> None:
    """Moves a step, with those of its job that it would pass. `gently` keeps all other queues as they are."""
    way = 1 if target > origin else -1
    scratch.spare[0], carried, write = draft.order[origin], 1, origin
    scratch.job_mark[routes.job[draft.order[origin]]] = mark
    for place in range(origin + way, target + way, way):
        step = draft.order[index(place)]
        job, h = index(routes.job[index(step)]), index(draft.machine[index(step)])
        if scratch.job_mark[job] == mark or (gently and scratch.machine_mark[h] == mark):
            scratch.job_mark[job] = scratch.machine_mark[h] = mark
            scratch.spare[carried] = step
            carried += 1
        else:
            draft.order[index(write)] = step
            write += way
    for number in range(carried):
        draft.order[write + way * number] = scratch.spare[number]


@inline
def _move(
    tables: Tables, routes: Routes, aims: Aims, now: Draft, trial: Draft, scratch: Scratch, dice: Ints
) -> int:
    """Changes the trial, and returns the first place that differs."""
    count = len(now.order)
    critical = _chance(dice, scratch, CRITICAL)
    step = _critical_step(tables, routes, now, scratch, dice) if critical else below(dice, count)
    origin, h, way = scratch.place_of[step], now.machine[step], 2 * below(dice, 2) - 1
    hops, first = 1 + min(below(dice, 4), below(dice, 4)), origin
    if tables.choice_count[step] > 1 and _chance(dice, scratch, OTHER_MACHINE):
        choices = tables.choice_count[step] - 1
        choice = min(below(dice, choices), below(dice, choices))
        h = tables.choices[step, choices if tables.choices[step, choice] == h else choice]
        hops = min(below(dice, 3), below(dice, 4))
        if _chance(dice, scratch, TRADE):
            place = _neighbour(now, h, origin, way, max(1, hops))
            if tables.duration[now.order[place], now.machine[step]]:
                trial.machine[now.order[place]], first = now.machine[step], min(first, place)
    target = _neighbour(now, h, origin, way, hops)
    gently = not _chance(dice, scratch, WHOLE_JOB)
    if _chance(dice, scratch, FAR_MOVE):
        target = min(max(0, origin + way * (1 + min(below(dice, count), below(dice, count)))), count - 1)
        gently = False
    if aims.allowed_cost >= 0 and aims.anchor[step, 0] >= 0 and below(dice, 2):
        h, target = _back_to_anchor(tables, aims, now, step, origin)
    if target == origin and h == now.machine[step]:
        return count
    trial.machine[step] = h
    _shift(routes, trial, scratch, origin, target, gently, dice[0])
    return min(first, target)


@inline
def _back_to_anchor(tables: Tables, aims: Aims, now: Draft, step: int, place: int) -> tuple[int, int]:
    h, start = aims.anchor[step, 0], aims.anchor[step, 1]
    while place > 0 and now.start[now.order[place - 1]] >= start:
        place -= 1
    while place + 1 < len(now.order) and now.start[now.order[place + 1]] < start:
        place += 1
    return h if tables.duration[step, h] else now.machine[step], place


@inner
def _copy(source: Draft, target: Draft) -> None:
    for step in range(len(source.order)):
        target.order[step], target.machine[step] = source.order[step], source.machine[step]
    for step in range(len(source.order)):
        target.start[step], target.end[step] = source.start[step], source.end[step]
        target.ahead[step] = source.ahead[step]
    for part in range(len(source.score)):
        target.score[part] = source.score[part]


@inner
def _adopt(trial: Draft, now: Draft, best: Draft, scratch: Scratch) -> None:
    """Keeps the order sorted by start, so that near places are near in time."""
    for place in range(1, len(trial.order)):
        step, at = trial.order[place], place
        while at and trial.start[index(trial.order[index(at - 1)])] > trial.start[index(step)]:
            trial.order[index(at)] = trial.order[index(at - 1)]
            at -= 1
        trial.order[index(at)] = step
    _copy(trial, now)
    for place in range(len(now.order)):
        scratch.place_of[index(now.order[place])] = place
    if (now.score[OVERRUN], now.score[VALUE]) < (best.score[OVERRUN], best.score[VALUE]):
        _copy(now, best)


@kernel
def anneal(
    tables: Tables,
    routes: Routes,
    aims: Aims,
    now: Draft,
    trial: Draft,
    best: Draft,
    scratch: Scratch,
    dice: Ints,
    tolerances: Floats,
    moves: int,
) -> None:
    """Tries so many moves. `tolerances` are already scaled by the temperature."""
    count = len(now.order)
    for number in range(moves + 1):
        for step in range(count):
            trial.order[step] = now.order[step]
        for step in range(count):
            trial.machine[step] = now.machine[step]
        first = _move(tables, routes, aims, now, trial, scratch, dice) if number else 0
        if first < count:
            # A step that fitted nowhere is only noticed where it is placed.
            first = 0 if now.score[OVERRUN] and len(routes.stocks.size) else first
            decode(tables, routes, aims, now, trial, first, scratch.last_on)
            if (
                not number
                or trial.score[GUIDE] <= now.score[GUIDE] + tolerances[below(dice, len(tolerances))]
            ):
                _adopt(trial, now, best, scratch)
