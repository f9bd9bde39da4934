"""Uploads, as the pages and their buttons hand them to the open plan."""

from datetime import date

from planning.uploads import remembered
from planning.uploads.destination import Offer
from sheets.profile import Profile
from sheets.reading import Context, Reading
from ui.state.session import guarded, store, tab


@guarded()
def context() -> Context:
    return remembered.reading_context(store(), tab().saved)


@guarded()
def remember(reading: Reading) -> None:
    remembered.remember(store(), reading)


@guarded()
def forget(profile: Profile) -> None:
    remembered.forget(store(), profile)


@guarded()
def load(name: str, visit: str, reading: Reading) -> None:
    tab().load(name, visit, reading, date.today())


@guarded()
def accept(offer: Offer) -> None:
    tab().accept(offer)


@guarded()
def start_afresh(offer: Offer) -> None:
    tab().start_afresh(offer)
