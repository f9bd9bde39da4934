"""Work that uses every stored field. The stored database of each version holds it, so it must not change."""

from dataclasses import replace
from datetime import date, datetime, time
from fractions import Fraction

from sheets.profile import Profile, TableProfile
from shop.model import (
    Basis,
    Capacity,
    Changeover,
    Downtime,
    Holiday,
    MachineEntry,
    Routing,
    SetAside,
    Shift,
    Shop,
    ShopJob,
    ShopStep,
    TimeUnit,
    Work,
)
from shop.plan import Operation, Plan, Progress
from shop.routings import routed_steps
from shop.scenario import Origin, Scenario
from solver.problem import Objective

BREAKDOWN = Downtime("Mill", datetime(2027, 3, 1, 9), Fraction(5, 2), may_pause=True)
SHOP = Shop(
    machines=("Saw'); DROP TABLE plans; --", "Mill"),
    jobs=(
        ShopJob(
            "007",
            (
                ShopStep(
                    10,
                    {"Mill": Fraction(1, 3), "Saw'); DROP TABLE plans; --": Fraction(2)},
                    frozenset({"Saw'); DROP TABLE plans; --"}),
                    needs={"Crane": 2},
                    extras={"Customer": "Müller & Söhne"},
                ),
                ShopStep(20, duration=Fraction(1)),
            ),
            due=Fraction(-1, 2),
            weight=Fraction(3, 2),
            family="Steel",
        ),
        ShopJob(
            "2027-03-01",
            (
                ShopStep(
                    times={"Mill": Fraction(2)}, pinned_machine="Mill", pinned_start=datetime(2027, 3, 1, 12)
                ),
            ),
            due=date(2027, 3, 2),
            release=date(2027, 3, 1),
        ),
    ),
    unit=TimeUnit.HOURS,
    plan_start=datetime(2027, 3, 1, 8),
    horizon=date(2027, 3, 5),
    objective=Objective.COMPLETION,
    shifts=(Shift(None, (0, 1, 2), time(8), time(16, 30)),),
    downtime=(BREAKDOWN,),
    changeovers=(Changeover("Mill", "Brass", "Steel", Fraction(1, 4)),),
    capacity=(Capacity("Crane", 2, Fraction(0), date(2027, 3, 4)),),
    extra_columns=("Customer",),
)
PLAN = (
    Operation("007", 10, "Mill", Fraction(0), Fraction(1, 3)),
    Operation("007", 20, None, Fraction(1, 3), Fraction(4, 3)),
    Operation("2027-03-01", 1, "Mill", Fraction(4), Fraction(6)),
)
PROGRESS = Progress(Fraction(1), PLAN[:2], frozenset({"gone"}), (BREAKDOWN,))
SCENARIO = Scenario(
    SHOP,
    PROGRESS,
    Plan(SHOP, PLAN, PROGRESS, Fraction(8), ("A note.",), 0.25),
    baseline=Plan(replace(SHOP, downtime=()), PLAN),
)


# With the fields that came with export 2 and database 3.
_TURN = ShopStep(10, name="Turn", wait=Fraction(1), unticked=frozenset({"Lathe 2"}))
_ROUTING = Routing(
    "Pin",
    (
        _TURN.with_works({"Lathes": Work(Fraction(1, 10), Basis.PER_PIECE, Fraction(1, 2))}),
        ShopStep(10, name="Cut").with_works({"Saw": Work(Fraction(20), Basis.RATE)}),
        ShopStep(20, name="Inspect", duration=Fraction(0)),
    ),
)
_OWN_STEP = ShopStep(times={"Saw": Fraction(2)}, after=("A",), quantity=Fraction(4), left=Fraction(2))
PLANT = Shop(
    ("Lathe 1", "Lathe 2", "Saw"),
    (
        ShopJob(
            "A",
            routed_steps(_ROUTING, ShopStep(quantity=Fraction(12), done=Fraction(2))),
            Fraction(3),
            product="Pin",
        ),
        ShopJob("Stock", (_OWN_STEP,), None),
    ),
    TimeUnit.HOURS,
    datetime(2027, 3, 1, 8),
    shifts=(Shift("Lathes", (0, 1), time(8), time(16), time(12), time(13)),),
    routings=(_ROUTING,),
    machine_entries=(MachineEntry("Lathe 1", "Lathes", Fraction(1, 2)), MachineEntry("Lathe 2", "Lathes")),
    holidays=(Holiday(None, date(2027, 3, 2), date(2027, 3, 3)),),
    undated_last=True,
    set_aside=(SetAside("B", "It has no time."),),
)
PLANT_PLAN = (
    Operation("A", 10, "Lathe 1", Fraction(0), Fraction(5, 2), "Turn"),
    Operation("A", 10, "Saw", Fraction(0), Fraction(1, 2), "Cut"),
    Operation("A", 20, None, Fraction(7, 2), Fraction(7, 2), "Inspect"),
    Operation("Stock", 1, "Saw", Fraction(7, 2), Fraction(9, 2)),
)
PLANT_SCENARIO = Scenario(
    PLANT, plan=Plan(PLANT, PLANT_PLAN), origin=Origin(PLANT, ("WO", "Qty"), {"1": "A"}, {"S": "Saw"})
)
PROFILE = Profile(
    {"Time unit": "hours"},
    (TableProfile("Jobs", {"WO": "Job", 'a "b".c\x7f': "Setup (min)"}, {"ST": ("90", "")}, ("Größe",)),),
    {"High": "7/2"},
    ("B",),
)
