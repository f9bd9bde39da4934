"""A Scenario as a small JSON document that points to shops and plans, each stored once under its digest."""

import hashlib
import json
import sqlite3
import threading
import zlib
from collections import OrderedDict
from fractions import Fraction
from typing import Any

from shop.codec import decode, encode
from shop.model import Shop
from shop.plan import Operation, Plan, Progress
from shop.scenario import FormerNames, Origin, Scenario, Snapshot

_KEPT_IN_MEMORY = 32
DAMAGE = (ValueError, KeyError, TypeError, zlib.error)  # what reading a damaged document raises


def drop_unused_parts(db: sqlite3.Connection) -> None:
    db.execute(
        "DELETE FROM parts WHERE digest NOT IN "
        "(SELECT digest FROM uses UNION SELECT digest FROM checkpoint_uses)"
    )


def shop_digest(document: str) -> str:
    return json.loads(document)["shop"]


class Parts:
    """Remembers recent parts, so that a change encodes only what it touched."""

    def __init__(self) -> None:
        self._recent: OrderedDict[str, Any] = OrderedDict()
        self._lock = threading.Lock()

    def write(self, db: sqlite3.Connection, scenario: Scenario) -> tuple[str, set[str]]:
        """Returns the document and the digests it uses."""
        used: set[str] = set()

        def put(part: Any) -> str:
            used.add(digest := self._put(db, part))
            return digest

        def pointers(plan: Plan | None) -> dict[str, Any] | None:
            return plan and {  # type: ignore[return-value]
                "shop": put(plan.shop),
                "plan": put(plan.operations),
                "progress": put(plan.progress),
                "bound": str(plan.bound),
                "notes": plan.notes,
                "seconds": plan.seconds,
            }

        document = {
            "shop": put(scenario.shop),
            "progress": put(scenario.progress),
            "planned": pointers(scenario.plan),
            "baseline": pointers(scenario.baseline),
            "origin": scenario.origin and put(scenario.origin),
            "workbooks": [put(workbook) for workbook in scenario.workbooks],
            "former names": encode(scenario.former_names),
        }
        return json.dumps(document), used

    def read(self, db: sqlite3.Connection, text: str) -> Scenario:
        def plan_at(data: dict[str, Any] | None) -> Plan | None:
            if data is None:
                return None
            return Plan(
                shop=self.get(db, Shop, data["shop"]),
                operations=self.get(db, tuple[Operation, ...], data["plan"]),
                progress=self.get(db, Progress, data["progress"]),
                bound=Fraction(data["bound"]),
                notes=tuple(data["notes"]),
                seconds=data["seconds"],
            )

        document = json.loads(text)
        return Scenario(
            shop=self.get(db, Shop, document["shop"]),
            progress=self.get(db, Progress, document["progress"]),
            plan=plan_at(document["planned"]),
            baseline=plan_at(document["baseline"]),
            origin=self.get(db, Origin, document["origin"]) if document.get("origin") else None,
            workbooks=tuple(self.get(db, Snapshot, digest) for digest in document.get("workbooks", ())),
            former_names=decode(FormerNames, document.get("former names", {})),
        )

    def _put(self, db: sqlite3.Connection, part: Any) -> str:
        with self._lock:
            digest = next((digest for digest, known in self._recent.items() if known is part), None)
        if not (digest and db.execute("SELECT 1 FROM parts WHERE digest = ?", (digest,)).fetchone()):
            text = json.dumps(encode(part), separators=(",", ":")).encode()
            digest = hashlib.sha256(text).hexdigest()
            db.execute("INSERT OR IGNORE INTO parts VALUES (?, ?)", (digest, zlib.compress(text, 1)))
        self._remember(digest, part)
        return digest

    def get(self, db: sqlite3.Connection, kind: Any, digest: str) -> Any:
        part = self._recent.get(digest)
        if part is None:
            (data,) = db.execute("SELECT data FROM parts WHERE digest = ?", (digest,)).fetchone()
            part = decode(kind, json.loads(zlib.decompress(data)))
        self._remember(digest, part)
        return part

    def _remember(self, digest: str, part: Any) -> None:
        with self._lock:
            self._recent[digest] = part
            self._recent.move_to_end(digest)
            while len(self._recent) > _KEPT_IN_MEMORY:
                self._recent.popitem(last=False)
