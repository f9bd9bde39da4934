import os

import pytest

from host.log import log_failure
from planning.solving.solves import Solves
from store.database import StoreError, transaction


def test_a_full_disk_is_named_when_a_plan_is_saved(tmp_path):
    full = pytest.raises(StoreError, match=r"not saved\. The disk that holds .* is full")
    with full, transaction(tmp_path / "plans.sqlite3", write=True) as db:
        db.execute("PRAGMA max_page_count = 1")
        db.execute("INSERT INTO parts VALUES ('large', zeroblob(100000))")


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
def test_a_log_on_a_full_disk_is_not_said_to_hold_the_details(log, capsys):
    log.parent.mkdir()
    log.symlink_to("/dev/full")
    assert "could not be written" in log_failure("A crash.", ValueError("no such machine"))
    assert capsys.readouterr().err == ""


def test_a_solve_in_the_app_says_that_memory_ran_out(log):
    task = Solves(1).start("plan", None, 1, lambda _: bytes(2**62))
    assert task.finished.wait(60) and task.error.startswith("Duewise ran out of memory. Close other")
