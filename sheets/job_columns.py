"""The columns of the Jobs sheet, apart from those of the machines."""

from dataclasses import dataclass
from enum import Enum
from typing import Any

from sheets.columns import Column, Kind
from shop.model import Basis, ShopJob, ShopStep


class Role(Enum):
    """What a column of the job table means."""

    JOB = "Job"
    MACHINE_TIME = "Time on this machine"
    DUE = "Due date"
    WEIGHT = "Weight"
    PRIORITY = "Priority"
    HORIZON = "Time horizon"
    RELEASE = "Release"
    STEP = "Step"
    FAMILY = "Family"
    NEEDS = "Needs"
    DURATION = "Duration"
    MACHINES = "Machines"
    PINNED_MACHINE = "Pinned machine"
    PINNED_START = "Pinned start"
    PROMISED = "Promise to keep"
    OPERATION = "Operation"
    PRODUCT = "Product"
    QUANTITY = "Quantity"
    DONE = "Quantity done"
    LEFT = "Quantity left"
    SETUP = "Setup"
    PER_PIECE = "Time per piece"
    RATE = "Rate"
    WAIT = "Wait"
    AFTER = "After"
    BEFORE = "Before"
    STATUS = "Status"
    UNTICKED = "Not eligible"
    UNIT = "Unit of the times"
    CARRIED = "Carried through"
    IGNORED = "Left out"


@dataclass(frozen=True, kw_only=True)
class JobColumn(Column):
    """A column of the Jobs sheet."""

    of_job: bool = False  # its field is ShopJob's, not ShopStep's
    basic: bool = False  # shown and written even where no job uses it

    @property
    def role(self) -> Role:
        return Role(self.heading)

    def value(self, job: ShopJob, step: ShopStep) -> Any:
        return getattr(job if self.of_job else step, self.field)


# Where two columns of a file could take one role, the spelling listed first wins.
JOB_COLUMNS = (
    JobColumn(
        heading=Role.JOB.value,
        kind=Kind.NAME,
        basic=True,
        meaning="One row for each job. Replace the examples with your own.",
        example="Shaft",
        spellings="""job, jobs, job name, job id, job no, job nr, job number, job code, job ref,
            pekerjaan, nama pekerjaan, no pekerjaan, kode pekerjaan, auftrag, aufträge, auftragsnummer,
            auftragsnr, fertigungsauftrag, trabajo, trabajos, nombre del trabajo, work order,
            work order no, work order number, production order, shop order, orden de trabajo,
            orden de producción, orden de fabricación, order, orders, order no, order nr, order number,
            order id, order name, prod order, prod order no, mfg order, manufacturing order, wo number,
            wo id, job num, order num, wo, wo no, mo, pesanan, no pesanan, nomor pesanan, no order, spk,
            no spk, orden, pedido, n pedido, número de pedido, task, tasks, task name, task id, tugas,
            aufgabe, tarea, tareas, name, nama, nombre, bezeichnung, part, part name, part no,
            part number, item, product, produk, artikel, teil, produkt, pieza, producto, artículo, lot,
            batch, lote, project, proyek, projekt, proyecto, id, no, nr, number, nomor, nummer, número,
            ref, code, kode, código, j""",
    ),
    JobColumn(
        heading=Role.DUE.value,
        kind=Kind.CLOSING,
        field="due",
        of_job=True,
        basic=True,
        meaning="A number in the time unit, or a date. A date alone means the end of that day.",
        example="12",
        spellings="""due date, due dates, due, date due, due by, due on, due at, due day, due in,
            deadline, batas waktu, tenggat, tenggat waktu, jatuh tempo, tanggal jatuh tempo,
            tgl jatuh tempo, fälligkeit, faelligkeit, fälligkeitsdatum, fälligkeitstermin, fällig,
            faellig, fällig am, fällig bis, fecha límite, fecha de vencimiento, fecha vencimiento,
            vencimiento, delivery date, liefertermin, lieferdatum, fecha de entrega, fecha entrega,
            tanggal kirim, tgl kirim, tanggal pengiriman, promised date, promise date, promised,
            required date, date required, required by, need by, need by date, need date, needed by,
            needed on, required on, req due date, requested date,
            ship date, ship by, finish by, complete by, target date, due time, termin, endtermin,
            solltermin, frist, plazo, plazo de entrega, entrega, delivery, dd, dj""",
    ),
    JobColumn(
        heading=Role.WEIGHT.value,
        kind=Kind.WEIGHT,
        field="weight",
        of_job=True,
        basic=True,
        meaning="What each unit of lateness costs: the higher, the more the job matters.",
        example="3",
        hint="What each unit of lateness costs",
        spellings="""weight, weights, job weight, weighting, tardiness weight, lateness weight,
            priority weight, penalty weight, bobot, bobot pekerjaan, bobot keterlambatan, gewichtung,
            gewichtungsfaktor, ponderación, gewicht, peso, penalty, late penalty, lateness penalty,
            tardiness penalty, tardiness cost, lateness cost, late cost, cost of delay, delay cost,
            late fee, denda, penalti, strafe, strafkosten, verzugskosten, penalización, wt, wj""",
    ),
    JobColumn(
        heading=Role.PRIORITY.value,
        kind=Kind.PRIORITY,
        spellings="""priority, prio, job priority, priority level, prioritas, priorität, prioritaet,
            prioridad, importance, urgency, rank, kepentingan, dringlichkeit, wichtigkeit, importancia,
            urgencia""",
    ),
    JobColumn(
        heading=Role.HORIZON.value,
        kind=Kind.CLOSING,
        spellings="""time horizon, horizon, planning horizon, horizon waktu, horison waktu,
            horizon perencanaan, zeithorizont, planungshorizont, horizont, horizonte,
            horizonte temporal, horizonte de tiempo, horizonte de planificación""",
    ),
    JobColumn(
        heading=Role.RELEASE.value,
        kind=Kind.OPENING,
        field="release",
        of_job=True,
        meaning="The earliest start. A date alone means the start of that day.",
        example="2027-03-02",
        hint="Earliest start.",
        spellings="""release, release date, release time, released, earliest start, earliest start date,
            not before, ready, ready date, ready time, available, available from, arrival, arrival date,
            arrival time, material ready, rilis, tanggal rilis, waktu rilis, waktu siap,
            mulai paling awal, waktu kedatangan, freigabe, freigabedatum, freigabetermin,
            frühester start, frühester beginn, verfügbar ab, liberación, fecha de liberación,
            lanzamiento, fecha de lanzamiento, inicio más temprano, disponible desde, rj""",
    ),
    JobColumn(
        heading=Role.STEP.value,
        kind=Kind.STEP_NUMBER,
        meaning="Rows with the same job name run in step order, each after the one before.",
        example="2",
        spellings="""step, steps, step no, step number, langkah, tahap, schritt, arbeitsschritt, paso,
            etapa, operation no, operation number, op no, op seq, opr, opr seq, oper, oper no, oper num,
            oper seq, operation seq, operation sequence, seq no, sequence no, operation, op, stage, operasi,
            arbeitsgang, vorgang, operación, sequence, seq, urutan, secuencia""",
    ),
    JobColumn(
        heading=Role.FAMILY.value,
        kind=Kind.FAMILY,
        field="family",
        of_job=True,
        meaning="The material, colour or tooling that Changeovers refers to.",
        example="Steel",
        hint="What changeovers refer to",
        spellings="""family, setup family, product family, job family, part family, setup group,
            changeover group, keluarga, famili, familie, produktfamilie, rüstfamilie, rüstgruppe,
            familia""",
    ),
    JobColumn(
        heading=Role.NEEDS.value,
        kind=Kind.NEEDS,
        field="needs",
        meaning="Resources held while the job works. Capacity says how many there are.",
        example="Operator: 2, Crane",
        hint="Resources used while it works, such as Operator: 2, Crane",
        spellings="""needs, need, requires, resources needed, required resources, kebutuhan, butuh,
            bedarf, benötigt, necesita, necesidades, requiere""",
    ),
    JobColumn(
        heading=Role.DURATION.value,
        kind=Kind.PROCESSING_TIME,
        field="duration",
        meaning="With a Machine column, the time there. Without a machine, the step holds only its Needs.",
        example="1.5",
        label="Time without a machine",
        hint="For a step that uses only its needs",
        spellings="""duration, processing time, processing times, process time, proc time,
            operation time, operation times, run time, machine time, machining time, production time,
            work time, job time, durasi, waktu proses, waktu operasi, waktu pengerjaan, lama proses,
            dauer, bearbeitungszeit, bearbeitungszeiten, bearbeitungsdauer, laufzeit, fertigungszeit,
            duración, tiempo de proceso, tiempo de procesamiento, tiempo de operación, time, times,
            waktu, zeit, tiempo, pj""",
    ),
    JobColumn(
        heading=Role.MACHINES.value,
        kind=Kind.MACHINE_LIST,
        spellings="""machines, machine, eligible machines, eligible machine, allowed machines,
            possible machines, alternative machines, machine list, machine name, machine id, machine no,
            can run on, runs on, eligible, mesin, daftar mesin, nama mesin, maschinen, maschine,
            mögliche maschinen, máquinas, máquina, máquinas elegibles, work center, work centre,
            work centers, work centres, workstation, work ctr, wc, machine group, resource group,
            resource id, arbeitsplatz, centro de trabajo, resource,
            resources, sumber daya, ressource, ressourcen, recurso, recursos, equipment, station, line,
            anlage""",
    ),
    JobColumn(
        heading=Role.PINNED_MACHINE.value,
        kind=Kind.MACHINE,
        field="pinned_machine",
        meaning="The machine that the job must run on.",
        example="Mill 1",
        hint="It must run here",
        spellings="""pinned machine, pin machine, fixed machine, locked machine, mesin tetap,
            feste maschine, fixierte maschine, máquina fija, máquina fijada""",
    ),
    JobColumn(
        heading=Role.PINNED_START.value,
        kind=Kind.OPENING,
        field="pinned_start",
        meaning="The moment at which it must start.",
        example="2027-03-02 08:00",
        hint="It must start then.",
        spellings="""pinned start, pin start, fixed start, locked start, mulai tetap, fester start,
            fixierter start, inicio fijo, inicio fijado""",
    ),
    JobColumn(
        heading=Role.PROMISED.value,
        kind=Kind.CLOSING,
        field="promised",
        of_job=True,
        since=3,
        meaning="The job must be finished by then, whatever that costs the others.",
        example="2027-03-05",
        hint="Every plan finishes the job by then, or says that it does not.",
        spellings="promise to keep",  # a plant's own Promised date is the Due date
    ),
    JobColumn(
        heading=Role.OPERATION.value,
        kind=Kind.TEXT,
        field="name",
        since=2,
        meaning="The step's name. Steps of one number with different names run side by side.",
        example="Turn shaft",
        hint="The step's name",
        spellings="""operation name, operation description, operation desc, op description, op desc, op name,
            step name, step description, task description, activity, process, process step,
            arbeitsgangbezeichnung, vorgangstext, nama operasi, actividad""",
    ),
    JobColumn(
        heading=Role.PRODUCT.value,
        kind=Kind.TEXT,
        since=2,
        meaning="A job with a product and no times takes that product's steps from Routings.",
        example="Pin",
        spellings="""product, product code, product no, product id, product number, product name, part,
            part no, part number, part num, part id, part name, item, item no, item number, item code,
            item id, article, article no, sku, material number, material no, material, produk, artikel,
            artikelnummer, artikelnr, teil, teilenummer, produkt, pieza, producto, artículo, routing""",
    ),
    JobColumn(
        heading=Role.QUANTITY.value,
        kind=Kind.QUANTITY,
        field="quantity",
        since=2,
        meaning="Pieces ordered. It counts only with a time per piece, a rate, or a quantity done or left.",
        example="40",
        hint="Pieces ordered",
        spellings="""quantity, qty, order quantity, order qty, ordered quantity, ordered qty,
            quantity ordered, qty ordered, job qty, job quantity, make qty, prod qty, production qty,
            production quantity, run qty, required qty, qty required, target qty, lot size, batch size,
            pieces, pcs, qnty, units, jumlah, kuantitas, menge, auftragsmenge, bestellmenge, stückzahl,
            losgröße, cantidad, piezas""",
    ),
    JobColumn(
        heading=Role.DONE.value,
        kind=Kind.QUANTITY,
        field="done",
        since=2,
        meaning="Only the rest is planned. A step with nothing left is left out.",
        example="10",
        spellings="""quantity done, qty done, done qty, quantity completed, qty completed, completed qty,
            completed quantity, qty complete, quantity complete, complete qty, qty made, qty produced,
            produced qty, quantity produced, good qty, qty good, confirmed qty, qty finished, finished qty,
            pieces done, gutmenge, fertigmenge, jumlah selesai, cantidad producida, done, completed,
            produced""",
    ),
    JobColumn(
        heading=Role.LEFT.value,
        kind=Kind.QUANTITY,
        field="left",
        since=2,
        meaning="The pieces still to make, in place of Quantity done.",
        example="30",
        spellings="""quantity left, qty left, left qty, quantity remaining, qty remaining, remaining qty,
            remaining quantity, open qty, open quantity, qty open, quantity open, balance qty,
            outstanding qty, qty outstanding, qty to go, pieces left, restmenge, offene menge, sisa,
            cantidad pendiente, remaining, balance""",
    ),
    JobColumn(
        heading=Role.SETUP.value,
        kind=Kind.WORK,
        since=2,
        meaning="Machine time before every run of the step. Changeovers come on top.",
        example="0.5",
        spellings="""setup, setup time, setup duration, setting time, make ready, make ready time, rüstzeit,
            waktu setup, preparación, tiempo de preparación""",
    ),
    JobColumn(
        heading=Role.PER_PIECE.value,
        kind=Kind.WORK,
        since=2,
        meaning="In place of Duration: the run is this times the quantity still to make.",
        example="0.05",
        spellings="""time per piece, piece time, unit time, unit run time, stückzeit, cycle time, zykluszeit,
            waktu siklus, tiempo de ciclo""",
    ),
    JobColumn(
        heading=Role.RATE.value,
        kind=Kind.WORK,
        since=2,
        meaning="In place of Duration: pieces in a unit of time. Head it like Rate (pcs/h).",
        example="20",
        spellings="rate, run rate, production rate, output rate, throughput, ausbringung",
    ),
    JobColumn(
        heading=Role.WAIT.value,
        kind=Kind.LENGTH,
        field="wait",
        since=2,
        meaning="Elapsed time after the step in which it holds nothing: drying, transport, outside work.",
        example="24",
        hint="Elapsed time after the step, nights and weekends included",
        spellings="""wait, wait time, waiting time, wait after, lag, lag time, wartezeit, liegezeit,
            waktu tunggu, espera, tiempo de espera, outside time, outside lead time, vendor lead time,
            supplier lead time, subcontract lead time, lead time""",
    ),
    JobColumn(
        heading=Role.AFTER.value,
        kind=Kind.JOB_LIST,
        field="after",
        since=2,
        meaning="Jobs that must finish before this step starts. A column Before says it from the other side.",
        example="Frame, Fork",
        hint="Jobs that must finish first",
        spellings="""after, after job, after jobs, predecessor, predecessors, predecessor job,
            predecessor jobs, depends on, waits for, preceded by, vorgänger, setelah, predecesor,
            predecesores, después de""",
    ),
    JobColumn(
        heading=Role.BEFORE.value,
        kind=Kind.JOB_LIST,
        since=2,
        spellings="before, before job, before jobs, successor, successors, nachfolger, sebelum, sucesor",
    ),
    JobColumn(
        heading=Role.STATUS.value,
        kind=Kind.TEXT,
        since=2,
        meaning="Rows that are closed, complete or cancelled are left out.",
        example="Closed",
        spellings="""status, state, job status, order status, wo status, work order status, op status,
            operation status, step status, line status, auftragsstatus, estado""",
    ),
    JobColumn(heading=Role.UNTICKED.value, kind=Kind.MACHINE_LIST, since=2, spellings="not eligible"),
    JobColumn(
        heading=Role.UNIT.value,
        kind=Kind.TEXT,
        since=2,
        spellings="unit of the times, time uom, uom, unit of measure, zeiteinheit, time unit, unit, einheit",
    ),
)

FIELD_COLUMNS = tuple(column for column in JOB_COLUMNS if column.field)
"""Those whose cells go straight into a field of the job or the step."""


RUNS = {Role.DURATION: Basis.WHOLE, Role.PER_PIECE: Basis.PER_PIECE, Role.RATE: Basis.RATE}
"""The columns that give a step's run figure."""


MANY = (Role.MACHINE_TIME, Role.STATUS, Role.CARRIED, Role.IGNORED)
"""The roles that any number of columns may have."""
OF_THE_JOB = (
    Role.JOB,
    Role.PRIORITY,
    Role.PRODUCT,
    Role.QUANTITY,
    Role.BEFORE,
    *(c.role for c in JOB_COLUMNS if c.of_job),
)
"""The columns that may stand on a job's first row alone."""


def roles_of(*kinds: Kind) -> tuple[Role, ...]:
    return tuple(column.role for column in JOB_COLUMNS if column.kind in kinds)
