"""One planner's hold on a saved plan, and every way in which they change it."""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date
from functools import partial

from planning.edits.renames import edited
from planning.progress.replan import News, replanned, unstarted
from planning.solving import planner
from planning.uploads.destination import (
    Offer,
    Upload,
    is_untouched,
    offer_for,
    scenario_of_orders,
    update_for,
)
from planning.uploads.plan_update import OrderList
from sheets.reading import Reading
from shop.model import Shop
from shop.scenario import Scenario
from shop.text import jobs_text
from shop.verified import VerifiedPlan
from store.deliveries import Delivery
from store.scenarios import Conflict, SavedScenario, ScenarioStore

Change = Callable[[Scenario], Scenario]


@dataclass
class OpenPlan:
    """Each browser tab has one. A method that raises StoreError has changed neither it nor its plan."""

    store: ScenarioStore
    saved: SavedScenario | None = None
    generation: int = 0  # rises whenever the data changes under the editors' feet
    behind: bool = False  # another tab has changed the plan
    forked_from: SavedScenario | None = None  # this tab's change went to a copy of that plan
    upload: Upload | None = None  # until the next change
    offer: Offer | None = None  # until it is taken, dropped, or another plan is opened
    updated: SavedScenario | None = None  # as an upload left it; planning that is part of the same Undo
    messages: list[str] = field(default_factory=list)  # shown until the next change

    def show(self, saved: SavedScenario | None) -> None:
        """Makes this the open plan, and forgets all else."""
        vars(self).update(vars(OpenPlan(self.store, saved, self.generation + 1)))

    def catch_up(self) -> None:
        """Takes in a solve's result or a new name. Another tab's edits wait until they are asked for."""
        if self.saved is None:
            return
        entry = next(iter(self.store.entries(only=self.saved.id)), None)
        self.behind = entry is None or entry.edition != self.saved.edition
        if entry and not self.behind and entry.revision != self.saved.revision:
            latest = self.store.open(entry.id)
            if latest and latest.edition == self.saved.edition:
                self.saved = latest

    def save(self, label: str, change: Change, delivery: Delivery | None = None) -> None:
        """`label` is for Undo. Where another tab was first, both are kept: this one goes on with a copy."""
        if self.saved is None:
            return
        try:
            self.saved = self.store.change(self.saved.id, self.saved.edition, label, change, delivery)
        except Conflict:
            original = self.saved
            copy = self.store.create(f"{original.name} (copy)", original.scenario)
            self.saved = self.store.change(copy.id, copy.edition, label, change, delivery)
            self.behind, self.forked_from = False, original
        self.upload = None
        self.messages.clear()

    def edit(self, shop: Shop, label: str) -> None:
        """Saves new data. The plan stays, and is then out of date."""
        if self.saved and shop != self.saved.scenario.shop:
            self.save(label, lambda scenario: edited(scenario, shop))
        self.generation += 1

    def change(self, label: str, change: Change) -> None:
        """A change made outside the editors. A solve of the data as it was is of no more use."""
        self.save(label, change)
        self.generation += 1
        if self.saved:
            planner.drop(self.saved.id)

    def undo(self, delivery: Delivery | None = None) -> None:
        self._step_through_history(partial(self.store.undo, delivery=delivery))

    def redo(self) -> None:
        self._step_through_history(self.store.redo)

    def replan(self, plan: VerifiedPlan, news: News, time_limit: float) -> None:
        """Saves the news and starts the repair. Raises Refused, and has then changed nothing."""
        assert self.saved is not None
        before, when = self.saved.scenario, plan.clock.format_time(news.now)
        changed, unpinned = replanned(before, plan, news)
        self.change(f"Replan from {when}", lambda _: changed)
        if unpinned:
            cause = "The breakdown" if news.breakdown else "The news"
            self.messages.append(f"{cause} is in the way of {jobs_text(unpinned)}: no longer pinned.")
        if again := unstarted(before, news.now):
            self.messages.append(
                f"The time is set back to {when}, so work on {jobs_text(again)} has not started."
            )
        if changed.stale:
            self.start_solve(time_limit, replan=True)

    def start_solve(self, time_limit: float, replan: bool = False) -> None:
        """Raises Refused for data with a fault."""
        if self.behind:
            self.save("", lambda scenario: scenario)
        if self.saved:
            planner.start(self.store, self.saved, time_limit, replan, joined=self.saved is self.updated)

    def wait_for_solve(self, seconds: float) -> None:
        if self.saved:
            planner.wait(self.saved.id, seconds)
            self.catch_up()

    def load(self, name: str, visit: str, reading: Reading, today: date) -> None:
        """Makes the files a new plan, or offers to update one with them."""
        again = self.upload if self.upload and self.upload.visit == visit else None
        # A corrected reading takes the place of the plan that the last one made.
        replaced = (
            self.saved.id if self.saved and again and is_untouched(self.store, self.saved, again) else None
        )
        orders = OrderList.of(reading, today)
        if offer := offer_for(name, orders, self.store, self.saved, but=replaced):
            if replaced:
                self.store.delete(replaced)
                self.show(None)
            self.offer = offer
            return
        self.show(created := self.store.create(name, scenario_of_orders(orders), in_place_of=replaced))
        self.upload = Upload(visit, created.revision)

    def accept(self, offer: Offer) -> None:
        """As one change, which one Undo takes back."""
        saved = self.store.open(offer.saved.id)
        if saved is None:
            return self.start_afresh(offer)
        unchanged = saved.scenario == offer.saved.scenario
        update = offer.update if unchanged else update_for(saved, offer.orders)
        taken = OpenPlan(self.store, saved, self.generation + 1)  # the offer stays until this is saved
        if update.scenario != saved.scenario:
            taken.change(f"Upload {offer.name}", lambda _: update.scenario)
            taken.updated = taken.saved
        vars(self).update(vars(taken))

    def start_afresh(self, offer: Offer) -> None:
        self.show(self.store.create(offer.name, scenario_of_orders(offer.orders)))

    def _step_through_history(self, step: Callable[[str, int], SavedScenario]) -> None:
        if before := self.saved:
            try:
                self.show(step(before.id, before.edition))
            except Conflict:
                self.behind = True
            else:
                planner.drop(before.id)
