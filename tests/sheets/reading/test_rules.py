"""The optional columns and sheets."""

from datetime import date, datetime, time
from fractions import Fraction

import pytest

from shop.model import Capacity, Changeover, Downtime, Shift
from solver.problem import Objective
from tests.paths import CASES
from tests.sheets.reading.files import notes, question, reading, refusal, shop, xlsx

JOBS = "Job|Saw (h)|Mill (h)|Due|Family|Needs / A|1|2|5|Red|Operator: 2, Crane / B|1|2|5|Blue"
SHIFT = "Machine|Days|From|To"


def test_every_rule_at_once():
    found = shop((CASES / "rules" / "all-rules.xlsx").read_bytes())
    job, step = found.jobs[0], found.jobs[0].steps[0]
    assert (job.release, job.family, step.needs) == (4, "white", {"Operator": 2, "Crane": 1})
    assert (step.pinned_machine, step.pinned_start) == ("M1", 12)
    assert [step.number for step in found.jobs[1].steps] == [1, 2]
    assert found.downtime[1:3] == (Downtime("M2", 6, 8, False), Downtime("M3", 3, 5, True))
    assert found.capacity[:2] == (Capacity("Operator", 3), Capacity("Operator", 1, 5, 7))
    assert found.changeovers[0] == Changeover(None, None, "red", 4)


@pytest.mark.parametrize(
    ("text", "days"),
    [("Mon-Fri", "01234"), ("monday to friday", "01234"), ("Mo–Fr", "01234"), ("Senin s/d Jum'at", "01234"),
     ("lunes a viernes", "01234"), ("weekdays", "01234"), ("Sat, Sun", "56"), ("Fri-Mon", "0456"),
     ("Mon-Wed, Fri", "0124"), ("daily", "0123456")],
)  # fmt: skip
def test_weekdays(text, days):
    assert shop(xlsx(JOBS, Shifts=f"{SHIFT} / all|{text}|8|16")).shifts[0].days == tuple(map(int, days))


@pytest.mark.parametrize(
    ("start", "end"),
    [(time(22), (1, "hh:mm")), ("22:00", "24:00"), ("10 pm", "12 am"), (22, 0), (22 / 24, "00:00")],
)
def test_times_of_day(start, end):
    rows = [SHIFT.split("|"), ["saw, Mill", "Mon", start, end]]
    assert shop(xlsx(JOBS, Shifts=rows)).shifts == tuple(
        Shift(m, (0,), time(22), time()) for m in ("Saw", "Mill")
    )


def test_sheets_may_have_titles_other_languages_and_other_units():
    found = shop(
        xlsx(
            JOBS,
            Rüstzeiten="Our changeovers /  / Von|Nach|Zeit (min) / red|BLUE|30 / Start|Red|0",
            Downtime=[
                ["To", "From", "Machine", "Reason"],
                [date(2027, 3, 2), date(2027, 3, 2), "all", "Holiday"],
            ],
            Capacity="Resource|Units / operator|0",
        )
    )
    assert found.changeovers == (
        Changeover(None, "Red", "Blue", Fraction(1, 2)),
        Changeover(None, None, "Red", 0),
    )
    assert found.downtime == (Downtime(None, date(2027, 3, 2), date(2027, 3, 2)),)
    assert found.capacity == (Capacity("Operator", 0),)


def test_changeovers_as_a_matrix():
    found = shop(xlsx(JOBS, Changeovers="From \\ To|Red|Blue / (start)|1| / Red|-|2 / Blue|3|0"))
    times = {(rule.before, rule.after): rule.time for rule in found.changeovers if rule.time}
    assert times == {(None, "Red"): 1, ("Red", "Blue"): 2, ("Blue", "Red"): 3}


@pytest.mark.parametrize(
    "name", ["shifts", "SHIFTS ", "Shift", "Shfits", "Shifst", "Schichten", "Working hours"]
)
def test_a_misspelt_sheet_is_still_read(name):
    assert len(shop(xlsx(JOBS, **{name: f"{SHIFT} / all|Mon|8|16"})).shifts) == 1


def test_a_rule_sheet_under_another_name_is_pointed_out():
    data = xlsx(JOBS, Old=f"{SHIFT} / all|Mon|8|16")
    assert shop(data).shifts == ()
    assert "name it Shifts" in notes(data)


def test_settings():
    settings = (
        "Setting|Value|Comment / plan strat|2027-03-01 06:00|x / Time horizon (days)|2 / "
        "Objective|Weighted Completion Time"
    )
    found = shop(xlsx("Job|M1 (h) / A|1 / B|2", Settings=settings))
    assert (found.plan_start, found.horizon) == (datetime(2027, 3, 1, 6), 48)
    assert (found.objective, found.jobs[1].due) == (Objective.COMPLETION, None)


@pytest.mark.parametrize(
    "sheet",
    [
        "Job|M1|Due|Time horizon / A|1|5|12 / B|1|5|12",
        "Time horizon|12 / Job|M1|Due / A|1|5",
        "Job|M1|Due / A|1|5 /  / Time horizon: 12",
        "Job|M1|Due||Time horizon|12 / A|1|5",
        "Job|M1|Due / A|1|5||Horizon|12",
    ],
)
def test_the_horizon_is_found_wherever_it_stands(sheet):
    assert (shop(sheet).horizon, shop(sheet).machines) == (12, ("M1",))


@pytest.mark.parametrize(
    ("sheets", "said"),
    [
        ({"Settings": "Time unit|fortnights"}, "Settings, cell B1: Time unit cannot be"),
        ({"Settings": "Objective|makespan"}, "Settings, cell B1"),
        ({"Settings": "Plan start|5"}, "Settings, cell B1"),
        ({"Settings": "Time horizon|0"}, "Settings, cell B1"),
        ({"Settings": "Format version|4"}, "newer Duewise"),
        ({"Shifts": "Days|From|To|Break start|Break end / Mon|8|16|17|18"}, "cell D2: A break does not lie"),
        ({"Holidays": "Date / 5"}, "Holidays, cell A2"),
        ({"Machines": "Machine|Efficiency / Saw|0"}, "Machines, cell B2"),
        ({"Shifts": f"{SHIFT} / Crane|Mon|8|16"}, "Shifts, cell A2: Crane is a resource"),
        ({"Shifts": f"{SHIFT} / all|Mon-Fry|8|16"}, "Shifts, cell B2"),
        ({"Shifts": f"{SHIFT} / all|Mon|8.3|16"}, "Shifts, cell C2"),
        ({"Shifts": f"{SHIFT} / all|Mon|8"}, "Shifts, cell D2"),
        ({"Shifts": "Machine|Hours / all|8"}, "Shifts, cell A1: The sheet has no column Days, From and To"),
        ({"Downtime": "Machine|From|To / Saw|1|2 / Saw|7|4"}, "Downtime, cell C3"),
        ({"Downtime": "Machine|From|To / Saw||4"}, "Downtime, cell B2: From is missing"),
        ({"Downtime": "Machine|From|To|Work may pause / Saw|1|4|maybe"}, "Downtime, cell D2"),
        ({"Changeovers": "From|To|Time / Red|Blue|-1"}, "Changeovers, cell C2"),
        ({"Changeovers": "From|To|Time / Red|Blue|1", "Capacity": "Resource|Units / Saw|2"}, "several units"),
        ({"Capacity": "Resource|Units / Operator|1.5"}, "Capacity, cell B2"),
    ],
)
def test_mistakes_name_the_sheet_and_the_cell(sheets, said):
    assert said in refusal(xlsx(JOBS, **sheets))


@pytest.mark.parametrize(
    ("sheets", "said"),
    [
        ({"Downtime": "Machine|From|To / Saw|1|4 / |6|7"}, "blank Machine is read as all"),
        ({"Shifts": f"{SHIFT} / Lathe|Mon|8|16"}, 'No job uses "Lathe"'),
        ({"Machines": "Machine|Bought / Saw|2019"}, 'Not used: "Machines"'),
        ({"Settings": "Overtime|2"}, '"Overtime" is not a setting'),
        ({"Capacity": "Resource|Units / Operater|2"}, 'No job needs "Operater"'),
        ({"Changeovers": "From|To|Time / Red|Bleu|1"}, 'No changeover names "Blue"'),
        ({"Downtime": "Machine|From|To|Resumable / Saw|1|4|yes"}, "no column Work may pause"),
    ],
)
def test_what_would_have_no_effect_is_pointed_out(sheets, said):
    assert any(note.doubtful and said in note.text for note in reading(xlsx(JOBS, **sheets)).notes)


def test_shifts_need_a_unit():
    assert question(xlsx("Job|M1|Due / A|1|5", Shifts=f"{SHIFT} / all|Mon|8|16")).choice == "unit"


@pytest.mark.parametrize(
    "text", ["Operator: 2, Crane 2", "2 x Operator; Crane 2", "Operator (2), Crane 2", "Operator x2, Crane 2"]
)
def test_needs(text):
    step = shop(f"Job|Duration|Due|Needs / A|3|5|{text}").jobs[0].steps[0]
    assert (step.duration, step.needs) == (3, {"Operator": 2, "Crane 2": 1})


def test_mistakes_on_all_sheets_come_at_once():
    data = xlsx(
        "Job|M1 (h)|Due|Weight|Pinned machine / A|?|5|-1 / B|1||1|M9", Shifts=f"{SHIFT} / all|Mon|late|16"
    )
    found = reading(data)
    assert [(m.sheet, m.cell) for m in (*found.questions, *found.mistakes)] == [
        *(("Sheet1", cell) for cell in ("C3", "B2", "D2", "E3")),
        ("Shifts", "C2"),
    ]
