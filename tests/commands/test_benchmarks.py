import csv
import shutil
from dataclasses import replace

import numpy as np
import pytest

from benchmarks import floor, generate, run
from benchmarks.plants import plant_with
from shop.validate import faults
from solver.construct.dispatch import dispatch
from solver.floor.forecast import work_lists
from solver.floor.plain_lists import due_date_order
from solver.floor.simulator import Simulator
from solver.floor.tables import FloorTables
from solver.work_lists import ListPlan
from tests.paths import TABLE_2


@pytest.mark.slow
@pytest.mark.parametrize(("optimum", "status"), [(3, 0), (2, 1), (4, 1)])
def test_the_benchmark_fails_on_a_result_that_contradicts_the_reference(tmp_path, capsys, optimum, status):
    shutil.copy(TABLE_2, tmp_path)
    (tmp_path / "reference.csv").write_text(f"file,value,status\ntable-2.xlsx,{optimum},optimal\n")
    assert run.main([str(tmp_path), "--methods", "ilp,edd", "--csv", str(tmp_path / "runs.csv")]) == status
    plain, dispatched = csv.DictReader((tmp_path / "runs.csv").read_text().splitlines())
    assert (plain["value"], plain["bound"], dispatched["bound"]) == ("3", "3", "")
    assert ("WRONG" in capsys.readouterr().err) == bool(status)


@pytest.mark.parametrize("kind", generate.KINDS)
def test_generated_shops_are_sound_and_depend_on_the_seed_alone(kind):
    first = generate.generate(kind, 1)
    assert [fault for made in first.values() for fault in faults(made)] == []
    assert first == generate.generate(kind, 1)
    assert list(first.values()) != list(generate.generate(kind, 2).values())


def test_lists_that_never_change_cost_the_same_when_replanned_each_morning():
    problem = plant_with("none", 30, 0)
    problem = replace(problem, jobs=tuple(replace(job, due=job.due - 5000) for job in problem.jobs))
    factors, mornings = np.float32([1 + index % 2 for index in range(len(problem.steps))]), []

    def by_due_date(known, now):
        mornings.append(now)
        tables = FloorTables(known, draft := dispatch(known), now)
        return ListPlan(draft, work_lists(tables, due_date_order(tables)), None, None)

    cost = floor.each_morning(problem, factors, by_due_date)

    simulator = Simulator(tables := FloorTables(problem, dispatch(problem)))
    straight = (
        simulator.costs(simulator.finishes(*due_date_order(tables), factors[None])).sum() / tables.scale
    )
    assert len(mornings) > 10 and cost == straight > 0
