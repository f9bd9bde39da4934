"""The optional sheets, their columns, and the settings."""

from sheets.reading.words import lookup
from sheets.rule_sheets import RULE_SHEETS
from solver.problem import Objective

SHEETS = lookup(
    {"Settings": "settings, setting, options, parameters, pengaturan, einstellungen, ajustes, configuración"}
    | {"Routings": "routings, routing, routes, route, process plans, arbeitspläne, arbeitsplan, rutas"}
    | {name: sheet.spellings for name, sheet in RULE_SHEETS.items()}
)
COLUMNS = {
    name: lookup({column.heading: column.spellings for column in sheet.columns})
    for name, sheet in RULE_SHEETS.items()
}
REQUIRED_COLUMNS = {
    name: tuple(column.heading for column in sheet.columns if column.required)
    for name, sheet in RULE_SHEETS.items()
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
        "Time columns": "time columns",
        "Rows of a job": "rows of a job",
        "Undated jobs": "undated jobs",
        "Number of machines": "number of machines, jumlah mesin, anzahl maschinen, número de máquinas",
        "Unlisted jobs": "unlisted jobs",
        "Rows with no time": "rows with no time",
        "Rows with no job": "rows with no job",
        "Clock times": "clock times",
        "Serial numbers": "serial numbers",
        "Long decimals": "long decimals",
        "Hidden rows": "hidden rows",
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
