"""Named plans, each with a bounded history of its states."""

import secrets
import sqlite3
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from itertools import count
from pathlib import Path

from shop.model import Shop
from shop.scenario import Scenario
from store.database import StoreError, transaction
from store.deliveries import Delivery, record
from store.parts import DAMAGE, Parts, drop_unused_parts, shop_digest

UNDO_DEPTH = 50
LONGEST_NAME = 80

_HEADS = "plans JOIN states ON states.plan = plans.id AND states.position = plans.position"


class Conflict(Exception):
    """The plan was changed or deleted elsewhere since it was read."""


@dataclass(frozen=True)
class SavedScenario:
    """A plan's present state. `revision` rises with every change, `edition` with the planner's."""

    id: str
    name: str
    revision: int
    edition: int
    scenario: Scenario
    undo_label: str | None
    redo_label: str | None
    shop_digest: str  # names the shop, for `ScenarioStore.shop`


@dataclass(frozen=True)
class Entry:
    """A line in the list of saved plans."""

    id: str
    name: str
    revision: int
    edition: int
    saved_at: datetime
    jobs: int
    machines: int
    solved: bool


class ScenarioStore:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.parts = Parts()

    def entries(self, only: str | None = None) -> list[Entry]:
        """The latest first."""
        with transaction(self.path) as db:
            rows = db.execute(
                f"SELECT id, name, revision, edition, saved_at, jobs, machines, solved FROM {_HEADS} "
                "WHERE :only IS NULL OR id = :only ORDER BY saved_at DESC, plans.rowid DESC",
                {"only": only},
            ).fetchall()
        return [
            Entry(
                scenario_id, name, revision, edition, datetime.fromtimestamp(at), jobs, machines, bool(solved)
            )
            for scenario_id, name, revision, edition, at, jobs, machines, solved in rows
        ]

    def open(self, scenario_id: str) -> SavedScenario | None:
        with transaction(self.path) as db:
            try:
                return self._read(db, scenario_id)
            except Conflict:
                return None

    def likely_copies(self, scenario_id: str) -> list[tuple[str, str]]:
        """This plan paired with each whose history shares parts with its own, the older of the two first.

        The closest pair leads. Among equals it is the original, or else the copy saved last.
        """
        with transaction(self.path) as db:
            rows = db.execute(
                "SELECT other.id, other.rowid < own.rowid AS older FROM plans own, plans other "
                "JOIN uses ON uses.plan = other.id WHERE own.id = :id AND other.id != :id "
                "AND digest IN (SELECT digest FROM uses WHERE plan = :id) GROUP BY other.id "
                "HAVING COUNT(DISTINCT digest) > 1 "  # even strangers share an empty Progress
                "ORDER BY COUNT(DISTINCT digest) DESC, older DESC, older * other.rowid, other.saved_at DESC",
                {"id": scenario_id},
            ).fetchall()
        return [(other, scenario_id) if older else (scenario_id, other) for other, older in rows]

    def shop(self, digest: str) -> Shop | None:
        """None once no saved plan has it in its history."""
        with transaction(self.path) as db, suppress(*DAMAGE):
            return self.parts.get(db, Shop, digest)
        return None

    def create(self, name: str, scenario: Scenario, in_place_of: str | None = None) -> SavedScenario:
        scenario_id = secrets.token_hex(8)
        with transaction(self.path, write=True) as db:
            if in_place_of:
                _delete(db, in_place_of)
            name = free_name(db, name, scenario_id)
            db.execute("INSERT INTO plans VALUES (?, ?, 0, 0, 0, ?)", (scenario_id, name, time.time()))
            self._write_state(db, scenario_id, 0, "", scenario)
            return self._read(db, scenario_id)

    def change(
        self,
        scenario_id: str,
        edition: int | None,
        label: str,
        change: Callable[[Scenario], Scenario],
        delivery: Delivery | None = None,
    ) -> SavedScenario:
        """Adds a state. A planner's change names the edition it was made on; a solve's names none."""
        with transaction(self.path, write=True) as db:
            saved = self._read(db, scenario_id, edition)
            scenario = change(saved.scenario)
            if scenario == saved.scenario:
                return _delivered(db, saved, delivery)
            position = _position(db, scenario_id) + 1
            db.execute(
                "DELETE FROM states WHERE plan = ? AND position NOT BETWEEN ? AND ?",
                (scenario_id, position - UNDO_DEPTH, position - 1),
            )
            self._write_state(db, scenario_id, position, label, scenario)
            _move_to(db, scenario_id, position, by_planner=edition is not None)
            drop_unused_parts(db)
            return _delivered(db, self._read(db, scenario_id), delivery)

    def amend(self, scenario_id: str, present: Scenario, amended: Scenario) -> bool:
        """Replaces the present state, if it is still that one, so that Undo takes both back as one."""
        with transaction(self.path, write=True) as db:
            if self._read(db, scenario_id).scenario != present:
                return False
            position = _position(db, scenario_id)
            label = _label(db, scenario_id, position) or ""
            db.execute("DELETE FROM states WHERE plan = ? AND position = ?", (scenario_id, position))
            self._write_state(db, scenario_id, position, label, amended)
            _move_to(db, scenario_id, position, by_planner=False)
            drop_unused_parts(db)
            return True

    def undo(self, scenario_id: str, edition: int, delivery: Delivery | None = None) -> SavedScenario:
        return self._step(scenario_id, edition, -1, delivery)

    def redo(self, scenario_id: str, edition: int) -> SavedScenario:
        return self._step(scenario_id, edition, +1)

    def rename(self, scenario_id: str, name: str) -> None:
        with transaction(self.path, write=True) as db:
            db.execute(
                "UPDATE plans SET name = ?, revision = revision + 1 WHERE id = ?",
                (free_name(db, name, scenario_id), scenario_id),
            )

    def delete(self, scenario_id: str) -> None:
        with transaction(self.path, write=True) as db:
            _delete(db, scenario_id)

    def _step(
        self, scenario_id: str, edition: int, direction: int, delivery: Delivery | None = None
    ) -> SavedScenario:
        with transaction(self.path, write=True) as db:
            self._read(db, scenario_id, edition)
            position = _position(db, scenario_id) + direction
            if _label(db, scenario_id, position) is not None:
                _move_to(db, scenario_id, position, by_planner=True)
            return _delivered(db, self._read(db, scenario_id), delivery)

    def _write_state(
        self, db: sqlite3.Connection, scenario_id: str, position: int, label: str, scenario: Scenario
    ) -> None:
        document, digests = self.parts.write(db, scenario)
        sizes = (len(scenario.shop.jobs), len(scenario.shop.machines), scenario.plan is not None)
        db.execute(
            "INSERT INTO states VALUES (?, ?, ?, ?, ?, ?, ?)",
            (scenario_id, position, _storable(label), *sizes, document),
        )
        db.executemany(
            "INSERT INTO uses VALUES (?, ?, ?)", [(scenario_id, position, part) for part in digests]
        )

    def _read(
        self, db: sqlite3.Connection, scenario_id: str, expected_edition: int | None = None
    ) -> SavedScenario:
        row = db.execute(
            f"SELECT name, revision, edition, plans.position, label, document FROM {_HEADS} WHERE id = ?",
            (scenario_id,),
        ).fetchone()
        if row is None:
            raise Conflict
        name, revision, edition, position, label, document = row
        if expected_edition not in (None, edition):
            raise Conflict
        try:
            scenario = self.parts.read(db, document)
        except DAMAGE as error:
            raise StoreError(f"The saved plan “{name}” is damaged, or comes from a newer Duewise.") from error
        undo_label = None if _label(db, scenario_id, position - 1) is None else label
        redo_label, digest = _label(db, scenario_id, position + 1), shop_digest(document)
        return SavedScenario(scenario_id, name, revision, edition, scenario, undo_label, redo_label, digest)


def _delete(db: sqlite3.Connection, scenario_id: str) -> None:
    db.execute("DELETE FROM plans WHERE id = ?", (scenario_id,))
    drop_unused_parts(db)


def _delivered(db: sqlite3.Connection, saved: SavedScenario, delivery: Delivery | None) -> SavedScenario:
    if delivery:
        record(db, delivery, saved.id, saved.shop_digest)
    return saved


def _position(db: sqlite3.Connection, scenario_id: str) -> int:
    return db.execute("SELECT position FROM plans WHERE id = ?", (scenario_id,)).fetchone()[0]


def _label(db: sqlite3.Connection, scenario_id: str, position: int) -> str | None:
    row = db.execute(
        "SELECT label FROM states WHERE plan = ? AND position = ?", (scenario_id, position)
    ).fetchone()
    return row[0] if row else None


def _move_to(db: sqlite3.Connection, scenario_id: str, position: int, *, by_planner: bool) -> None:
    db.execute(
        "UPDATE plans SET position = ?, revision = revision + 1, edition = edition + ?, saved_at = ? "
        "WHERE id = ?",
        (position, by_planner, time.time(), scenario_id),
    )


def _storable(text: str) -> str:
    return text.encode(errors="replace").decode()  # SQLite refuses half a surrogate pair


def free_name(db: sqlite3.Connection, wanted: str, scenario_id: str) -> str:
    wanted = " ".join(_storable(wanted).split())[:LONGEST_NAME] or "Plan"
    taken = {name for (name,) in db.execute("SELECT name FROM plans WHERE id != ?", (scenario_id,))}
    if wanted not in taken:
        return wanted
    return next(name for number in count(2) if (name := f"{wanted} ({number})") not in taken)
