"""The optional sheets, their columns, and the settings."""

from sheets.reading.words import lookup
from solver.problem import Objective

SHEETS = lookup(
    {
        "Settings": """settings, setting, options, parameters, pengaturan, einstellungen, ajustes,
            configuración""",
        "Shifts": "shifts, shift, working hours, jam kerja, schichten, schichtplan, arbeitszeiten, turnos",
        "Downtime": """downtime, downtimes, maintenance, holidays, waktu henti, perawatan, libur, stillstand,
            stillstände, ausfallzeiten, wartung, feiertage, paradas, mantenimiento, festivos""",
        "Changeovers": """changeovers, changeover, changeover times, setups, setup times, pergantian,
            waktu setup, rüstzeiten, rüsten, umrüstung, cambios, preparaciones""",
        "Capacity": "capacity, capacities, kapasitas, kapazität, kapazitäten, capacidad, capacidades",
    }
)

_MACHINE = "machine, machines, resource, mesin, maschine, maschinen, máquina, máquinas"
_FROM = (
    "from, start, begin, start time, start date, from date, dari, mulai, von, ab, beginn, desde, de, inicio"
)
_TO = "to, end, until, finish, end time, end date, to date, sampai, hingga, selesai, bis, ende, hasta, a, fin"

COLUMNS = {
    "Shifts": lookup(
        {
            "Machine": _MACHINE,
            "Days": "days, day, weekdays, weekday, hari, tage, tag, wochentage, días, día",
            "From": _FROM,
            "To": _TO,
        }
    ),
    "Downtime": lookup(
        {
            "Machine": _MACHINE,
            "From": _FROM,
            "To": _TO,
            "Work may pause": """work may pause, may pause, can pause, work can pause, pause, boleh jeda,
                unterbrechbar, pause erlaubt, puede pausar""",
        }
    ),
    "Changeovers": lookup(
        {
            "Machine": _MACHINE,
            "From": "from, from family, before, previous, dari, von, desde, de",
            "To": "to, to family, after, next, ke, nach, zu, auf, hasta, a",
            "Time": """time, duration, changeover, changeover time, setup, setup time, minutes, hours, days,
                waktu, durasi, zeit, dauer, rüstzeit, tiempo, duración""",
        }
    ),
    "Capacity": lookup(
        {
            "Resource": f"{_MACHINE}, resources, name, sumber daya, ressource, recurso",
            "Units": """units, unit, capacity, count, quantity, number, available, jumlah, kapasitas, anzahl,
                einheiten, kapazität, unidades, cantidad, capacidad""",
            "From": _FROM,
            "To": _TO,
        }
    ),
}
REQUIRED_COLUMNS = {
    "Shifts": ("Days", "From", "To"),
    "Downtime": ("Machine", "From", "To"),
    "Changeovers": ("From", "To", "Time"),
    "Capacity": ("Resource", "Units"),
}

SETTINGS = lookup(
    {
        "Plan start": """plan start, plan start date, start of plan, planning start, schedule start,
            mulai rencana, awal rencana, planstart, planbeginn, planungsbeginn, inicio del plan""",
        "Time unit": "time unit, time units, unit of time, satuan waktu, zeiteinheit, unidad de tiempo",
        "Time horizon": """time horizon, horizon, planning horizon, horizon waktu, zeithorizont,
            planungshorizont, horizonte, horizonte temporal, horizonte de tiempo""",
        "Date order": "date order, urutan tanggal, datumsreihenfolge, orden de fecha",
        "Objective": "objective, fungsi tujuan, zielfunktion, función objetivo",
        "Decimal mark": "decimal mark, decimal separator, pemisah desimal, dezimalzeichen, separador decimal",
        "Priority order": "priority order, urutan prioritas, prioritätsreihenfolge, orden de prioridad",
        "Format version": "format version",
    }
)
# Too common to count as settings anywhere but on the Settings sheet.
LOOSE_SETTINGS = lookup(
    {
        "Plan start": """start, start date, start time, mulai, tanggal mulai, beginn, startdatum, inicio,
            fecha de inicio""",
        "Time unit": "unit, units, satuan, einheit, unidad",
        "Date order": "date format, format tanggal, datumsformat, formato de fecha",
        "Objective": "goal, minimise, minimize, tujuan, ziel, objetivo",
    }
)
SETTING_HEADINGS = lookup(
    {
        "Setting": """setting, settings, name, key, parameter, option, pengaturan, einstellung, ajuste,
            parámetro""",
        "Value": "value, values, nilai, wert, valor",
    }
)
DAY_FIRST = lookup(
    {
        True: "day first, dmy, dd/mm/yyyy, dd/mm/yy, day month year, hari dulu, tag zuerst, día primero",
        False: """month first, mdy, mm/dd/yyyy, mm/dd/yy, month day year, bulan dulu, monat zuerst,
            mes primero""",
    }
)
DECIMAL_COMMA = lookup({True: "comma, koma, komma, coma", False: "point, dot, period, titik, punkt, punto"})
ONE_IS_HIGHEST = lookup({True: "1 is highest, 1 is the highest", False: "1 is lowest, 1 is the lowest"})
OBJECTIVES = lookup(
    {
        Objective.TARDINESS: """weighted tardiness, total weighted tardiness, tardiness,
            keterlambatan berbobot, gewichtete verspätung, tardanza ponderada, retraso ponderado""",
        Objective.COMPLETION: """weighted completion time, total weighted completion time,
            weighted completion, completion time, waktu penyelesaian berbobot,
            gewichtete fertigstellungszeit, tiempo de finalización ponderado""",
    }
)
