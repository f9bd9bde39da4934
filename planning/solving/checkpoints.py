"""Keeps a running solve's best plan on disk, so that a killed app does not lose it."""

import secrets
import time
from contextlib import suppress
from dataclasses import replace

from shop.conversion import Conversion, plan_from
from shop.plan import Plan
from solver.result import Result
from store import checkpoints
from store.database import StoreError
from store.scenarios import SavedScenario, ScenarioStore

INTERRUPTED = "Duewise was stopped while it was planning. This is the best plan that it had found by then."
_REST = 20  # times as long as the last checkpoint took, so that a large shop keeps its cores for planning


class Checkpointer:
    """A store that cannot be written does not end the solve; saving its result will report that."""

    def __init__(self, store: ScenarioStore, saved: SavedScenario, conversion: Conversion) -> None:
        self._store, self._saved, self._conversion = store, saved, conversion
        self._solve, self._due = secrets.token_hex(8), 0.0
        self._written: set[int] = set()  # hashes of operations
        asked = saved.scenario
        self._kept = conversion.to_schedule(asked.plan.operations) if asked.plan and not asked.stale else None

    def watch(self, result: Result) -> None:
        began, asked = time.perf_counter(), self._saved.scenario
        if result.schedule in (None, self._kept) or began < self._due:
            return
        plan = plan_from(self._conversion, asked.progress, result)
        found = replace(asked, plan=replace(plan, notes=(*plan.notes, INTERRUPTED)))
        with suppress(StoreError):
            checkpoints.keep(self._store, checkpoints.Checkpoint(self._solve, self._saved.id, asked, found))
            self._kept = result.schedule
            self._written.add(hash(plan.operations))
        self._due = began + _REST * (time.perf_counter() - began)

    def wrote(self, plan: Plan) -> bool:
        return hash(plan.operations) in self._written

    def discard(self) -> None:
        if self._written:
            with suppress(StoreError):
                checkpoints.discard(self._store, self._solve)
