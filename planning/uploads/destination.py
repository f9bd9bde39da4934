"""Where an upload goes: into a new saved plan, or into the one that it brings up to date."""

from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction

from planning.solving import planner
from planning.uploads.plan_update import OrderList, Update, is_update_of, updated
from shop.model import Shop
from shop.plan import Operations, Plan, Progress
from shop.scenario import Origin, Scenario
from store.database import StoreError
from store.scenarios import SavedScenario, ScenarioStore

_RECENT_PLANS = 3  # each has to be opened to be compared, and older ones are seldom meant


@dataclass(frozen=True)
class Upload:
    """A saved plan that an upload has just made, so that a corrected reading can take its place."""

    visit: str  # to the Upload page
    revision: int


@dataclass(frozen=True)
class Offer:
    """An upload that would bring a saved plan up to date, and has not been applied yet."""

    name: str
    orders: OrderList
    saved: SavedScenario
    update: Update


def scenario_in_file(shop: Shop, operations: Operations | None, now: Fraction | None) -> Scenario:
    """Only an export has operations, and a moment from which they were replanned."""
    if not operations:
        return Scenario(shop)
    progress = Progress.at(now, operations)
    return Scenario(shop, progress, Plan(shop, operations, progress))


def scenario_of_orders(orders: OrderList) -> Scenario:
    return Scenario(orders.shop, origin=Origin(orders.shop, orders.layout))


def likely_plans(store: ScenarioStore, held: SavedScenario | None) -> list[SavedScenario]:
    """The open plan, then those saved last."""
    plans = [held] if held else []
    for entry in store.entries()[:_RECENT_PLANS]:
        with suppress(StoreError):  # one damaged plan must not stand in the way of an upload
            if not (held and held.id == entry.id) and (saved := store.open(entry.id)):
                plans.append(saved)
    return plans


def offer_for(name: str, orders: OrderList, plans: list[SavedScenario]) -> Offer | None:
    saved = next((saved for saved in plans if is_update_of(saved.scenario, orders)), None)
    return Offer(name, orders, saved, updated(saved.scenario, orders)) if saved else None


def is_untouched(store: ScenarioStore, saved: SavedScenario, upload: Upload) -> bool:
    """Whether nothing is built on the plan that the upload made."""
    revisions = [entry.revision for entry in store.entries(only=saved.id)]
    return revisions == [upload.revision] and not planner.state(saved.id)
