"""Brings saved plans along from the folders that earlier releases used. The files there stay as they are."""

import sqlite3
from contextlib import closing
from pathlib import Path

from host.shortages import lacks_room
from store.database import FILE_NAME, transaction
from store.scenarios import ScenarioStore, free_name


def bring_along(store: ScenarioStore, folders: list[Path]) -> list[str]:
    """Copies each plan once, with its history. Returns sentences for the planner."""
    said = []
    for source in (folder / FILE_NAME for folder in folders):
        with transaction(store.path, write=True) as db:
            db.execute("SAVEPOINT source")
            try:
                source.stat()
                with closing(sqlite3.connect(source, timeout=20, isolation_level=None)) as old:
                    copied = _copy_plans(old, db, str(source))
            except (FileNotFoundError, NotADirectoryError):
                continue
            except (OSError, sqlite3.Error) as error:
                if lacks_room(error):
                    raise
                db.execute("ROLLBACK TO source")
                if not db.execute("SELECT 1 FROM imports WHERE source = ?", (str(source),)).fetchone():
                    said.append(
                        f"The plans saved in {source} could not be brought along ({error}). "
                        "If Duewise was once started with “Run as administrator”, start it so once more."
                    )
            else:
                if copied:
                    said.append(
                        f"Your saved plans were copied from {source} to {store.path}, their new place."
                    )
    return said


def _copy_plans(old: sqlite3.Connection, db: sqlite3.Connection, source: str) -> bool:
    old.execute("BEGIN")
    known = {plan for (plan,) in db.execute("SELECT plan FROM imports UNION SELECT id FROM plans")}
    plans = old.execute("SELECT * FROM plans").fetchall()
    for plan, name, *rest in plans:
        db.execute("INSERT OR IGNORE INTO imports VALUES (?, ?)", (source, plan))
        if plan in known:
            continue
        db.execute("INSERT INTO plans VALUES (?, ?, ?, ?, ?, ?)", (plan, free_name(db, name, plan), *rest))
        states = old.execute("SELECT * FROM states WHERE plan = ?", (plan,))
        db.executemany("INSERT INTO states VALUES (?, ?, ?, ?, ?, ?, ?)", states)
        parts = old.execute(
            "SELECT * FROM parts WHERE digest IN (SELECT digest FROM uses WHERE plan = ?)", (plan,)
        )
        db.executemany("INSERT OR IGNORE INTO parts VALUES (?, ?)", parts)
        db.executemany(
            "INSERT INTO uses VALUES (?, ?, ?)", old.execute("SELECT * FROM uses WHERE plan = ?", (plan,))
        )
    # The file was read, if only to find no plan.
    db.execute("INSERT OR IGNORE INTO imports VALUES (?, '')", (source,))
    return any(plan not in known for plan, *_ in plans)
