from dataclasses import replace
from datetime import date, time
from fractions import Fraction
from math import lcm

import pytest

from shop.availability import machine_hours
from shop.conversion import convert
from shop.links import loops
from shop.model import Basis, Changeover, Holiday, MachineEntry, Shift, ShopStep, Work
from shop.resolve import resolved
from shop.validate import faults
from tests.shop.shops import DAY_SHIFT, dated, job, shop, step

GROUP = (MachineEntry("A", "Both", Fraction(1, 2)), MachineEntry("B", "Both"))


def worked(quantity, **works):
    return job("x", steps=[ShopStep(quantity=Fraction(quantity)).with_works(works)])


def test_efficiency_stretches_the_run_but_not_the_set_up_and_a_machines_own_figure_wins():
    each = Work(Fraction(2), Basis.PER_PIECE, Fraction(1))
    assert resolved(shop(worked(3, Both=each), machine_entries=GROUP)).jobs[0].steps[0].times == {
        "A": 13,
        "B": 7,
    }
    own = shop(worked(3, B=Work(Fraction(5)), Both=each), machine_entries=GROUP)
    assert resolved(own).jobs[0].steps[0].times == {"A": 13, "B": 5}


def test_a_pin_to_a_group_allows_any_member():
    pinned = shop(
        job("x", A=1, B=1, C=1, pinned_machine="Both"), machines=tuple("ABC"), machine_entries=GROUP
    )
    assert faults(pinned) == []
    assert [mode.machine for mode in convert(pinned).problem.steps[0].allowed_modes] == [0, 1]


def test_a_groups_rules_hold_for_each_member_unless_it_has_its_own_changeover():
    rows = (Changeover("A", None, "red", Fraction(1)), Changeover("Both", None, "red", Fraction(2)))
    holiday = (Holiday("Both", date(2027, 3, 2)),)
    made = dated(job("x", family="red", B=1), machine_entries=GROUP, changeovers=rows, holidays=holiday)
    assert [list(machine.changeovers.values()) for machine in convert(made).problem.machines] == [[1], [2]]
    assert [hours.pauses for hours in machine_hours(made)] == [((16, 40),)] * 2


def test_a_break_after_midnight_lies_in_the_next_day():
    night = Shift(None, (0,), time(22), time(6), time(2), time(3))
    assert machine_hours(dated(job("x", A=1), shifts=(night,)))[0].shifts == ((14, 18), (19, 22))


@pytest.mark.parametrize(("start", "end"), [(7, 9), (15, 17), (13, 12), (8, 16)])
def test_a_break_outside_its_shift_is_a_fault(start, end):
    shift = replace(DAY_SHIFT, break_start=time(start), break_end=time(end))
    assert [fault.field for fault in faults(dated(job("x", A=1), shifts=(shift,)))] == ["Break start"]


def test_hundreds_of_rates_give_times_that_are_never_too_long_and_can_be_written_down():
    rates = range(101, 900)
    made = shop(*(replace(worked(7, A=Work(Fraction(rate), Basis.RATE)), name=str(rate)) for rate in rates))
    times = [entry.steps[0].times["A"] for entry in resolved(made).jobs]
    assert all(0 <= Fraction(7, rate) - time < 1e-7 for rate, time in zip(rates, times, strict=True))
    assert lcm(*(time.denominator for time in times)) < 10**9
    assert resolved(replace(made, jobs=made.jobs[:5])).jobs[0].steps[0].times["A"] == Fraction(7, 101)


def test_each_loop_is_found_once():
    waits = {"a": "b", "b": "c", "c": "a", "d": "a", "e": "e"}
    jobs = [job(name, steps=[step(A=1, after=(other,))]) for name, other in waits.items()]
    assert sorted(map(sorted, loops(jobs))) == [["a", "b", "c"], ["e"]]
