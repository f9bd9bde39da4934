"""Headings of the job table: those that job_columns.py declares, and what tells machines from the rest."""

from sheets.job_columns import JOB_COLUMNS, Role
from sheets.reading.words import lookup, spellings, vocabulary

# Part and Item name the job where nothing else does, so only routings make them the Product.
_BY_NAME = [column for column in JOB_COLUMNS if column.role is not Role.PRODUCT]
ROLES = lookup({column.role: column.spellings for column in _BY_NAME})
RANKS = {word: rank for column in _BY_NAME for rank, word in enumerate(spellings(column.spellings))}
PRODUCTS = spellings(next(column.spellings for column in JOB_COLUMNS if column.role is Role.PRODUCT))
LATER_ROLES = {column.role: column.since for column in JOB_COLUMNS if column.since > 1}

# These say nothing of what a time or a quantity is for.
QUALIFIERS = vocabulary("est, estimated, std, standard, planned, plan, budgeted, soll")
# With a time unit, as in 'Run hrs'.
TIMED_ROLES = lookup(
    {
        Role.DURATION: "run, prod, production, work, process, processing, operation, op, machining, "
        "remaining",
        Role.PER_PIECE: "cycle",
        Role.WAIT: "lead, outside, vendor lead, supplier lead, subcontract, waiting",
    }
)
# A customer's lead time is no wait; a step's is.
LOOSE_WAITS = vocabulary("lead, lead time")
PIECES = (
    "pcs?|pces?|pieces?|parts?|units?|items?|ea|each|stk|stück|stueck|piezas?|uds?|unidad(?:es)?|buah|"
    "kg|tons?|tonnes?|lbs?|litres?|liters?|met(?:er|re)s?|sheets?|bottles?|cases?|box(?:es)?"
)
MONEY = vocabulary("eur, euro, usd, gbp, idr, rp, chf, cost, costs, price, dollars, points")
WHOLES = vocabulary(
    "job, order, lot, batch, op, operation, step, run, shift, setup, month, year, auftrag, los"
)
CYCLES = vocabulary("cycle, cycle time, zykluszeit, waktu siklus, tiempo de ciclo")
SPEEDS = vocabulary("speed, output, capacity, run, qty, quantity, leistung, velocidad, kecepatan")
HOURLY_RATES = vocabulary("pph, uph")
STILL_OPEN = vocabulary("remaining, rem, left, open, rest, balance")
SUMS = vocabulary("total, sum, overall, gesamt, gesamtzeit")

# Where a job has several rows, these name its steps, or the items of an order.
OPERATION_NAMES = vocabulary(
    """operation, op, opr, oper, operasi, arbeitsgang, vorgang, operación, stage, task, task name, task id,
    tugas, aufgabe, tarea"""
)
ORDER_LINES = spellings(
    """order line, line no, line number, line item, so line, line, pos, position, lot, lot no, batch,
    batch no, suffix, assembly"""
)
ITEMS = (
    *(word for word in PRODUCTS if not word.startswith("material")),
    *spellings("part description, item description"),
)
TOOLS = vocabulary("mould, moulds, mold, molds, tool, tooling, die, fixture, jig, werkzeug, molde, cetakan")
STAGES = vocabulary("stage, step, op, operation, phase, process, stufe, schritt, etapa, paso, tahap")

# A longer heading that holds one of these takes the role if no column is called by it outright.
ROLE_HINTS = lookup(
    {
        Role.DUE: "due, deadline, tenggat, liefertermin, fälligkeit, vencimiento",
        Role.JOB: "job, order, pekerjaan, auftrag, auftrags, trabajo, pedido, orden",
        Role.WEIGHT: "weight, penalty, bobot, gewichtung, ponderación",
        Role.PRIORITY: "priority, prioritas, priorität, prioridad",
        Role.RELEASE: "release, earliest, freigabe",
    }
)

HARMLESS_BESIDE_HINTS = vocabulary("date, no, nr, number, id, customer, start, weight")

# A heading with a word of each, such as 'Cost per day late', is the Weight.
LATENESS = vocabulary("late, lateness, tardiness, tardy, delay, terlambat, keterlambatan, verzug, retraso")
CHARGES = vocabulary("cost, costs, fee, fine, weight, biaya, kosten, coste, costo")

# Beside a grid of times, these say which machines may be used; Machine alone would be somebody's result.
ELIGIBILITY_LISTS = vocabulary(
    """eligible machines, eligible machine, eligible, allowed machines, possible machines, can run on,
    mögliche maschinen, máquinas elegibles"""
)

# Beside a column of dates, these hold the time of day.
DUE_TIMES = vocabulary("due time")

# These name the Step only where a job has several rows.
LOOSE_STEPS = vocabulary(
    "operation, op, stage, operasi, arbeitsgang, vorgang, operación, sequence, seq, urutan, secuencia"
)

# A heading that holds one of these words is not a machine, unless it holds a machine word as well.
NOT_MACHINES = vocabulary(
    """quantity, quantities, qty, qnty, amount, count, pieces, pcs, units, size, batch, lot, volume,
    demand, stock, price, cost, costs, value, revenue, sales, margin, profit, discount, tax, vat, rate,
    budget, fee, invoice, customer, client, account, supplier, vendor, contact, phone, zip, postcode,
    address, city, country, region, id, no, nr, num, number, code, ref, reference, sku, po, serial, index,
    row, pos, position, item, part, product, drawing, revision, rev, version, description, comment,
    comments, note, notes, remark, remarks, status, type, category, class, group, grade, material, colour,
    color, length, width, height, depth, thickness, diameter, area, mass, weight, gewicht, peso, kg,
    pallets, boxes, cartons, sheets, copies, pages, yield, scrap, percent, progress, total, sum, average,
    avg, mean, minimum, maximum, min, max, fastest, shortest, slack, lateness, tardiness, late, delay,
    start, end, finish, completion, done, actual, date, year, month, week, day, age, created, ordered,
    setup, changeover, lead, cycle, operator, operators, workers, crew, people, shift, department, dept,
    owner, score, buffer, transport, transit, wait, waiting, queue, puffer, rush, urgent, flag, best,
    predecessor, predecessors, depends, level, temperature, speed, feed, distance, jumlah, kuantitas, banyak,
    harga, biaya, nilai, pelanggan, konsumen, pemasok, kode, nomor, keterangan, catatan, bahan, warna,
    ukuran, panjang, lebar, tinggi, tebal, berat, satuan, tanggal, tgl, mulai, selesai, minggu, menge,
    anzahl, stück, stk, stückzahl, losgröße, bestellmenge, auftragsmenge, preis, stückpreis, einzelpreis,
    kosten, wert, auftragswert, umsatz, betrag, kunde, kundennummer, kundennr, lieferant, nummer,
    artikelnummer, artikelnr, teilenummer, zeichnung, bemerkung, kommentar, notiz, beschreibung,
    werkstoff, farbe, länge, breite, höhe, dicke, durchmesser, summe, gesamt, datum, kw, woche, beginn,
    ende, rüstzeit, kostenstelle, plz, cantidad, cant, piezas, unidades, precio, coste, costo, valor,
    importe, cliente, proveedor, código, número, referencia, descripción, comentario, notas,
    observaciones, estado, tipo, tamaño, largo, ancho, alto, espesor, suma, fecha, semana, inicio, fin,
    preparación"""
)

# Columns that a planner might expect to count, and that are only carried through.
UNUSED_IN_PLANNING = vocabulary(
    """setup, changeover, cycle, start, predecessor, predecessors, after, depends, alternative, alt,
    pinned, priority, finish, rüstzeit, vorgänger, beginn, preparación, inicio, mulai"""
)

MACHINE_WORDS = vocabulary(
    """machine, mach, mc, line, cell, station, bench, booth, centre, center, cnc, vmc, hmc, edm, saw,
    bandsaw, mill, milling, lathe, turning, drill, drilling, press, brake, laser, plasma, waterjet, punch,
    shear, router, grinder, grinding, welder, welding, weld, robot, oven, furnace, kiln, printer, cutter,
    cutting, mixer, extruder, loom, washer, dryer, packer, filler, paint, painting, assembly, haas, mazak,
    okuma, dmg, trumpf, amada, fanuc, mesin, bubut, frais, bor, gerinda, gergaji, las, maschine, anlage,
    linie, säge, fräse, drehbank, drehmaschine, fräsmaschine, bohrmaschine, presse, ofen, máquina, línea,
    torno, fresa, fresadora, sierra, taladro, prensa, horno"""
)

# Beside a machine word, these make the column a fact about machines and not a machine.
ABOUT_MACHINES = vocabulary(
    "cost, price, rate, setup, total, type, group, qty, quantity, count, code, note, notes, order"
)
NUMBERING = vocabulary("no, nr, number, id")

# A heading over several columns that holds one of these makes them machines.
TIME_GROUPS = vocabulary(
    """time, times, duration, durations, machine, machines, resource, resources, waktu, durasi, mesin,
    zeit, zeiten, dauer, bearbeitungszeit, bearbeitungszeiten, maschine, maschinen, tiempo, tiempos,
    duración, máquina, máquinas"""
)
CARRIED_GROUPS = vocabulary("other columns")

# In brackets, these say that a column holds no times.
MASSES = vocabulary("kg, g, t, to, ton, tons, tonnes, lb, lbs, oz, gram, grams, gross, net, brutto, netto")
MEASURES = MASSES | vocabulary(
    "pcs, pc, ea, stk, uds, mm, cm, m2, m3, ft, inch, ml, eur, usd, gbp, idr, rp, chf"
)

TOTALS = vocabulary(
    """total, totals, grand total, subtotal, sum, overall, average, mean, total load, total time,
    jumlah, jumlah total, rata-rata, summe, gesamt, gesamtsumme, zwischensumme, gesamtergebnis, insgesamt,
    ergebnis, durchschnitt, suma, totales, total general, promedio"""
)
# A row with numbers and no due date, set apart below the jobs, is a remark if its name holds one of these.
FOOTERS = TOTALS | vocabulary(
    """capacity, load, available, utilisation, utilization, count, min, max, minimum, maximum, note,
    notes, printed, prepared, page, jobs, rows, kapasitas, catatan, kapazität, auslastung, anzahl,
    hinweis, capacidad, carga, nota"""
)
