"""Where the database lives, its tables, and one transaction at a time."""

import os
import sqlite3
import sys
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

SCHEMA_VERSION = 1

_TABLES = (
    """CREATE TABLE plans (
        id TEXT PRIMARY KEY,
        name TEXT NOT NULL,
        position INTEGER NOT NULL,  -- the state in use; later ones can be redone
        revision INTEGER NOT NULL,  -- rises with every change
        edition INTEGER NOT NULL,   -- rises with every change but a solve's result
        saved_at REAL NOT NULL)""",
    """CREATE TABLE states (
        plan TEXT NOT NULL REFERENCES plans ON DELETE CASCADE,
        position INTEGER NOT NULL,
        label TEXT NOT NULL,
        jobs INTEGER NOT NULL,
        machines INTEGER NOT NULL,
        solved INTEGER NOT NULL,
        document TEXT NOT NULL,
        PRIMARY KEY (plan, position))""",
    "CREATE TABLE parts (digest TEXT PRIMARY KEY, data BLOB NOT NULL)",
    """CREATE TABLE uses (
        plan TEXT NOT NULL,
        position INTEGER NOT NULL,
        digest TEXT NOT NULL REFERENCES parts,
        PRIMARY KEY (plan, position, digest),
        FOREIGN KEY (plan, position) REFERENCES states ON DELETE CASCADE)""",
    "CREATE INDEX uses_by_digest ON uses (digest)",
)


class StoreError(Exception):
    """The message is for the planner."""


def database_path() -> Path:
    return _data_folder() / "plans.sqlite3"


def _data_folder() -> Path:
    if home := os.environ.get("DUEWISE_HOME"):
        return Path(home).expanduser()
    if sys.platform == "win32":
        return Path(os.environ.get("LOCALAPPDATA") or Path.home() / "AppData" / "Local") / "Duewise"
    if sys.platform == "darwin":
        return Path.home() / "Library" / "Application Support" / "Duewise"
    return Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local" / "share") / "duewise"


@contextmanager
def transaction(path: Path, *, write: bool = False) -> Iterator[sqlite3.Connection]:
    """All or nothing, on a connection of its own: every tab and every solve has its own thread."""
    try:
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        with closing(sqlite3.connect(path, timeout=20, isolation_level=None)) as db:
            db.execute("PRAGMA foreign_keys = ON")
            _prepare(db, path)
            db.execute("BEGIN IMMEDIATE" if write else "BEGIN")
            yield db
            db.execute("COMMIT")
    except (OSError, sqlite3.Error) as error:
        damaged = type(error) is sqlite3.DatabaseError
        cure = (
            "Move that file away to start a new one."
            if damaged
            else "Check that the disk has room and the folder may be written to, or set DUEWISE_HOME."
        )
        raise StoreError(f"The saved plans in {path} cannot be used ({error}). {cure}") from error


def _prepare(db: sqlite3.Connection, path: Path) -> None:
    if _version(db) == 0:
        db.execute("PRAGMA auto_vacuum = FULL")
        db.execute("BEGIN IMMEDIATE")
        if _version(db) == 0:  # another tab may have been first
            for table in _TABLES:
                db.execute(table)
            db.execute(f"PRAGMA user_version = {SCHEMA_VERSION}")
        db.execute("COMMIT")
    if _version(db) > SCHEMA_VERSION:
        raise StoreError(
            f"The plans in {path} were saved by a newer Duewise. Update Duewise to open them, "
            "or set DUEWISE_HOME to another folder."
        )


def _version(db: sqlite3.Connection) -> int:
    return db.execute("PRAGMA user_version").fetchone()[0]
