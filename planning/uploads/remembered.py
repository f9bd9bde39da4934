"""What earlier uploads lend to the reading of a new one: the planner's answers, and the shop."""

from contextlib import suppress
from dataclasses import replace

from planning.edits.renames import with_machines
from planning.uploads.destination import likely_plans
from planning.uploads.plan_update import origin_of
from sheets.profile import BadProfile, Profile, parse_profile, profile_text
from sheets.reading import Context, Reading
from shop.scenario import Origin
from store import profiles
from store.scenarios import SavedScenario, ScenarioStore


def reading_context(store: ScenarioStore, held: SavedScenario | None) -> Context:
    known = []
    for text in profiles.remembered(store.path):
        with suppress(BadProfile):  # from a newer Duewise
            known.append(parse_profile(text))
    return Context(True, tuple(known), _shop_knowledge(likely_plans(store, held)))


def remember(store: ScenarioStore, reading: Reading) -> None:
    profiles.remember(store.path, reading.layout, profile_text(reading.profile))


def forget(store: ScenarioStore, profile: Profile) -> None:
    profiles.forget(store.path, profile_text(profile))


def _shop_knowledge(plans: list[SavedScenario]) -> tuple[Origin, ...]:
    """What a list of orders may rely on without holding it, under the names that the files use."""
    known = []
    for origin in (origin_of(saved.scenario) for saved in plans):
        in_files = {own: name for name, own in origin.machine_names.items()}
        known.append(Origin(with_machines(replace(origin.shop, jobs=()), in_files), origin.layout))
    return tuple(known)
