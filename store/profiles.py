"""The planner's answers about each kind of export, kept for the next upload."""

import json
from pathlib import Path

from store.database import transaction

_KEPT = 50


def remembered(path: Path) -> list[str]:
    """The latest first."""
    with transaction(path) as db:
        return [profile for (profile,) in db.execute("SELECT profile FROM profiles ORDER BY rowid DESC")]


def remember(path: Path, layout: tuple[str, ...], profile: str) -> None:
    with transaction(path, write=True) as db:
        db.execute("INSERT OR REPLACE INTO profiles VALUES (?, ?)", (json.dumps(layout), profile))
        db.execute(
            "DELETE FROM profiles WHERE rowid NOT IN "
            "(SELECT rowid FROM profiles ORDER BY rowid DESC LIMIT ?)",
            (_KEPT,),
        )


def forget(path: Path, profile: str) -> None:
    with transaction(path, write=True) as db:
        db.execute("DELETE FROM profiles WHERE profile = ?", (profile,))
