"""The optional sheets that hold one rule a row, and their columns."""

from dataclasses import dataclass
from typing import Any

from sheets.columns import Column, Kind
from shop.model import Capacity, Changeover, Downtime, Holiday, MachineEntry, SetAside, Shift, Shop


@dataclass(frozen=True)
class RuleSheet:
    """An optional sheet, each of whose rows becomes one dataclass in the shop."""

    name: str
    row: type  # the shop's dataclass for one row
    noun: str  # for one row, in the grid
    purpose: str  # for the template's Read me
    spellings: str  # of its name
    columns: tuple[Column, ...]  # the first says whom a rule is for
    field: str  # of Shop, which holds its rows
    since: int = 1  # the format version

    def rows(self, shop: Shop) -> tuple[Any, ...]:
        return getattr(shop, self.field)


_MACHINE = "machine, machines, resource, mesin, maschine, maschinen, máquina, máquinas"
_FROM = (
    "from, start, begin, start time, start date, from date, dari, mulai, von, ab, beginn, desde, de, inicio"
)
_TO = "to, end, until, finish, end time, end date, to date, sampai, hingga, selesai, bis, ende, hasta, a, fin"

_SHEETS = (
    RuleSheet(
        name="Shifts",
        field="shifts",
        row=Shift,
        noun="shift",
        purpose="weekly working hours",
        spellings="shifts, shift, working hours, jam kerja, schichten, schichtplan, arbeitszeiten, turnos",
        columns=(
            Column(
                heading="Machine",
                kind=Kind.MACHINE_OR_ALL,
                field="machine",
                meaning="A machine, or all for those with no rows of their own. With no row it never closes.",
                example="all",
                spellings=_MACHINE,
            ),
            Column(
                heading="Days",
                kind=Kind.WEEKDAYS,
                field="days",
                required=True,
                meaning="The days on which the shift begins.",
                example="Mon-Fri",
                hint="Such as Mon-Fri, or Mon, Wed",
                spellings="days, day, weekdays, weekday, hari, tage, tag, wochentage, días, día",
            ),
            Column(
                heading="From",
                kind=Kind.TIME_OF_DAY,
                field="start",
                required=True,
                meaning="May run over midnight. Work pauses at the end and resumes in the next shift.",
                example="06:00, 14:00",
                hint="Such as 06:00",
                spellings=_FROM,
            ),
            Column(
                heading="To",
                kind=Kind.TIME_OF_DAY,
                field="end",
                required=True,
                hint="May be past midnight",
                spellings=_TO,
            ),
            Column(
                heading="Break start",
                kind=Kind.TIME_OF_DAY,
                field="break_start",
                since=2,
                meaning="Closed time within the shift.",
                example="12:00, 12:30",
                blank="none",
                spellings="break start, break from, lunch start, pause von, pausenbeginn, mulai istirahat",
            ),
            Column(
                heading="Break end",
                kind=Kind.TIME_OF_DAY,
                field="break_end",
                since=2,
                spellings="break end, break to, lunch end, pause bis, pausenende, selesai istirahat",
            ),
        ),
    ),
    RuleSheet(
        name="Downtime",
        field="downtime",
        row=Downtime,
        noun="downtime",
        purpose="maintenance and breakdowns",
        spellings="""downtime, downtimes, maintenance, waktu henti, perawatan,
            stillstand, stillstände, ausfallzeiten, wartung, paradas, mantenimiento""",
        columns=(
            Column(
                heading="Machine",
                kind=Kind.MACHINE_OR_ALL,
                field="machine",
                required=True,
                meaning="A machine, or all.",
                example="Lathe",
                spellings=_MACHINE,
            ),
            Column(
                heading="From",
                kind=Kind.OPENING,
                field="start",
                required=True,
                meaning="Closed from the one up to the other. From 0 for a machine that is free only later.",
                example="0, 4",
                spellings=_FROM,
            ),
            Column(heading="To", kind=Kind.CLOSING, field="end", required=True, spellings=_TO),
            Column(
                heading="Work may pause",
                kind=Kind.YES_OR_NO,
                field="may_pause",
                meaning="no: no job may span it. yes: a job waits and resumes, as over a holiday.",
                example="no",
                spellings="""work may pause, may pause, can pause, work can pause, pause, boleh jeda,
                unterbrechbar, pause erlaubt, puede pausar""",
            ),
        ),
    ),
    RuleSheet(
        name="Changeovers",
        field="changeovers",
        row=Changeover,
        noun="changeover",
        purpose="time between families",
        spellings="""changeovers, changeover, changeover times, setups, setup times, pergantian,
            waktu setup, rüstzeiten, rüsten, umrüstung, cambios, preparaciones""",
        columns=(
            Column(
                heading="Machine",
                kind=Kind.MACHINE_OR_BLANK,
                field="machine",
                meaning="Blank for all machines, except those with their own row for the pair.",
                spellings=_MACHINE,
            ),
            Column(
                heading="From",
                kind=Kind.FAMILY_OR_START,
                field="before",
                required=True,
                meaning="The two families. From (start) is before a machine's first job.",
                example="Steel, Brass",
                spellings="from, from family, before, previous, dari, von, desde, de",
            ),
            Column(
                heading="To",
                kind=Kind.FAMILY,
                field="after",
                required=True,
                spellings="to, to family, after, next, ke, nach, zu, auf, hasta, a",
            ),
            Column(
                heading="Time",
                kind=Kind.LENGTH,
                field="time",
                required=True,
                meaning="Open time that the machine needs in between. A pair that is not listed takes none.",
                example="0.5",
                spellings="""time, duration, changeover, changeover time, setup, setup time, minutes, hours,
                days, waktu, durasi, zeit, dauer, rüstzeit, tiempo, duración""",
            ),
        ),
    ),
    RuleSheet(
        name="Capacity",
        field="capacity",
        row=Capacity,
        noun="capacity",
        purpose="operators, tools, and machines with several units",
        spellings="capacity, capacities, kapasitas, kapazität, kapazitäten, capacidad, capacidades",
        columns=(
            Column(
                heading="Resource",
                kind=Kind.RESOURCE,
                field="resource",
                required=True,
                meaning="A name from Needs, or a machine. Whatever is not listed has 1 unit.",
                example="Operator",
                spellings=f"{_MACHINE}, resources, name, sumber daya, ressource, recurso",
            ),
            Column(
                heading="Units",
                kind=Kind.UNITS,
                field="units",
                required=True,
                meaning="How many are at hand.",
                example="3",
                spellings="""units, unit, capacity, count, quantity, number, available, jumlah, kapasitas,
                anzahl, einheiten, kapazität, unidades, cantidad, capacidad""",
            ),
            Column(
                heading="From",
                kind=Kind.OPENING,
                field="start",
                meaning="Blank for always. Later rows override earlier ones.",
                example="8, 16",
                blank="the start",
                spellings=_FROM,
            ),
            Column(heading="To", kind=Kind.CLOSING, field="end", blank="for good", spellings=_TO),
        ),
    ),
    RuleSheet(
        name="Holidays",
        field="holidays",
        row=Holiday,
        since=2,
        noun="holiday",
        purpose="whole days closed",
        spellings="holidays, holiday, public holidays, closed days, libur, hari libur, feiertage, festivos",
        columns=(
            Column(
                heading="Machine",
                kind=Kind.MACHINE_OR_ALL,
                field="machine",
                meaning="A machine, a group, or all.",
                example="all",
                spellings=_MACHINE,
            ),
            Column(
                heading="From",
                kind=Kind.DAY,
                field="start",
                required=True,
                meaning="The first and the last day; for one day leave To blank. Work pauses over them.",
                example="2027-03-26",
                spellings=f"date, day, holiday date, tanggal, datum, fecha, {_FROM}",
            ),
            Column(heading="To", kind=Kind.DAY, field="end", blank="that day", spellings=_TO),
        ),
    ),
    RuleSheet(
        name="Machines",
        field="machine_entries",
        row=MachineEntry,
        since=2,
        noun="entry",
        purpose="groups and efficiency",
        spellings="""machines, machine list, machine groups, resources, work centers, work centres, mesin,
            maschinen, máquinas""",
        columns=(
            Column(
                heading="Machine",
                kind=Kind.MACHINE,
                field="machine",
                required=True,
                meaning="One row for each machine, or for each group that it belongs to.",
                example="Mill 1",
                spellings=f"{_MACHINE}, machine name, machine id, machine no, resource id, equipment, name",
            ),
            Column(
                heading="Group",
                kind=Kind.TEXT,
                field="group",
                meaning="Its name stands for any member in a job, and for all members in a rule.",
                example="Mills",
                spellings="""group, machine group, resource group, work center, work centre, work ctr, wc,
                grup, kelompok, gruppe, maschinengruppe, grupo, centro de trabajo""",
            ),
            Column(
                heading="Efficiency",
                kind=Kind.SHARE,
                field="efficiency",
                meaning="At 50% a run takes twice as long. The set-up stays as it is.",
                example="80%",
                blank="100%",
                spellings="efficiency, eff, performance, efisiensi, leistungsgrad, zeitgrad, eficiencia",
            ),
        ),
    ),
    RuleSheet(
        name="Set aside",
        field="set_aside",
        row=SetAside,
        since=2,
        noun="job",
        purpose="jobs to leave out for as long as their rows have a mistake",
        spellings="set aside",
        columns=(
            Column(
                heading="Job",
                kind=Kind.TEXT,
                field="job",
                required=True,
                meaning="They stay listed beside the plan.",
                example="Flange",
                spellings="job, order",
            ),
            Column(heading="Reason", kind=Kind.TEXT, field="reason", spellings="reason"),
        ),
    ),
)

RULE_SHEETS = {sheet.name: sheet for sheet in _SHEETS}
