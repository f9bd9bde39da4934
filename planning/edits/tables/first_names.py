"""Follows jobs and machines through a run of edits, to tell a new name from a new thing."""

from collections import Counter
from collections.abc import Sequence

from planning.edits.edit import Edit
from planning.edits.renames import Renames
from planning.edits.tables import job_edits, machine_edits, rule_edits
from shop.model import Shop


class FirstNames:
    """For each job and machine, in order, the name that it had at first; None if it is new."""

    def __init__(self, shop: Shop) -> None:
        self._first = shop
        self._jobs: list[str | None] = [job.name for job in shop.jobs]
        self._machines: list[str | None] = list(shop.machines)
        self._groups = {group: group for group in shop.groups}  # by present name

    def follow(self, edit: Edit, before: Shop, after: Shop) -> None:
        if len(after.jobs) < len(before.jobs) and (found := job_edits.locate(before, edit.row)):
            del self._jobs[found[0]]
        if len(after.machines) < len(before.machines):
            del self._machines[machine_edits.place(edit)]
        for old, new in rule_edits.renamed_group(before, edit).items():
            if old in self._groups:
                self._groups[new] = self._groups.pop(old)
        self._jobs += [None] * (len(after.jobs) - len(before.jobs))
        self._machines += [None] * (len(after.machines) - len(before.machines))

    def renames(self, shop: Shop) -> Renames:
        first_names = [job.name for job in self._first.jobs]
        return Renames(
            _renamed(self._jobs, [job.name for job in shop.jobs], first_names),
            _renamed(self._machines, shop.machines, self._first.machines)
            | {first: now for now, first in self._groups.items() if first != now},
            frozenset(first_names).difference(self._jobs),
        )


def _renamed(origins: list[str | None], names: Sequence[str], first_names: Sequence[str]) -> dict[str, str]:
    """Not from or to a name that two share, which says nothing of who is meant."""
    before, now = Counter(first_names), Counter(names)
    pairs = zip(origins, names, strict=True)
    return {old: new for old, new in pairs if old is not None and old != new and before[old] == now[new] == 1}
