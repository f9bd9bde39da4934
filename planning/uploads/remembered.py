"""What earlier uploads lend to the reading of a new one: the planner's answers, and the shop."""

from contextlib import suppress
from dataclasses import replace

from planning.edits.renames import with_machines
from planning.uploads.destination import likely_plans
from planning.uploads.plan_update import origin_of
from sheets.profile import BadProfile, Profile, parse_profile, profile_text
from sheets.reading import Context, Reading
from shop.scenario import Origin, Scenario
from store import profiles
from store.scenarios import SavedScenario, ScenarioStore


def reading_context(store: ScenarioStore, held: SavedScenario | None) -> Context:
    known = []
    for text in profiles.remembered(store.path):
        with suppress(BadProfile):  # from a newer Duewise
            known.append(parse_profile(text))
    origins = tuple(shop_knowledge(saved.scenario) for saved in likely_plans(store, held))
    return Context(True, tuple(known), origins)


def remember(store: ScenarioStore, reading: Reading) -> None:
    profiles.remember(store.path, reading.layout, profile_text(reading.profile))


def forget(store: ScenarioStore, profile: Profile) -> None:
    profiles.forget(store.path, profile_text(profile))


def shop_knowledge(scenario: Scenario) -> Origin:
    """What a list of orders may rely on without holding it, under the names that the files use."""
    origin = origin_of(scenario)
    uploaded = {routing.product for routing in origin.shop.routings}
    added = tuple(routing for routing in scenario.shop.routings if routing.product not in uploaded)
    shop = replace(origin.shop, jobs=(), routings=origin.shop.routings + added)
    in_files = {own: name for name, own in origin.machine_names.items()}
    return Origin(with_machines(shop, in_files), origin.layout)
