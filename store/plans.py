"""Named plans, each with a bounded history of its states."""

import secrets
import sqlite3
import time
import zlib
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from itertools import count
from pathlib import Path

from store.database import StoreError, transaction
from store.parts import Parts
from store.work import Work

UNDO_DEPTH = 50
LONGEST_NAME = 80

_HEADS = "plans JOIN states ON states.plan = plans.id AND states.position = plans.position"


class Conflict(Exception):
    """The plan was changed or deleted elsewhere since it was read."""


@dataclass(frozen=True)
class Saved:
    id: str
    name: str
    revision: int
    edition: int
    work: Work
    undo_label: str | None
    redo_label: str | None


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


class Plans:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._parts = Parts()

    def entries(self, only: str | None = None) -> list[Entry]:
        """The latest first."""
        with transaction(self.path) as db:
            rows = db.execute(
                f"SELECT id, name, revision, edition, saved_at, jobs, machines, solved FROM {_HEADS} "
                "WHERE :only IS NULL OR id = :only ORDER BY saved_at DESC, plans.rowid DESC",
                {"only": only},
            ).fetchall()
        return [
            Entry(plan_id, name, revision, edition, datetime.fromtimestamp(at), jobs, machines, bool(solved))
            for plan_id, name, revision, edition, at, jobs, machines, solved in rows
        ]

    def open(self, plan_id: str) -> Saved | None:
        with transaction(self.path) as db:
            try:
                return self._read(db, plan_id)
            except Conflict:
                return None

    def create(self, name: str, work: Work) -> Saved:
        plan_id = secrets.token_hex(8)
        with transaction(self.path, write=True) as db:
            name = _free_name(db, name, plan_id)
            db.execute("INSERT INTO plans VALUES (?, ?, 0, 0, 0, ?)", (plan_id, name, time.time()))
            self._write_state(db, plan_id, 0, "", work)
            return self._read(db, plan_id)

    def change(self, plan_id: str, edition: int | None, label: str, change: Callable[[Work], Work]) -> Saved:
        """Adds a state. A planner's change names the edition it was made on; a solve's names none."""
        with transaction(self.path, write=True) as db:
            saved = self._read(db, plan_id, edition)
            work = change(saved.work)
            if work == saved.work:
                return saved
            position = _position(db, plan_id) + 1
            db.execute(
                "DELETE FROM states WHERE plan = ? AND position NOT BETWEEN ? AND ?",
                (plan_id, position - UNDO_DEPTH, position - 1),
            )
            self._write_state(db, plan_id, position, label, work)
            _move_to(db, plan_id, position, by_planner=edition is not None)
            _drop_unused_parts(db)
            return self._read(db, plan_id)

    def undo(self, plan_id: str, edition: int) -> Saved:
        return self._step(plan_id, edition, -1)

    def redo(self, plan_id: str, edition: int) -> Saved:
        return self._step(plan_id, edition, +1)

    def rename(self, plan_id: str, name: str) -> None:
        with transaction(self.path, write=True) as db:
            db.execute(
                "UPDATE plans SET name = ?, revision = revision + 1 WHERE id = ?",
                (_free_name(db, name, plan_id), plan_id),
            )

    def delete(self, plan_id: str) -> None:
        with transaction(self.path, write=True) as db:
            db.execute("DELETE FROM plans WHERE id = ?", (plan_id,))
            _drop_unused_parts(db)

    def _step(self, plan_id: str, edition: int, direction: int) -> Saved:
        with transaction(self.path, write=True) as db:
            self._read(db, plan_id, edition)
            position = _position(db, plan_id) + direction
            if _label(db, plan_id, position) is not None:
                _move_to(db, plan_id, position, by_planner=True)
            return self._read(db, plan_id)

    def _write_state(
        self, db: sqlite3.Connection, plan_id: str, position: int, label: str, work: Work
    ) -> None:
        document, digests = self._parts.write(db, work)
        sizes = (len(work.shop.jobs), len(work.shop.machines), work.planned is not None)
        db.execute(
            "INSERT INTO states VALUES (?, ?, ?, ?, ?, ?, ?)",
            (plan_id, position, _storable(label), *sizes, document),
        )
        db.executemany("INSERT INTO uses VALUES (?, ?, ?)", [(plan_id, position, part) for part in digests])

    def _read(self, db: sqlite3.Connection, plan_id: str, expected_edition: int | None = None) -> Saved:
        row = db.execute(
            f"SELECT name, revision, edition, plans.position, label, document FROM {_HEADS} WHERE id = ?",
            (plan_id,),
        ).fetchone()
        if row is None:
            raise Conflict
        name, revision, edition, position, label, document = row
        if expected_edition not in (None, edition):
            raise Conflict
        try:
            work = self._parts.read(db, document)
        except (ValueError, KeyError, TypeError, zlib.error) as error:
            raise StoreError(f"The saved plan “{name}” is damaged, or comes from a newer Duewise.") from error
        undo_label = None if _label(db, plan_id, position - 1) is None else label
        return Saved(plan_id, name, revision, edition, work, undo_label, _label(db, plan_id, position + 1))


def _position(db: sqlite3.Connection, plan_id: str) -> int:
    return db.execute("SELECT position FROM plans WHERE id = ?", (plan_id,)).fetchone()[0]


def _label(db: sqlite3.Connection, plan_id: str, position: int) -> str | None:
    row = db.execute(
        "SELECT label FROM states WHERE plan = ? AND position = ?", (plan_id, position)
    ).fetchone()
    return row[0] if row else None


def _move_to(db: sqlite3.Connection, plan_id: str, position: int, *, by_planner: bool) -> None:
    db.execute(
        "UPDATE plans SET position = ?, revision = revision + 1, edition = edition + ?, saved_at = ? "
        "WHERE id = ?",
        (position, by_planner, time.time(), plan_id),
    )


def _drop_unused_parts(db: sqlite3.Connection) -> None:
    db.execute("DELETE FROM parts WHERE digest NOT IN (SELECT digest FROM uses)")


def _storable(text: str) -> str:
    return text.encode(errors="replace").decode()  # SQLite refuses half a surrogate pair


def _free_name(db: sqlite3.Connection, wanted: str, plan_id: str) -> str:
    wanted = " ".join(_storable(wanted).split())[:LONGEST_NAME] or "Plan"
    taken = {name for (name,) in db.execute("SELECT name FROM plans WHERE id != ?", (plan_id,))}
    if wanted not in taken:
        return wanted
    return next(name for number in count(2) if (name := f"{wanted} ({number})") not in taken)
