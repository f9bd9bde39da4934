"""Where an upload goes: into a new saved plan, or into the one that it brings up to date."""

from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction

from planning.solving import planner
from planning.uploads.plan_update import OrderList, Update, is_update_of, updated
from planning.uploads.workbook_update import (
    is_edited,
    last_upload,
    scenario_in_workbook,
    updated_from_workbook,
)
from sheets.profile import same_layout
from shop.model import Shop
from shop.plan import Operations, Plan, Progress
from shop.scenario import Origin, Scenario, Snapshot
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
    if orders.snapshot or orders.operations:
        return scenario_in_workbook(orders)
    return Scenario(orders.shop, origin=Origin(orders.shop, orders.layout))


def likely_plans(store: ScenarioStore, held: SavedScenario | None) -> list[SavedScenario]:
    """The open plan, then those saved last."""
    plans = [held] if held else []
    for entry in store.entries()[:_RECENT_PLANS]:
        with suppress(StoreError):  # one damaged plan must not stand in the way of an upload
            if not (held and held.id == entry.id) and (saved := store.open(entry.id)):
                plans.append(saved)
    return plans


def offer_for(
    name: str, orders: OrderList, store: ScenarioStore, held: SavedScenario | None, but: str | None = None
) -> Offer | None:
    """None if the upload is a new plan. The plan with the id `but` is about to go."""
    plans = [saved for saved in likely_plans(store, held) if saved.id != but]
    saved = _home_of(orders.snapshot, store, held, plans) if orders.snapshot else None
    if orders.operations:  # an export that was not edited is wanted for its schedule
        if not (saved and orders.snapshot):
            return None
        versions = (orders.snapshot, last_upload(saved.scenario, orders.snapshot))
        if not any(known and is_edited(orders.shop, known.shop) for known in versions):
            return None
    saved = saved or next((saved for saved in plans if is_update_of(saved.scenario, orders)), None)
    return Offer(name, orders, saved, update_for(saved, orders)) if saved else None


def update_for(saved: SavedScenario, orders: OrderList) -> Update:
    if orders.snapshot or (orders.own and not _is_next_list(saved.scenario, orders)):
        return updated_from_workbook(saved.scenario, saved.id, orders)
    return updated(saved.scenario, orders)


def _home_of(
    snapshot: Snapshot, store: ScenarioStore, held: SavedScenario | None, plans: list[SavedScenario]
) -> SavedScenario | None:
    """The open plan if it took this workbook before, else the workbook's source, else any that took it."""
    takers = [saved for saved in plans if last_upload(saved.scenario, snapshot)]
    if not (takers and takers[0] is held):
        with suppress(StoreError):
            if source := store.open(snapshot.source):
                return source
    return next(iter(takers), None)


def _is_next_list(scenario: Scenario, orders: OrderList) -> bool:
    """Whether a workbook of ours serves as the planner's list of orders, as a filled-in template does."""
    old, new = scenario.shop.plan_start, orders.shop.plan_start
    starts_later = old is not None and new is not None and new > old
    return starts_later or (
        scenario.origin is not None and same_layout(scenario.origin.layout, orders.layout)
    )


def is_untouched(store: ScenarioStore, saved: SavedScenario, upload: Upload) -> bool:
    """Whether nothing is built on the plan that the upload made."""
    revisions = [entry.revision for entry in store.entries(only=saved.id)]
    return revisions == [upload.revision] and not planner.state(saved.id)
