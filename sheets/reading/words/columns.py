"""Headings of the job table."""

from sheets.reading.outcome import Role
from sheets.reading.words import lookup, spellings, vocabulary

# Where two columns could take one role, the spelling listed first wins and the other is carried through.
_ROLES = {
    Role.JOB: """job, jobs, job name, job id, job no, job nr, job number, job code, job ref, pekerjaan,
        nama pekerjaan, no pekerjaan, kode pekerjaan, auftrag, aufträge, auftragsnummer, auftragsnr,
        fertigungsauftrag, trabajo, trabajos, nombre del trabajo, work order, work order no,
        work order number, production order, shop order, orden de trabajo, orden de producción,
        orden de fabricación, order, orders, order no, order nr, order number, order id, order name, wo,
        wo no, mo, pesanan, no pesanan, nomor pesanan, no order, spk, no spk, orden, pedido, n pedido,
        número de pedido, task, tasks, task name, task id, tugas, aufgabe, tarea, tareas, name, nama,
        nombre, bezeichnung, part, part name, part no, part number, item, product, produk, artikel, teil,
        produkt, pieza, producto, artículo, lot, batch, lote, project, proyek, projekt, proyecto, id, no,
        nr, number, nomor, nummer, número, ref, code, kode, código, j""",
    Role.DUE: """due date, due dates, due, date due, due by, due on, due at, due day, due in, deadline,
        batas waktu, tenggat, tenggat waktu, jatuh tempo, tanggal jatuh tempo, tgl jatuh tempo,
        fälligkeit, faelligkeit, fälligkeitsdatum, fälligkeitstermin, fällig, faellig, fällig am, fällig bis,
        fecha límite, fecha de vencimiento, fecha vencimiento, vencimiento,
        delivery date, liefertermin, lieferdatum, fecha de entrega, fecha entrega, tanggal kirim, tgl kirim,
        tanggal pengiriman, promised date, promise date, promised, required date, date required, required by,
        need by, need by date, need date, needed by, ship date, ship by, finish by, complete by, target date,
        due time, termin, endtermin, solltermin, frist, plazo, plazo de entrega, entrega, delivery, dd, dj""",
    Role.WEIGHT: """weight, weights, job weight, weighting, tardiness weight, lateness weight,
        priority weight, penalty weight, bobot, bobot pekerjaan, bobot keterlambatan, gewichtung,
        gewichtungsfaktor, ponderación, gewicht, peso, penalty, late penalty, lateness penalty,
        tardiness penalty, tardiness cost, lateness cost, late cost, cost of delay, delay cost, late fee,
        denda, penalti, strafe, strafkosten, verzugskosten, penalización, wt, wj""",
    Role.PRIORITY: """priority, prio, job priority, priority level, prioritas, priorität, prioritaet,
        prioridad, importance, urgency, rank, kepentingan, dringlichkeit, wichtigkeit, importancia,
        urgencia""",
    Role.HORIZON: """time horizon, horizon, planning horizon, horizon waktu, horison waktu,
        horizon perencanaan, zeithorizont, planungshorizont, horizont, horizonte, horizonte temporal,
        horizonte de tiempo, horizonte de planificación""",
    Role.RELEASE: """release, release date, release time, released, earliest start, earliest start date,
        not before, ready, ready date, ready time, available, available from, arrival, arrival date,
        arrival time, material ready, rilis, tanggal rilis, waktu rilis, waktu siap, mulai paling awal,
        waktu kedatangan, freigabe, freigabedatum, freigabetermin, frühester start, frühester beginn,
        verfügbar ab, liberación, fecha de liberación, lanzamiento, fecha de lanzamiento,
        inicio más temprano, disponible desde, rj""",
    Role.STEP: """step, steps, step no, step number, langkah, tahap, schritt, arbeitsschritt, paso, etapa,
        operation no, operation number, op no, op seq, operation, op, stage, operasi, arbeitsgang, vorgang,
        operación, sequence, seq, urutan, secuencia""",
    Role.FAMILY: """family, setup family, product family, job family, part family, setup group,
        changeover group, keluarga, famili, familie, produktfamilie, rüstfamilie, rüstgruppe, familia""",
    Role.NEEDS: """needs, need, requires, resources needed, required resources, kebutuhan, butuh, bedarf,
        benötigt, necesita, necesidades, requiere""",
    Role.DURATION: """duration, processing time, processing times, process time, proc time, operation time,
        operation times, run time, machine time, machining time, production time, work time, job time,
        durasi, waktu proses, waktu operasi, waktu pengerjaan, lama proses, dauer, bearbeitungszeit,
        bearbeitungszeiten, bearbeitungsdauer, laufzeit, fertigungszeit, duración, tiempo de proceso,
        tiempo de procesamiento, tiempo de operación, time, times, waktu, zeit, tiempo, pj""",
    Role.MACHINES: """machines, machine, eligible machines, eligible machine, allowed machines,
        possible machines, alternative machines, machine list, machine name, machine id, machine no,
        can run on, runs on, eligible, mesin, daftar mesin, nama mesin, maschinen, maschine,
        mögliche maschinen, máquinas, máquina, máquinas elegibles, work center, work centre, work centers,
        work centres, workstation, arbeitsplatz, centro de trabajo, resource, resources, sumber daya,
        ressource, ressourcen, recurso, recursos, equipment, station, line, anlage""",
    Role.PINNED_MACHINE: """pinned machine, pin machine, fixed machine, locked machine, mesin tetap,
        feste maschine, fixierte maschine, máquina fija, máquina fijada""",
    Role.PINNED_START: """pinned start, pin start, fixed start, locked start, mulai tetap, fester start,
        fixierter start, inicio fijo, inicio fijado""",
}
ROLES = lookup(_ROLES)
RANKS = {word: rank for listing in _ROLES.values() for rank, word in enumerate(spellings(listing))}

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
    predecessor, predecessors, depends, level, temperature, speed, distance, jumlah, kuantitas, banyak,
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
