"""The free units of resources, and of machines with several units, as steps over time."""

from typing import NamedTuple

from solver.kernels.clocks import Clocks, closes, moment, opened
from solver.kernels.jit import FAR, Ints, inline, inner


class Stocks(NamedTuple):
    """Each stock owns a stretch of `time` and `free`, starting at its offset."""

    offset: Ints
    size: Ints
    time: Ints
    free: Ints
    empty_size: Ints  # the same three with nothing planned
    empty_time: Ints
    empty_free: Ints
    of_machine: Ints  # the machine's stock, or -1
    first_need: Ints  # by step; one more at the end
    needs: Ints  # rows of (stock, units)


@inner
def clear(stocks: Stocks) -> None:
    for stock in range(len(stocks.size)):
        stocks.size[stock] = stocks.empty_size[stock]
        for at in range(stocks.offset[stock], stocks.offset[stock] + stocks.size[stock]):
            stocks.time[at], stocks.free[at] = stocks.empty_time[at], stocks.empty_free[at]


@inline
def uses_stocks(stocks: Stocks, step: int, h: int) -> bool:
    return stocks.of_machine[h] >= 0 or stocks.first_need[step] < stocks.first_need[step + 1]


@inline
def _segment(stocks: Stocks, stock: int, time: int) -> int:
    # Steps are placed roughly in order of time, so the segment is near the end.
    at = stocks.offset[stock] + stocks.size[stock] - 1
    while stocks.time[at] > time:
        at -= 1
    return at


@inline
def _short_until(stocks: Stocks, stock: int, units: int, start: int, end: int) -> int:
    at, past = _segment(stocks, stock, start), stocks.offset[stock] + stocks.size[stock]
    until = 0
    while at < past and stocks.time[at] < end:
        if stocks.free[at] < units:
            until = min(end, stocks.time[at + 1]) if at + 1 < past else FAR
        at += 1
    return until


@inline
def _split(stocks: Stocks, stock: int, time: int) -> int:
    at = _segment(stocks, stock, time)
    if stocks.time[at] == time:
        return at
    for later in range(stocks.offset[stock] + stocks.size[stock], at, -1):
        stocks.time[later], stocks.free[later] = stocks.time[later - 1], stocks.free[later - 1]
    stocks.time[at + 1] = time
    stocks.size[stock] += 1
    return at + 1


@inline
def _take(stocks: Stocks, stock: int, units: int, start: int, end: int) -> None:
    first = _split(stocks, stock, start)
    for at in range(first, _split(stocks, stock, end)):
        stocks.free[at] -= units


@inner
def short_until(stocks: Stocks, clocks: Clocks, step: int, h: int, start: int, end: int) -> int:
    """The end of the last shortage while the step would work: 0 without one, FAR if it lasts for ever."""
    until = 0
    while start < end:
        pause = min(end, closes(clocks, h, start))
        if stocks.of_machine[h] >= 0:
            until = max(until, _short_until(stocks, stocks.of_machine[h], 1, start, pause))
        for need in range(stocks.first_need[step], stocks.first_need[step + 1]):
            until = max(
                until, _short_until(stocks, stocks.needs[need, 0], stocks.needs[need, 1], start, pause)
            )
        start = moment(clocks, h, opened(clocks, h, pause))
    return until


@inner
def take(stocks: Stocks, clocks: Clocks, step: int, h: int, start: int, end: int) -> None:
    while start < end:
        pause = min(end, closes(clocks, h, start))
        if stocks.of_machine[h] >= 0:
            _take(stocks, stocks.of_machine[h], 1, start, pause)
        for need in range(stocks.first_need[step], stocks.first_need[step + 1]):
            _take(stocks, stocks.needs[need, 0], stocks.needs[need, 1], start, pause)
        start = moment(clocks, h, opened(clocks, h, pause))
