"""Lists that need no search, and the places that no search decides."""

import numpy as np

from solver.floor.simulator import Lists
from solver.floor.tables import FloorTables
from solver.kernels.floor import UNLISTED
from solver.kernels.jit import Ints


def due_date_order(tables: FloorTables) -> Lists:
    """The job due first, on any of its machines. Pinned steps go before all others, from their starts."""
    problem = tables.problem
    order = sorted(range(len(problem.steps)), key=lambda index: problem.jobs[problem.steps[index].job].due)
    keys = np.where(tables.pinned[tables.step_of], tables.first_keys, np.argsort(order)[tables.step_of])
    return Lists(keys.astype(np.int32), (tables.starts * tables.pinned)[tables.step_of])


def fixed_entries(tables: FloorTables) -> Ints:
    """They always stand as in the draft's own lists: those of pinned steps, and of steps with no machine."""
    return np.flatnonzero(tables.pinned[tables.step_of] | (tables.station_of == 0))


def drafts_own(tables: FloorTables, on_time: bool) -> Lists:
    """Each step on its planned machine only, in the planned order; if `on_time`, not before its start."""
    pinned = tables.pinned[tables.step_of]
    keys = np.where(tables.planned, tables.first_keys + 2**31 * ~pinned, UNLISTED).astype(np.int32)
    is_held = pinned | (on_time & (tables.station_of > 0))  # only a list can hold a step back
    return Lists(keys, tables.starts[tables.step_of] * is_held)
