"""Makes an upload a new plan, or offers to update one with it. planning/uploads.py has the rules."""

from contextlib import suppress

from planning import planner
from planning.reupload import OrderList, updated
from planning.uploads import (
    Offer,
    Upload,
    is_untouched,
    likely_plans,
    offer_for,
    scenario_in_file,
    shop_knowledge,
)
from sheets.profile import BadProfile, Profile, parse_profile, profile_text
from sheets.reading import Context, Reading
from shop.model import Shop
from shop.scenario import Origin, Scenario
from store import profiles
from ui.state import session
from ui.state.session import store, tab


@session.guarded()
def context() -> Context:
    known = []
    for text in profiles.remembered(store().path):
        with suppress(BadProfile):  # from a newer Duewise
            known.append(parse_profile(text))
    return Context(True, tuple(known), shop_knowledge(likely_plans(store(), tab().saved)))


@session.guarded()
def remember(reading: Reading) -> None:
    profiles.remember(store().path, reading.layout, profile_text(reading.profile))


@session.guarded()
def forget(profile: Profile) -> None:
    profiles.forget(store().path, profile_text(profile))


@session.guarded()
def load(name: str, visit: str, reading: Reading, shop: Shop) -> None:
    """An export is always a new plan, since it brings its own."""
    held = tab()
    # Correcting how a file is read loads it again.
    if (
        held.saved
        and held.upload
        and held.upload.visit == visit
        and is_untouched(store(), held.saved, held.upload)
    ):
        store().delete(held.saved.id)
        session.show(None)
    orders = OrderList(shop, reading.layout, reading.holds)
    offer = None if reading.operations else offer_for(name, orders, likely_plans(store(), held.saved))
    if offer is None:
        scenario = (
            scenario_in_file(shop, reading.operations, reading.now) if reading.operations else _new(orders)
        )
        session.show(created := store().create(name, scenario))
        held.upload = Upload(visit, created.revision)
    else:
        held.offer = offer


@session.guarded()
def open_sample(title: str, shop: Shop) -> None:
    session.show(store().create(title, Scenario(shop)))


@session.guarded()
def accept(offer: Offer) -> None:
    """As one change, which one Undo takes back."""
    saved = store().open(offer.saved.id)
    if saved is None:
        return start_afresh(offer)
    session.show(saved)
    update = offer.update if saved.scenario == offer.saved.scenario else updated(saved.scenario, offer.orders)
    if update.scenario != saved.scenario:
        session.save(f"Upload {offer.name}", lambda _: update.scenario)
        planner.drop(saved.id)


@session.guarded()
def start_afresh(offer: Offer) -> None:
    session.show(store().create(offer.name, _new(offer.orders)))


def _new(orders: OrderList) -> Scenario:
    return Scenario(orders.shop, origin=Origin(orders.shop, orders.layout))
