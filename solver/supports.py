"""The features that each method supports. It is used only where `problem.features <=` its list.

A new feature is in no list. Add it to one method at a time, not to the three kinds of shop.
"""

from solver.features import Feature as F

PLAIN = frozenset({F.TARDINESS, F.COMPLETION, F.HORIZON, F.DEADLINES, F.PINNED_MACHINES})  # jobs back to back
_QUEUES = PLAIN | {F.RELEASES, F.PINNED_STARTS, F.SHIFTS, F.PAUSES, F.STOPS, F.CHANGEOVERS}  # one a machine
_ROUTED = _QUEUES | {F.MACHINE_UNITS, F.NEEDS, F.NO_MACHINE, F.ROUTES, F.WAITS, F.LINKS}

# These only remove plans: each plan is still one without them, and no dearer. So a bound may ignore them.
# Any other may allow more plans, and a bound that ignored it would be false.
RESTRICTIONS = frozenset(
    {F.HORIZON, F.DEADLINES, F.PINNED_MACHINES, F.PINNED_STARTS, F.RELEASES}
    | {F.CHANGEOVERS, F.NEEDS, F.WAITS, F.LINKS}
)

# Searches.
SUBSET_DP = PLAIN
PARTS = PLAIN
QUEUE_SEARCH = _QUEUES
GRAPH_SEARCH = _ROUTED
FLOOR = _ROUTED  # the simulation of work lists

# Limits on how late a best plan ends. Even a restriction can break them.
TIME_WINDOWS = _ROUTED
BALANCED_ENDS = _QUEUES - {F.SHIFTS, F.CHANGEOVERS}

# Bounds.
ALONE = _ROUTED | RESTRICTIONS  # each job in an empty shop, and the obstacles
WORKLOAD = _ROUTED | RESTRICTIONS  # on the horizon
INTERVAL_PRICES = _ROUTED | RESTRICTIONS
SLOT_PRICES = (_ROUTED | RESTRICTIONS) & TIME_WINDOWS
PSEUDO_SCHEDULES = (_ROUTED | RESTRICTIONS) & TIME_WINDOWS
FAITHFUL_PSEUDO_SCHEDULES = _QUEUES - {F.CHANGEOVERS}  # nothing is left out, so a solution is a plan
ROUNDING = _ROUTED

# Integer programs.
TIME_INDEXED = _ROUTED & TIME_WINDOWS
LOAD_BALANCING = PLAIN - {F.DEADLINES}
