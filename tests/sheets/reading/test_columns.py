"""What the columns mean: headings, machines and other columns, layouts and priorities."""

from fractions import Fraction

import pytest

from sheets.reading import Role
from shop.model import TimeUnit
from tests.sheets.reading.files import brief, notes, question, reading, refusal, shop, xlsx


@pytest.mark.parametrize(
    "heading",
    [
        "JOB|M1|DUE DATE|WEIGHT",
        "job_id|M1|due_date|weight",
        "JobName|M1|DueDate|Weight (w)",
        "Work order #|M1|Deadline|Penalty",
        "Job No.|M1|Due\ndate|Weight:",
        "Order|M1|Customer due date|Wieght",
        "Job|M1|Due|Cost per day late",
        "Job|M1|Deadlien|Weight factor",
        "Nama Pekerjaan|M1|Tenggat|Bobot",
        "Auftrags-Nr.|M1|Fälligkeit|Gewicht",
        "Trabajo|M1|Fecha límite|Peso",
        "Orden|M1|FECHA DE ENTREGA|Ponderacion",
    ],
)
def test_headings_in_any_spelling(heading):
    assert brief(f"{heading} / A|3|5|2") == "A: M1 3; due 5; w 2"


@pytest.mark.parametrize(
    "heading", ["M1 (min)", "M1 [Min.]", "M1(minutes)", "M1 in minutes", "M1_min", "M1 (menit)", "M1 （min）"]
)
def test_a_unit_in_a_heading(heading):
    found = shop(f"Job|{heading}|Due / A|3|5")
    assert (found.machines, found.unit) == (("M1",), TimeUnit.MINUTES)


@pytest.mark.parametrize(
    "names",
    [
        "10|20|30",
        "Line H|Line D|Line S",
        "Saw (old)|Saw (new)|Mill",
        "Alpha|Beta|Gamma",
        "A|B|C",
        "#1|#2|#3",
        "Team 1|Team 2|Team 3",
        "Unit 1|Unit 2|Unit 3",
        "Part washer|Colour printer|Haas #2",
        "Saw|Hermle|Mill",
        "Time (Saw)|Time (Mill)|Time (Lathe)",
        "Mesin 1|Maschine 2|Máquina 3",
    ],
)
def test_machines_may_be_called_anything(names):
    found = shop(f"Job|{names}|Due / A|1|2|3|5")
    assert (found.machines, found.unit) == (tuple(names.split("|")), None)


@pytest.mark.parametrize(
    "heading",
    [
        "Quantity", "Qty.", "Order qty", "Unit price", "Price (€)", "Customer no", "Batch size", "Total",
        "Weight (kg)", "Thickness [mm]", "Setup code", "Machine cost", "Menge", "Stückzahl", "Jumlah",
        "Harga", "Cantidad", "Precio", "No", "ID", "Priority", "Lead time", "Scrap %",
        "Machine notes", "Cost center", "Order line", "Net weight", "Rush",
    ],
)  # fmt: skip
def test_other_numbers_are_not_machines(heading):
    found = shop(f"Job|{heading}|Alpha|Beta|Due|Weight / A|1|5|6|2|3")
    assert (found.machines, found.jobs[0].weight) == (("Alpha", "Beta"), 3)
    assert found.jobs[0].steps[0].extras == {heading: "1"}


@pytest.mark.parametrize("cell", [(0.5, "0%"), (12, '#,##0.00 "€"'), (12, "00000"), "north", "AB-12"])
def test_content_shows_that_a_column_is_no_machine(cell):
    assert shop([["Job", "Saw", "Zork", "Due"], ["A", 1, cell, 2]]).machines == ("Saw",)


@pytest.mark.parametrize(
    "typed",
    [
        "Job|M1|M2|Widgets|Due / A|5|6|1|2",
        "Job|Saw|Mill|Widgets|Due / A|5|6|1|2 / B|5|6|0|2",
        "Job|Saw|Due|Widgets / A|5|2|1",
        "Job|Saw (h)|Mill (h)|Widgets|Due / A|5|6|1|2",
        "Job|Saw|Mill|Widgets|Due / A|5|6|500|2",
        "Job|Alpha|Beta|Due|Widgets / A|5|6|2|1",
        "Job|Processing time||Due|Widgets / |Alpha|Beta / A|5|6|2|1",
    ],
)
def test_a_number_column_that_stands_out_is_a_question(typed):
    asked = question(typed)
    assert '"Widgets"' in asked.text
    assert "Widgets" in shop(typed, roles={asked.column: Role.MACHINE_TIME}).machines
    assert shop(typed, roles={asked.column: Role.CARRIED}).extra_columns == ("Widgets",)
    # Both cures that the command line offers must work.
    assert "Machine Widgets" in shop(typed.replace("Widgets", "Machine Widgets")).machines
    assert shop(typed.replace("Widgets", "Note Widgets")).extra_columns == ("Note Widgets",)


def test_another_time_among_machines_is_a_question():
    assert '"Drying time (h)"' in question("Job|Saw (h)|Drying time (h)|Due / A|1|2|5").text
    assert shop("Job|Saw time (h)|Hermle time (h)|Due / A|1|2|5").machines == ("Saw time", "Hermle time")


def test_dashes_show_a_machine_wherever_it_stands():
    assert shop("Job|M1|M2|Due|Bertha / A|1|2|5|- / B|1|2|5|3").machines == ("M1", "M2", "Bertha")


def test_a_machine_with_the_name_of_something_else_is_a_question():
    assert '"Drill size"' in question("Job|Saw|Drill size|Due / A|1|8|5").text
    assert '"Finish"' in question("Job|Saw|Finish|Due / A|1|-|5 / B|-|2|5").text


def test_a_guessed_machine_is_named_in_a_note():
    assert '"Hermle"' in notes("Job|Saw|Hermle|Due / A|1|2|5")
    assert '"Hermle (h)"' in notes("Job|Saw (h)|Due|Hermle (h) / A|1|5|2")


def test_a_role_can_be_corrected():
    typed = "Tâche|Scie|Échéance|Poids / A|3|5|2"
    assert [column.heading for column in reading(typed).preview.columns] == typed.split(" / ")[0].split("|")
    assert brief(typed, roles={2: Role.DUE, 3: Role.WEIGHT}) == "A: Scie 3; due 5; w 2"


@pytest.mark.parametrize(
    ("typed", "said"),
    [
        ("Job|M1|M1|Due / A|1|2|5", "cell C1: Columns B and C are both the machine"),
        ("Job|M1|Due|Due / A|1|2|5", "cell D1: Columns C and D are both headed"),
        ("Job|M1||M3|Due / A|1|2|3|5", "cell C1: This column has times but no heading"),
        ("Job|Machine 1|Time 1|Machine 2|Time 2|Due / A|Saw|1|Mill|2|5", "pairs of columns"),
        ("Job|M1 (h)|Due (months) / A|90|2", 'cell C1: "months" cannot be converted'),
        ("Job|M1 (shifts)|Due (days) / A|9|2", 'cell B1: "shifts" cannot be converted'),
        ("Job|M1|M2|Due / A|abc|2|5", "cell B2"),
        ("Job|Machine|Time|Due / A|Saw|3|5 / A|Saw|4|5", "already in row 2"),
        ("Job|Machine|Time|Due / A|Saw|3|5 / A|Mill|4|6", "cell D3: Due date of job"),
        ("Job|Machine|Time|Due / A|Saw||5", "cell C2: The duration is missing"),
        ("Job|Machine|Time|Due / A||3|5", "cell B2: Job A has no machine"),
        ("Job|Machines|Time|Due / A|1.2|3|5", "cell B2: Excel has turned this list"),
        ("Job|Step|M1|Due / A|1|3|5 / A|1|4", "cell B3: Step 1 of job"),
        ("Job|Step|M1|Due / A|1|3|5 / A||4", "cell B3"),
        ("Job|Step|M1|Due / A|1|3|5 / A|2|4 / A|third|4", "cell B4"),
        ("Job|M1|Duration|Needs|Due / A|3|4||5 / B||2|Crane|5", "cell C2: This row has a Duration and also"),
    ],
)
def test_contradictions_name_the_cell(typed, said):
    assert said in refusal(typed)


@pytest.mark.parametrize(
    "typed",
    [
        "Job|Machine|Time|Due / A|Saw|3|5 / B|Mill|2|6 / A|Mill|3|5",
        "Job|Work centre|Hours|Due / A|Saw|3|5 / |Mill|3 / B|mill|2|6",
        "Job|Machines|Duration|Due|Pallets|Widgets / A|Saw, Mill|3|5|1|1 / B|Mill|2|6|1|1",
        "Job|Eligible machines|Duration|Due / A|Saw;Mill|3|5 / B|Mill|2|6",
        "Job|Machine(s)|Duration|Due / A|Saw/Mill|3|5 / B|Mill|2|6",
        "Job|Machines|Duration|Due / A|Saw\nMill|3|5 / B|Mill|2|6",
        "Job|Machine|Est. hours|Due / A|Saw, Mill|3|5 / B|Mill|2|6",
        "Job|Machine|Machine hours|Due / A|Saw, Mill|3|5 / B|Mill|2|6",
        "Job|Machine|Processing time per job (h)|Due / A|Saw, Mill|3|5 / B|Mill|2|6",
        "Job|Duration|Saw|Mill|Due / A|3|x|x|5 / B|2||x|6",
        "Job|Duration|Saw|Mill|Due / A|3|1|1|5 / B|2|0|1|6",
        "Job|Duration|Saw|Mill|Due / A|3|yes|yes|5 / B|2|no|yes|6",
        "Job|Saw|Mill|Time|Machine|Due / A|3|3|6|Saw|5 / B|-|2|2|Mill|6",
        "Job|Saw|Mill|Eligible machines|Due / A|3|3|Saw, Mill|5 / B|9|2|Mill|6",
    ],
)
def test_every_layout_gives_the_same_jobs(typed):
    assert brief(typed) == "A: Saw 3, Mill 3; due 5 / B: Mill 2; due 6"


def test_lists_of_machines():
    listing = "Job|Machines|Duration|Due / A|{}|3|5 / B|{}|2|6".format
    assert shop(listing("Saw 1/2", "Mill")).machines == ("Saw 1/2", "Mill")
    assert shop(listing("1, 2", "3")).machines == ("1", "2", "3")
    assert brief(listing("any", "M1 M2")) == "A: M1 3, M2 3; due 5 / B: M1 2, M2 2; due 6"


def test_an_unknown_time_column_beside_a_list_is_a_question():
    typed = "Job|Machine|Aufwand|Due / A|Saw|3|5"
    assert brief(typed, roles={2: question(typed).options[0][1]}) == "A: Saw 3; due 5"


@pytest.mark.parametrize(
    "typed",
    [
        "Job|Step|Saw|Mill|Due / A|20|-|4 / A|10|3|-|5",
        "Job|Step|Saw|Mill|Due / A|1|3|-|5 / |2|-|4",
        "Job|Operation|Machine|Time|Due / A|Cut|Saw|3|5 / A|Face|Mill|4|5",
        "Job|Op|Machine|Time|Due / A|10|Saw|3|5 / A|20|Mill|4|5",
    ],
)
def test_steps(typed):
    assert brief(typed) == "A: Saw 3 > Mill 4; due 5"


def test_an_operation_column_with_one_row_a_job_names_that_step():
    jobs = shop("Job|Operation|Saw|Due / A|Cut|3|5 / B|Trim|3|5").jobs
    assert [(step.number, step.name) for job in jobs for step in job.steps] == [(1, "Cut"), (1, "Trim")]


def test_priority_numbers_are_never_silently_weights():
    typed = "Job|M1|Due|Priority / A|1|5|1 / B|1|5|3"
    assert "cell D1" in str(question(typed))
    assert [job.weight for job in shop(typed, one_is_highest=True).jobs] == [3, 1]
    assert [job.weight for job in shop(typed.replace("Priority", "Priority (1 = highest)")).jobs] == [3, 1]
    assert [job.weight for job in shop(typed, one_is_highest=False).jobs] == [1, 3]
    assert [job.weight for job in shop(xlsx(typed, Settings="Priority order|1 is highest")).jobs] == [3, 1]


def test_priority_words_get_visible_editable_weights():
    typed = "Job|M1|Due|Priority / A|1|5|High / B|1|5|medium / C|1|5|Low"
    assert reading(typed).preview.priority_weights == {"High": 3, "medium": 2, "Low": 1}
    assert '"High" is 3' in notes(typed)
    assert [job.weight for job in shop(typed, priority_weights={"High": Fraction(10)}).jobs] == [10, 2, 1]
    assert "cell D5" in refusal(typed + " / D|1|5|whenever")
