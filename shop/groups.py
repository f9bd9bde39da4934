"""Which machines belong together, for showing them side by side."""

import re

from shop.conversion import Conversion
from shop.text import listing, name_label


def machine_groups(conversion: Conversion) -> list[tuple[str, list[int]]]:
    """Each machine once, by name of group. Without named groups, machines that share work form one.

    Where that would put all machines together, each stands alone.
    """
    shop = conversion.shop
    named = {
        conversion.machine_index.get(m): group for group, own in [*shop.groups.items()][::-1] for m in own
    }
    sets = [] if named else _sharing_work(conversion)
    if len(sets) > 1:
        named = {machine: _name([shop.machines[m] for m in own]) for own in sets for machine in own}
        if len(set(named.values())) < len(sets):  # two sets of lathes, say
            named = {machine: _listed([shop.machines[m] for m in own]) for own in sets for machine in own}
    groups: dict[str, list[int]] = {}
    for machine, name in enumerate(shop.machines):
        groups.setdefault(named.get(machine, name_label(name, "Machine")), []).append(machine)
    return [(group, sorted(own, key=lambda m: _natural(shop.machines[m]))) for group, own in groups.items()]


def _natural(name: str) -> list[str]:
    """Lathe 2 before Lathe 10."""
    return [part.zfill(12) if part.isdigit() else part.casefold() for part in re.split(r"(\d+)", name)]


def _sharing_work(conversion: Conversion) -> list[list[int]]:
    set_of = [frozenset([machine]) for machine in range(len(conversion.shop.machines))]
    for step in conversion.problem.steps:
        joined = {set_of[machine] for machine, _ in step.modes if machine is not None}
        if len(joined) > 1:
            for machine in (union := frozenset[int]().union(*joined)):
                set_of[machine] = union
    return sorted(map(sorted, set(set_of)))


def _name(machines: list[str]) -> str:
    """'Lathe' for Lathe 1 and Lathe 2."""
    stems = {re.sub(r"[\W_]*\d+$", "", name) for name in machines}
    return stems.pop() if len(stems) == 1 and all(stems) else _listed(machines)


def _listed(machines: list[str]) -> str:
    return listing([name_label(name, "Machine") for name in machines], most=3)
