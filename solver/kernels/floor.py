"""Simulates a floor that works to its lists.

A machine that is free and open takes the first step on its list that is ready and that no other has begun.
At one moment, steps end and arrive first; then the stations choose, in order of their numbers.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.kernels.graph_timing import first_fit, span_at, tick_at
from solver.kernels.jit import FAR, Floats, Ints, index, inline, inner, kernel, signed, small
from solver.kernels.records import Records, record_type
from solver.kernels.tables import START_FAMILY

# Pairs of `first` and `last` are ranges of the layout's arrays. `worked` is behind it, and does not vary.
OPERATION = record_type(
    "first_entry last_entry first_after last_after first_need last_need blockers job finishes family",
    "release wait worked",
)
ENTRY = record_type("step station", "duration")  # a step's place on one machine's list, if it is listed
# A machine. Station 0 does the steps that need none. `pool` is the resource for its units, or -1.
STATION = record_type("first_waiting first_span changeover_table single", "pool")
NEED = record_type("resource", "units")
SUPPLY = record_type("first_level last_level first_holder", "")

VISIT = record_type("entry blockers begun span", "ready start end")
QUEUE = record_type("last_waiting span family idle", "free_tick alarm")
HOLDER = record_type("step", "units")

EVENTS, AWAKE = COUNTS = range(2)

Keys = NDArray[np.int32]  # by entry: the lowest goes first
UNLISTED = 2**31 - 1
_ENTRY_BITS = 24
_ENTRY_MASK = 2**_ENTRY_BITS - 1


class Layout(NamedTuple):
    """The shop, which no simulation changes."""

    operations: Records
    successors: Records
    entries: Records
    stations: Records
    spans: Records
    changeovers: Ints
    needs: Records
    supplies: Records  # by resource
    levels: Records
    sources: Ints  # the steps without predecessors, in order of release
    subject_bits: int  # of an event, below its time
    last_time: int  # that an event can have
    reach: int  # when a step that can never run counts as ended


class State(NamedTuple):
    """One thread's floor."""

    visits: Records  # by step
    queues: Records  # by station
    waiting: Ints  # each station's entries that have arrived, in no order: the key, then the entry's number
    places: NDArray[np.int32]  # by entry: where it waits, or -1
    holders: Records
    last_holder: Ints  # by resource
    events: Ints  # a binary heap. A subject is a step's end, its arrival, an entry's time, or an alarm
    awake: Ints  # stations that are to choose at this moment, the lowest last
    counts: Ints


@inline
def _push(layout: Layout, state: State, time: int, subject: int) -> None:
    event, place = (min(time, layout.last_time) << layout.subject_bits) | subject, state.counts[EVENTS] + 1
    state.counts[EVENTS] = place
    while state.events[small(place >> 1)] > event:  # place 0 holds -1
        state.events[small(place)] = state.events[small(place >> 1)]
        place >>= 1
    state.events[small(place)] = event


@inline
def _pop(state: State) -> None:
    events, count = state.events, state.counts[EVENTS]
    last, place = events[small(count)], 1
    events[small(count)], state.counts[EVENTS] = 2 * FAR, count - 1
    if count > 1:
        while 2 * place < count:  # down to a leaf, which takes no branch that is hard to foresee
            child = 2 * place + (events[small(2 * place + 1)] < events[small(2 * place)])
            events[small(place)], place = events[small(child)], child
        while events[small(place >> 1)] > last:
            events[small(place)] = events[small(place >> 1)]
            place >>= 1
        events[small(place)] = last


@inline
def _wake(state: State, station: int) -> None:
    place = state.counts[AWAKE]
    state.counts[AWAKE], state.queues[station].idle = place + 1, 0
    while place and state.awake[small(place - 1)] < station:
        state.awake[small(place)] = state.awake[small(place - 1)]
        place -= 1
    state.awake[small(place)] = station


@inline
def _set_alarm(layout: Layout, state: State, station: int, time: int) -> None:
    if time < state.queues[station].alarm:
        state.queues[station].alarm = time
        _push(layout, state, time, 2 * len(layout.operations) + len(layout.entries) + signed(station))


@inline
def _join_queue(layout: Layout, state: State, keys: Keys, entry: int) -> None:
    station = layout.entries[entry].station
    queue = state.queues[station]
    state.waiting[queue.last_waiting] = (signed(keys[entry]) << _ENTRY_BITS) | signed(entry)
    state.places[entry] = queue.last_waiting
    queue.last_waiting += 1
    if queue.idle:
        _wake(state, station)


@inline
def _leave_queues(layout: Layout, state: State, step: int) -> None:
    for entry in range(layout.operations[step].first_entry, layout.operations[step].last_entry):
        place = state.places[entry]
        if place >= 0:
            queue = state.queues[layout.entries[entry].station]
            queue.last_waiting -= 1
            last = state.waiting[small(place)] = state.waiting[queue.last_waiting]
            state.places[small(last & _ENTRY_MASK)] = place


@inline
def _arrive(layout: Layout, state: State, keys: Keys, holds: Ints, step: int, now: int) -> None:
    for entry in range(layout.operations[step].first_entry, layout.operations[step].last_entry):
        state.places[entry] = -1
        if keys[entry] != UNLISTED:
            if holds[entry] > now:
                _push(layout, state, holds[entry], 2 * len(layout.operations) + signed(entry))
            else:
                _join_queue(layout, state, keys, entry)


@inline
def _level_at(layout: Layout, resource: int, time: int) -> tuple[int, int]:
    """The units at hand, and until when."""
    level, past = signed(layout.supplies[resource].first_level), signed(layout.supplies[resource].last_level)
    while level + 1 < past and layout.levels[level + 1].since <= time:
        level += 1
    return layout.levels[level].units, layout.levels[level + 1].since if level + 1 < past else FAR


@inner
def _short_until(
    layout: Layout, state: State, resource: int, units: int, span: int, time: int, end: int
) -> int:
    """The end of the first shortage while a step would work: 0 without one, FAR if it lasts for ever."""
    while time < end:
        at_hand, level_ends = _level_at(layout, resource, time)
        holding, working, changes = units, units, level_ends
        for place in range(signed(layout.supplies[resource].first_holder), state.last_holder[resource]):
            holder = state.holders[place]
            other = state.visits[holder.step]
            if other.end > time:
                theirs = layout.spans[span_at(layout.spans, signed(other.span), time)]
                resumes = max(other.start, theirs.opens)
                holding += holder.units
                working += holder.units if resumes <= time else 0
                changes = min(changes, min(other.end, theirs.closes) if resumes <= time else resumes)
        if working > at_hand:
            return changes
        time = level_ends if holding <= at_hand else changes
        if time < end:
            span = span_at(layout.spans, span, time)
            time = max(time, layout.spans[span].opens)
    return 0


@inline
def _hold(layout: Layout, state: State, resource: int, units: int, step: int, now: int) -> None:
    kept = signed(layout.supplies[resource].first_holder)
    for place in range(kept, state.last_holder[resource]):
        state.holders[kept] = state.holders[place]
        kept += state.visits[state.holders[place].step].end > now
    state.holders[kept].step, state.holders[kept].units = step, units
    state.last_holder[resource] = kept + 1


@inline
def _try_to_begin(layout: Layout, state: State, factors: Floats, entry: int, now: int) -> int:
    """Begins the step and returns 0, or returns the time until which a stop or its needs are in the way."""
    step, number = layout.entries[entry].step, layout.entries[entry].station
    own, station, queue = layout.operations[step], layout.stations[number], state.queues[number]
    open_work = layout.entries[entry].duration - own.worked
    duration = own.worked + max(min(1, open_work), signed(factors[step] * open_work + 0.5))
    span, start, end = signed(queue.span), now, now
    if duration:
        wanted = tick_at(layout.spans, queue.span, now)
        if station.changeover_table:
            setup = layout.changeovers[station.changeover_table, queue.family, own.family]
            wanted = max(wanted, queue.free_tick + setup)
        span, tick, start, end = first_fit(layout.spans, span, wanted, duration)
        until = start if tick > wanted else 0
        if station.pool >= 0 and not until:
            until = _short_until(layout, state, station.pool, 1, span, start, end)
        for place in range(own.first_need, own.last_need):
            need = layout.needs[place]
            until = until or _short_until(layout, state, signed(need.resource), need.units, span, start, end)
        if until:
            return until
        queue.free_tick, queue.family = tick + duration, own.family
    visit = state.visits[step]
    visit.entry, visit.begun, visit.span, visit.start, visit.end = entry, 1, span, start, end
    if station.pool >= 0:
        _hold(layout, state, station.pool, 1, step, now)
    for place in range(own.first_need, own.last_need):
        _hold(layout, state, signed(layout.needs[place].resource), layout.needs[place].units, step, now)
    _push(layout, state, end, signed(step))
    return 0


@inline
def _choose(layout: Layout, state: State, factors: Floats, station: int, now: int) -> None:
    queue = state.queues[station]
    first, last = layout.stations[station].first_waiting, queue.last_waiting
    queue.idle = 1
    if first == last:
        return
    queue.span = span_at(layout.spans, signed(queue.span), now)
    retry, tried = layout.spans[queue.span].opens, -FAR
    if retry <= now:
        retry = FAR
        for _ in range(first, last):
            best = FAR
            for place in range(index(first), index(last)):
                best = min(best, state.waiting[place] if state.waiting[place] > tried else FAR)
            entry, tried = small(best & _ENTRY_MASK), best
            until = _try_to_begin(layout, state, factors, entry, now)
            if not until:
                _leave_queues(layout, state, layout.entries[entry].step)
                queue.idle = 0
                if not layout.stations[station].single:
                    _wake(state, station)
                return
            retry = min(retry, until)
    _set_alarm(layout, state, station, retry)


@inline
def _end(layout: Layout, state: State, keys: Keys, holds: Ints, step: int, now: int) -> None:
    own, station = layout.operations[step], layout.entries[state.visits[step].entry].station
    if layout.stations[station].single:
        _wake(state, station)
    for arc in range(own.first_after, own.last_after):
        after = layout.successors[arc]
        visit = state.visits[after]
        visit.ready, visit.blockers = max(visit.ready, now + own.wait), visit.blockers - 1
        if not visit.blockers:
            if visit.ready > now:
                _push(layout, state, visit.ready, len(layout.operations) + signed(after))
            else:
                _arrive(layout, state, keys, holds, after, now)


@inline
def _reset(layout: Layout, state: State) -> None:
    for step in range(len(layout.operations)):
        visit, own = state.visits[step], layout.operations[step]
        visit.ready, visit.blockers, visit.begun, visit.end = own.release, own.blockers, 0, layout.reach
    for number in range(len(layout.stations)):
        queue, station = state.queues[number], layout.stations[number]
        queue.last_waiting, queue.span, queue.family = station.first_waiting, station.first_span, START_FAMILY
        queue.idle, queue.free_tick, queue.alarm = 1, 0, FAR
    for resource in range(len(layout.supplies)):
        state.last_holder[resource] = layout.supplies[resource].first_holder
    for place in range(1, state.counts[EVENTS] + 1):
        state.events[place] = 2 * FAR
    state.counts[EVENTS], state.counts[AWAKE] = 0, 0


@inner
def _simulate(layout: Layout, state: State, keys: Keys, holds: Ints, factors: Floats) -> None:
    _reset(layout, state)
    steps, entries = len(layout.operations), len(layout.entries)
    now, source, release = 0, 0, layout.operations[layout.sources[0]].release
    while now < layout.last_time:
        due, subject = (
            state.events[1] >> layout.subject_bits,
            state.events[1] & ((1 << layout.subject_bits) - 1),
        )
        if release <= now:
            _arrive(layout, state, keys, holds, small(layout.sources[source]), now)
            source += 1
            release = (
                layout.operations[layout.sources[source]].release if source < len(layout.sources) else FAR
            )
        elif due <= now:
            _pop(state)
            if subject < steps:
                _end(layout, state, keys, holds, small(subject), now)
            elif subject < 2 * steps:
                _arrive(layout, state, keys, holds, small(subject - steps), now)
            elif subject < 2 * steps + entries:
                entry = small(subject - 2 * steps)
                if not state.visits[layout.entries[entry].step].begun:
                    _join_queue(layout, state, keys, entry)
            else:
                station = small(subject - 2 * steps - entries)
                if state.queues[station].alarm <= now:
                    state.queues[station].alarm = FAR
                    if state.queues[station].idle:
                        _wake(state, station)
        elif state.counts[AWAKE]:
            state.counts[AWAKE] -= 1
            _choose(layout, state, factors, small(state.awake[small(state.counts[AWAKE])]), now)
        else:
            now = min(due, release)


@kernel
def simulate_floor(
    layout: Layout, state: State, keys: Keys, holds: Ints, factors: Floats, finishes: Ints
) -> None:
    """Fills in a row of the jobs' finishes for each scenario, and leaves the last one's visits in the state.

    `factors` has a row for each, and `keys` one for each or for all. No entry begins before its hold.
    """
    for row in range(len(finishes)):
        _simulate(layout, state, keys[min(row, len(keys) - 1)], holds, factors[row])
        finishes[row, :] = 0
        for step in range(len(layout.operations)):
            own = layout.operations[step]
            if own.finishes:
                finishes[row, own.job] = max(finishes[row, own.job], state.visits[step].end + own.wait)
