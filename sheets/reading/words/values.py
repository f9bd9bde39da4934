"""Words inside cells."""

from sheets.reading.words import lookup, vocabulary

SECONDS_IN = lookup(
    {
        1: "s, sec, secs, second, seconds, detik, dtk, sek, sekunde, sekunden, seg, segundo, segundos",
        60: "min, mins, minute, minutes, menit, mnt, minuten, minuto, minutos",
        3600: """h, hr, hrs, hour, hours, jam, std, stunde, stunden, hora, horas, h:mm, hh:mm, hh:mm:ss,
            h:mm:ss""",
        86400: "d, day, days, calendar days, hari, tag, tage, tagen, día, días",
        604800: "wk, wks, week, weeks, minggu, woche, wochen, semana, semanas",
    }
)
ODD_UNITS = vocabulary(
    """month, months, year, years, shift, shifts, working days, work days, business days, calendar week,
    cw, kw, bulan, hari kerja, monat, monate, schichten, arbeitstage, werktage, mes, meses, turnos,
    días hábiles"""
)
UNIT_NAMES = {1: "seconds", 60: "minutes", 3600: "hours", 86400: "days", 604800: "weeks"}

DASHES = "-‐‑‒–—―−_"
NOTHING = vocabulary("n/a, n.a., none, null, nil, k.a., entfällt, tidak ada, ninguno, no aplica, n/d")
NO = vocabulary("no, n, false, nein, falsch, tidak, salah, falso")
YES = vocabulary("yes, y, true, ok, ja, j, wahr, ya, benar, sí, verdadero")
NOT_ELIGIBLE = NOTHING | NO | vocabulary("x, xx, xxx, not eligible, ineligible, cannot, inf, tidak bisa")
CROSSES = frozenset("×✗✘✕❌∞/.")
TICKS = frozenset("xX✓✔☑✅•●")

PRIORITY_WEIGHTS = lookup(
    {
        5: """urgent, rush, critical, hot, top, highest, very high, asap, mendesak, darurat,
            sangat tinggi, dringend, eilig, kritisch, sehr hoch, urgente, crítica, crítico, muy alta""",
        3: "high, h, a, tinggi, hoch, alta, alto",
        2: "medium, med, mid, m, b, normal, standard, sedang, biasa, mittel, media, medio",
        1: "low, l, c, lowest, very low, rendah, niedrig, gering, baja, bajo",
    }
)

MONTHS = lookup(
    {
        1: "jan, january, januari, januar, jänner, ene, enero",
        2: "feb, february, februari, februar, febrero",
        3: "mar, march, maret, märz, maerz, mrz, marzo",
        4: "apr, april, abr, abril",
        5: "may, mei, mai, mayo",
        6: "jun, june, juni, junio",
        7: "jul, july, juli, julio",
        8: "aug, august, agu, agt, ags, agustus, ago, agosto",
        9: "sep, sept, september, septiembre, setiembre",
        10: "oct, october, okt, oktober, octubre",
        11: "nov, november, noviembre",
        12: "dec, december, des, desember, dez, dezember, dic, diciembre",
    }
)
WEEKDAYS = lookup(
    {
        0: "mon, monday, mo, senin, sen, montag, lunes, lun",
        1: "tue, tues, tuesday, tu, selasa, sel, dienstag, di, martes, mar",
        2: "wed, weds, wednesday, we, rabu, rab, mittwoch, mi, miércoles, mié",
        3: "thu, thur, thurs, thursday, th, kamis, kam, donnerstag, do, jueves, jue",
        4: "fri, friday, fr, jumat, jum, freitag, viernes, vie",
        5: "sat, saturday, sa, sabtu, sab, samstag, sábado",
        6: "sun, sunday, su, minggu, min, ahad, sonntag, so, domingo, dom",
    }
)
DAY_SETS: dict[str, tuple[int, ...]] = lookup(
    {
        (
            0,
            1,
            2,
            3,
            4,
            5,
            6,
        ): "all, daily, every day, all days, setiap hari, täglich, diario, todos los días",
        (0, 1, 2, 3, 4): "weekdays, weekday, workdays, hari kerja, wochentags, laborables, entre semana",
        (5, 6): "weekend, weekends, akhir pekan, wochenende, fin de semana",
    }
)
UP_TO = vocabulary("to, through, thru, until, till, sampai, hingga, bis, a, al, hasta")
AND = vocabulary("and, dan, und, y")
DATE_FILLERS = vocabulary("de, del, of, the, st, nd, rd, th, at, um, den, pukul, a, las")

ALL_MACHINES = vocabulary(
    "all, all machines, any, every, semua, semua mesin, alle, alle maschinen, todas, todos"
)
CLOSED = vocabulary(
    """closed, close, complete, completed, cancelled, canceled, cancel, done, finished, void, voided,
    deleted, shipped, delivered, invoiced, teco, clsd, technically complete, technically completed, ended,
    selesai, ditutup, batal, dibatalkan, erledigt, fertig, abgeschlossen, geschlossen, storniert, beendet,
    cerrado, cerrada, terminado, terminada, completado, completada, finalizado, finalizada, cancelado,
    cancelada, anulado, anulada"""
)
SURELY_CLOSED = vocabulary("closed, complete, completed, cancelled, canceled")  # whatever follows
FIRST_JOB = vocabulary("start, initial, mulai, awal, anfang, beginn, inicio")
