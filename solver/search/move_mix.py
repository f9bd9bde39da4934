"""Which moves the queue search tries, and how often."""

import numpy as np

from solver.kernels.jit import Ints
from solver.kernels.queue_moves import (
    AFTER_KIN,
    ANYWHERE,
    BEFORE_KIN,
    DUE_DATE,
    LONG_QUEUE,
    OWN_MACHINE,
    SAME_TIME,
)
from solver.kernels.tables import Tables

# How many jobs leave and how many come in exchange, by share of the moves.
_SIZES = {
    **{(1, 0): 0.25, (1, 1): 0.35, (2, 1): 0.1, (1, 2): 0.1, (2, 2): 0.06},
    **{(2, 0): 0.04, (3, 2): 0.03, (2, 3): 0.03, (3, 3): 0.02, (3, 1): 0.02},
}
_AIMS = {OWN_MACHINE: 0.2, SAME_TIME: 0.55, DUE_DATE: 0.15, ANYWHERE: 0.1}
_KIN = 10


def move_mix(jobs: int, machines: int, changeovers: bool) -> Ints:
    """Rows of the two stretches' sizes, where to aim, and by how many places to miss."""
    random, queue, kinds = np.random.default_rng(0), max(2, jobs // machines), []
    for _ in range(256):
        own, other = random.choice(list(_SIZES), p=list(_SIZES.values()))
        aim = random.choice(list(_AIMS), p=list(_AIMS.values()))
        if machines == 1:
            aim = random.choice([OWN_MACHINE, ANYWHERE])
        if not changeovers and queue >= LONG_QUEUE and random.random() < 0.85:
            aim = random.choice([AFTER_KIN, BEFORE_KIN, DUE_DATE])
            if random.random() < 0.8:
                own, other = 1, random.integers(2)
        if changeovers and random.random() < 0.5:
            own, other = random.integers(1, 2 + min(queue // 3, 20)), 0  # a whole batch
        if changeovers and random.random() < (0.7 if machines == 1 else 0.4):
            aim = random.choice([AFTER_KIN, BEFORE_KIN])
        spread = random.choice([2, 4, 8, queue // 2] if aim == OWN_MACHINE else [0, 1, 1, 2, 4])
        kinds.append((own, other, aim, spread))
    if machines > 1:
        kinds += [(jobs, jobs, SAME_TIME, 1)] * 3  # two machines trade the rest of their queues
    return np.array(kinds, dtype=np.int64)


def kin(tables: Tables, changeovers: bool) -> Ints:
    """[0, job]: jobs to follow, by least changeover and then nearest due date. [1, job]: jobs to precede.

    Without changeovers, both are the jobs nearest in length for their weight, as late jobs run in that order.
    """
    if not changeovers:
        return _of_like_urgency(tables)
    count = len(tables.due)
    nearest = np.zeros((2, count, min(_KIN, count)), dtype=np.int64)
    times, family, due = tables.changeovers.max(axis=0), tables.family[:-1], tables.due.astype(np.float64)
    for job in range(count):
        apart = np.abs(due - due[job])
        apart /= apart.max() + 1
        apart[job] = 1e30
        for side, changeover in enumerate((times[family, family[job]], times[family[job], family])):
            nearest[side, job] = np.argpartition(changeover + apart, nearest.shape[2] - 1)[: nearest.shape[2]]
    return nearest


def _of_like_urgency(tables: Tables) -> Ints:
    count, size = len(tables.due), min(2 * _KIN, len(tables.due))
    order = np.argsort(tables.weight / tables.duration[np.arange(count), tables.choices[:, 0]].clip(1))
    first = (np.argsort(order) - size // 2).clip(0, count - size)
    return np.array([order[first[:, None] + np.arange(size)]] * 2, dtype=np.int64)
