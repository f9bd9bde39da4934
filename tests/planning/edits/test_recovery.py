"""Edits whose session ended before they were acknowledged."""

import random
from dataclasses import replace
from fractions import Fraction
from functools import partial

import pytest

from planning.edits import recovery as recovering
from planning.edits.apply import edit_scenario
from planning.edits.edit import Edit, Parcel
from shop.plan import Progress
from shop.scenario import Scenario
from store.deliveries import Delivery
from tests.planning.shops import TODAY, by_hand, job, shop_of

SHOP = shop_of(*(job(name, 9, M=2, N=3) for name in "abcd"))
EPOCH = "gone-1"
recover = partial(recovering.recover, today=TODAY)


def parcel(saved, *edits):
    numbered = (replace(edit, number=n, epoch=edit.epoch or EPOCH) for n, edit in enumerate(edits, 1))
    return Parcel("a tab", saved.id, saved.shop_digest, EPOCH, list(numbered))


def save(plans, saved, edits, client="another tab"):
    delivery = Delivery(client, edits[-1].number) if edits else None
    return plans.change(
        saved.id, saved.edition, "Edit", edit_scenario(saved.scenario, edits, TODAY).onto, delivery
    )


def weight(row, text):
    return Edit("jobs", "set", row, "Weight", text)


@pytest.mark.parametrize("seed", range(25))
def test_each_edit_counts_once_however_many_had_been_saved(plans, seed):
    chance, saved = random.Random(seed), plans.create("Week", Scenario(SHOP))
    kinds = [
        lambda: weight(chance.randrange(3), str(chance.randint(1, 2))),
        lambda: Edit("jobs", "tick", chance.randrange(3), "machine:0", on=chance.random() < 0.5),
        lambda: Edit("jobs", "remove_row", chance.randrange(3)),
        lambda: Edit("jobs", "add_row"),
    ]
    sent = parcel(saved, *(chance.choice(kinds)() for _ in range(8)))
    save(plans, saved, sent.edits[: chance.randint(0, 8)], sent.client)
    recover(plans, sent)
    assert recover(plans, sent) is None and len(plans.entries()) == 1
    assert plans.open(saved.id).scenario.shop == edit_scenario(saved.scenario, sent.edits, TODAY).shop


def test_an_edit_that_was_undone_does_not_come_back(plans):
    saved = plans.create("Week", Scenario(SHOP))
    sent = parcel(saved, weight(0, "7"))
    plans.undo(saved.id, save(plans, saved, sent.edits, sent.client).edition)
    assert (recover(plans, sent), plans.open(saved.id).scenario.shop) == (None, SHOP)


def test_edits_made_before_an_undo_showed_are_not_put_in_other_rows(plans):
    saved = save(plans, plans.create("Week", Scenario(SHOP)), [Edit("jobs", "remove_row", 0)])
    sent = parcel(saved, Edit("jobs", "undo"), weight(0, "7"))
    plans.undo(saved.id, saved.edition, Delivery(sent.client, 1))
    assert "“7”" in recover(plans, sent).refusals[0] and plans.open(saved.id).scenario.shop == SHOP


def test_where_the_plan_has_changed_since_both_are_kept(plans):
    saved = plans.create("Week", Scenario(SHOP))
    other = save(plans, saved, [Edit("jobs", "remove_row", 0)])
    recover(plans, parcel(saved, weight(0, "7")))
    copy = recover(plans, parcel(saved, weight(0, "7"), weight(1, "8"))).saved  # sent before the receipt came
    assert (copy.name, [entry.weight for entry in copy.scenario.shop.jobs]) == ("Week (copy)", [7, 8, 1, 1])
    assert plans.open(saved.id) == other


def test_what_cannot_be_saved_is_told(plans):
    saved = plans.create("Week", Scenario(SHOP))
    sent = parcel(saved, Edit("jobs", "undo"), replace(weight(0, "7"), epoch="gone-0"), weight(1, "heavy"))
    recovery = recover(plans, sent)
    assert (recovery.saved, recovery.applied) == (saved, 0)
    undo, replaced, unreadable = recovery.refusals
    assert "Undo" in undo and "“7”" in replaced and "Weight of job b: not saved" in unreadable
    plans.delete(saved.id)
    assert "3 earlier edits could not be saved" in recover(plans, replace(sent, client="a third")).refusals[0]


@pytest.mark.parametrize("name", ["b", "New job 2"])
def test_a_job_added_in_place_of_the_last_one_inherits_nothing(plans, name):
    plan = by_hand(shop_of(job("a", 9, M=1), job(name, 9, M=4)), ("a", "M", 4, 5), (name, "M", 0, 4)).source
    saved = plans.create("Week", Scenario(plan.shop, Progress.at(Fraction(1), plan.operations), plan))
    scenario = save(plans, saved, [Edit("jobs", "remove_row", 1), Edit("jobs", "add_row")]).scenario
    assert scenario.progress.started == () and scenario.plan == plan
    assert scenario.shop.jobs[1].name not in {step.job for step in plan.operations}
