"""A machine's cheapest path through time, when each job pays a prize and may run any number of times."""

from typing import NamedTuple

from solver.kernels.jit import Floats, Ints, index, inline, kernel

NEVER = 1e300


class Grid(NamedTuple):
    """A lane is a group of machines that are alike. An entry is a job on a lane; a lane's lie together."""

    entries: Ints  # by lane: its first entry; one more at the end
    units: Ints
    slots: Ints
    finish: Floats  # [lane, slot]: the time at which that many slots have passed
    room: Ints  # [lane, slot]: the longest job that can end there without spanning a stop
    job: Ints  # by entry, as are the rest
    duration: Ints
    first: Ints  # the slots in which it may end
    last: Ints
    due: Floats
    weight: Floats


@inline
def cost_at(grid: Grid, lane: int, entry: int, end: int) -> float:
    return grid.weight[entry] * max(0.0, grid.finish[lane, end] - grid.due[entry])


@inline
def allowed(grid: Grid, lane: int, entry: int, end: int) -> bool:
    return (
        (grid.first[entry] <= end)
        & (end <= grid.last[entry])
        & (grid.duration[entry] <= grid.room[lane, end])
    )


@inline
def _arriving(grid: Grid, prizes: Floats, before: Floats, lane: int, entry: int, end: int) -> float:
    start = index(max(0, end - grid.duration[entry]))
    value = before[lane, start] + cost_at(grid, lane, entry, index(end)) - prizes[entry]
    return value if allowed(grid, lane, entry, index(end)) else NEVER


@kernel
def forward(grid: Grid, prizes: Floats, before: Floats, paths: Ints) -> int:
    """Fills `before` with the cheapest way to each slot, and `paths` with (lane, entry, end) of the
    cheapest whole paths. `prizes` are by entry. Returns the number of rows in `paths`."""
    count = 0
    for number in range(len(grid.units)):
        lane, entries = index(number), range(index(grid.entries[number]), index(grid.entries[number + 1]))
        before[lane, 0] = 0.0
        for end in range(1, grid.slots[lane] + 1):
            best = before[lane, end - 1]
            for entry in entries:
                best = min(best, _arriving(grid, prizes, before, lane, entry, end))
            before[lane, end] = best
        count = _trace(grid, prizes, before, number, paths, count)
    return count


@inline
def _trace(grid: Grid, prizes: Floats, before: Floats, lane: int, paths: Ints, count: int) -> int:
    end = grid.slots[lane]
    while end > 0:
        if before[lane, end] == before[lane, end - 1]:
            end -= 1
            continue
        best, chosen = NEVER, 0
        for entry in range(grid.entries[lane], grid.entries[lane + 1]):
            value = _arriving(grid, prizes, before, lane, entry, end)
            if value < best:
                best, chosen = value, entry
        paths[count, 0], paths[count, 1], paths[count, 2] = lane, chosen, end
        count += 1
        end -= grid.duration[chosen]
    return count


@kernel
def backward(grid: Grid, prizes: Floats, after: Floats) -> None:
    """Fills `after` with the cheapest way on from each slot."""
    for lane in range(len(grid.units)):
        slots = grid.slots[lane]
        after[lane, slots] = 0.0
        for start in range(slots - 1, -1, -1):
            best = after[lane, start + 1]
            for entry in range(grid.entries[lane], grid.entries[lane + 1]):
                end = start + grid.duration[entry]
                if end <= slots and allowed(grid, lane, entry, end):
                    best = min(best, cost_at(grid, lane, entry, end) - prizes[entry] + after[lane, end])
            after[lane, start] = best


@kernel
def collect(grid: Grid, prizes: Floats, before: Floats, after: Floats, most: float, places: Ints) -> int:
    """Lists (lane, entry, end), by lane and end, wherever using it makes the path dearer by at most `most`.

    Returns how many there are, which may be more than `places` holds.
    """
    count = 0
    for lane in range(len(grid.units)):
        for end in range(1, grid.slots[lane] + 1):
            for entry in range(grid.entries[lane], grid.entries[lane + 1]):
                extra = _arriving(grid, prizes, before, lane, entry, end) + after[lane, end] - after[lane, 0]
                if extra <= most:
                    if count < len(places):
                        places[count, 0], places[count, 1], places[count, 2] = lane, entry, end
                    count += 1
    return count
