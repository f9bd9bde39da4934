"""Where the database lives, its tables, and one transaction at a time."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from host.folders import data_folder, make_private
from host.shortages import disk_full, lacks_room

FILE_NAME = "plans.sqlite3"

_VERSION_1 = (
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
_VERSION_2 = (
    """CREATE TABLE checkpoints (
        solve TEXT PRIMARY KEY,
        plan TEXT NOT NULL REFERENCES plans ON DELETE CASCADE,
        asked TEXT NOT NULL,  -- the state that the solve began on
        found TEXT NOT NULL   -- the same with the best plan so far
        )""",
    """CREATE TABLE checkpoint_uses (
        solve TEXT NOT NULL REFERENCES checkpoints ON DELETE CASCADE,
        digest TEXT NOT NULL REFERENCES parts)""",
    """CREATE TABLE deliveries (
        client TEXT PRIMARY KEY,  -- a browser tab
        number INTEGER NOT NULL,  -- of its last edit that was dealt with
        plan TEXT NOT NULL,
        shop TEXT NOT NULL        -- the digest of the shop after that edit
        )""",
    "CREATE TABLE imports (source TEXT NOT NULL, plan TEXT NOT NULL, PRIMARY KEY (source, plan))",
)
# From here on, shops and plans may hold fields that an earlier release does not know.
_VERSION_3 = (
    """CREATE TABLE profiles (
        layout TEXT PRIMARY KEY,  -- the headings that it was made for
        profile TEXT NOT NULL     -- as in a file for --profile
        )""",
)
_MIGRATIONS = (_VERSION_1, _VERSION_2, _VERSION_3)
SCHEMA_VERSION = len(_MIGRATIONS)


class StoreError(Exception):
    """The message is for the planner."""


def database_path() -> Path:
    return data_folder() / FILE_NAME


@contextmanager
def transaction(path: Path, *, write: bool = False) -> Iterator[sqlite3.Connection]:
    """All or nothing, on a connection of its own: every tab and every solve has its own thread."""
    try:
        make_private(path.parent)
        with closing(sqlite3.connect(path, timeout=20, isolation_level=None)) as db:
            db.execute("PRAGMA foreign_keys = ON")
            _prepare(db, path)
            db.execute("BEGIN IMMEDIATE" if write else "BEGIN")
            yield db
            db.execute("COMMIT")
    except (OSError, sqlite3.Error) as error:
        if lacks_room(error):
            raise StoreError(f"The change was not saved. {disk_full(path)}") from error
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
    if _version(db) < SCHEMA_VERSION:
        db.execute("BEGIN IMMEDIATE")
        for version in range(_version(db), SCHEMA_VERSION):  # read again: another tab may have been first
            for statement in _MIGRATIONS[version]:
                db.execute(statement)
            db.execute(f"PRAGMA user_version = {version + 1}")
        db.execute("COMMIT")
    if _version(db) > SCHEMA_VERSION:
        raise StoreError(
            f"The plans in {path} were saved by a newer Duewise. Update Duewise to open them, "
            "or set DUEWISE_HOME to another folder."
        )


def _version(db: sqlite3.Connection) -> int:
    return db.execute("PRAGMA user_version").fetchone()[0]
