import shutil
import sqlite3
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import pytest

from sheets.profile import parse_profile
from shop.scenario import Scenario
from shop.verified import verified_or_none
from store import checkpoints, profiles
from store.database import SCHEMA_VERSION, StoreError, database_path
from store.scenarios import UNDO_DEPTH, Conflict, ScenarioStore
from tests.paths import ROOT
from tests.store.examples import PLANT_SCENARIO, PROFILE, SCENARIO, SHOP


@pytest.fixture
def plans(tmp_path):
    return ScenarioStore(tmp_path / "new folder" / "plans.sqlite3")


def with_horizon(horizon):
    return lambda scenario: replace(scenario, shop=replace(scenario.shop, horizon=Fraction(horizon)))


def sql(plans, statement):
    with closing(sqlite3.connect(plans.path)) as db, db:
        return db.execute(statement).fetchall()


def test_everything_comes_back_exactly_after_a_restart(plans):
    saved = plans.create("Week 9", SCENARIO)
    assert ScenarioStore(plans.path).open(saved.id).scenario == SCENARIO


def stored(version, folder):
    return ScenarioStore(Path(shutil.copy(Path(__file__).with_name(f"version-{version}.sqlite3"), folder)))


def test_a_checkpoint_of_version_2_opens(tmp_path):
    (checkpoint,) = checkpoints.kept(stored(2, tmp_path))
    assert (checkpoint.asked, checkpoint.found) == (Scenario(SHOP), SCENARIO)


def test_a_plant_and_a_profile_of_version_3_open(tmp_path):
    plans = stored(3, tmp_path)
    scenario = plans.open(plans.entries()[1].id).scenario
    assert (scenario, verified_or_none(scenario.plan).cost) == (PLANT_SCENARIO, 0.5)
    assert list(map(parse_profile, profiles.remembered(plans.path))) == [PROFILE]


def test_one_profile_is_kept_for_a_layout_and_the_latest_come_first(plans):
    for layout, text in (("a", "first"), ("b", "other"), ("a", "second"), ("c", "dropped")):
        profiles.remember(plans.path, (layout,), text)
    profiles.forget(plans.path, "dropped")
    assert profiles.remembered(plans.path) == ["second", "other"]


@pytest.mark.parametrize("version", range(1, SCHEMA_VERSION + 1))
def test_a_database_of_each_version_opens(tmp_path, version):
    plans = stored(version, tmp_path)
    entry = plans.entries()[0]
    saved = plans.open(entry.id)
    assert (saved.name, saved.scenario) == ("Week 9", SCENARIO)
    assert verified_or_none(saved.scenario.plan).proven
    assert plans.undo(saved.id, saved.edition).scenario == Scenario(SHOP)
    plans.delete(saved.id)
    assert sql(plans, "PRAGMA user_version") == [(SCHEMA_VERSION,)]


def test_a_newer_database_is_refused_and_left_alone(plans):
    plans.create("Week 9", SCENARIO)
    sql(plans, f"PRAGMA user_version = {SCHEMA_VERSION + 1}")
    before = plans.path.read_bytes()
    with pytest.raises(StoreError, match="newer Duewise"):
        plans.create("Week 10", SCENARIO)
    assert plans.path.read_bytes() == before


def test_damage_gets_a_plain_message(plans):
    saved = plans.create("Week 9", SCENARIO)
    sql(plans, "UPDATE parts SET data = x'00'")
    with pytest.raises(StoreError, match="“Week 9” is damaged"):
        ScenarioStore(plans.path).open(saved.id)
    plans.path.write_bytes(b"not a database" * 100)
    with pytest.raises(StoreError, match="Move that file away"):
        plans.entries()


def test_the_data_folder_can_be_chosen(monkeypatch, tmp_path):
    monkeypatch.setenv("DUEWISE_HOME", str(tmp_path))
    assert database_path().parent == tmp_path
    monkeypatch.delenv("DUEWISE_HOME")
    assert database_path().parent.name.lower() == "duewise"


def test_changes_are_undone_and_redone(plans):
    saved = plans.create("Week 9", SCENARIO)
    saved = plans.change(saved.id, saved.edition, "Set the horizon", with_horizon(7))
    saved = plans.undo(saved.id, saved.edition)
    assert (saved.scenario, saved.undo_label, saved.redo_label) == (SCENARIO, None, "Set the horizon")
    saved = plans.redo(saved.id, saved.edition)
    assert (saved.scenario.shop.horizon, saved.undo_label) == (7, "Set the horizon")
    saved = plans.undo(saved.id, saved.edition)
    assert plans.change(saved.id, saved.edition, "Other", with_horizon(8)).redo_label is None


def test_history_is_bounded_and_deleting_frees_everything(plans):
    saved = plans.create("Week 9", Scenario(SHOP))
    for horizon in range(1, UNDO_DEPTH + 6):
        saved = plans.change(saved.id, saved.edition, "Edit", with_horizon(horizon))
    assert sql(plans, "SELECT count(*) FROM parts") == [(UNDO_DEPTH + 2,)]  # the shops, and one progress
    while saved.undo_label:
        saved = plans.undo(saved.id, saved.edition)
    assert saved.scenario.shop.horizon == 5
    plans.delete(saved.id)
    assert (plans.open(saved.id), sql(plans, "SELECT count(*) FROM parts")) == (None, [(0,)])


def test_a_copy_outlives_its_original_and_names_stay_apart(plans):
    original, copy = plans.create("Week 9", SCENARIO), plans.create("Week 9", SCENARIO)
    assert copy.name == "Week 9 (2)"
    plans.delete(original.id)
    plans.rename(copy.id, "  Bob's \n week ")
    reopened = ScenarioStore(plans.path).open(copy.id)
    assert (reopened.name, reopened.scenario) == ("Bob's week", SCENARIO)


def test_of_several_tabs_only_the_first_writes(plans):
    saved = plans.create("Week 9", SCENARIO)

    def attempt(horizon):
        try:
            return plans.change(saved.id, saved.edition, "Edit", with_horizon(horizon)).scenario
        except Conflict:
            return None

    with ThreadPoolExecutor(5) as tabs:
        written = [scenario for scenario in tabs.map(attempt, range(1, 6)) if scenario]
    assert written == [plans.open(saved.id).scenario]
    with pytest.raises(Conflict):
        plans.undo(saved.id, saved.edition)


def test_a_solves_result_is_no_conflict_and_is_not_lost(plans):
    saved = plans.create("Week 9", Scenario(SHOP))
    plans.change(saved.id, None, "Make the plan", lambda scenario: replace(scenario, plan=SCENARIO.plan))
    assert plans.change(saved.id, saved.edition, "Edit", with_horizon(7)).scenario.plan == SCENARIO.plan


# The new state is larger than SQLite's page cache, so part of it is in the file before the commit.
HALF_A_WRITE = """
import random, sys
from dataclasses import replace
from pathlib import Path
import store.scenarios

def hang(db):
    print("written, not committed", flush=True)
    sys.stdin.read()

store.scenarios.drop_unused_parts = hang
bulk = (random.Random(0).randbytes(6_000_000).hex(),)
change = lambda work: replace(work, shop=replace(work.shop, extra_columns=bulk))
store.scenarios.ScenarioStore(Path(sys.argv[1])).change(sys.argv[2], 0, "Edit", change)
"""


def test_a_kill_during_a_write_leaves_the_last_saved_state(plans):
    saved = plans.create("Week 9", SCENARIO)
    size = plans.path.stat().st_size
    command = [sys.executable, "-c", HALF_A_WRITE, str(plans.path), saved.id]
    with subprocess.Popen(command, cwd=ROOT, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as writer:
        assert writer.stdout.readline().startswith(b"written")
        assert plans.path.stat().st_size > size
        writer.kill()
    restarted = ScenarioStore(plans.path)
    assert restarted.open(saved.id) == saved
    assert sql(plans, "PRAGMA integrity_check") == [("ok",)]
    assert restarted.change(saved.id, 0, "Edit", with_horizon(7)).scenario.shop.horizon == 7
