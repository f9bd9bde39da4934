// The table as the planner should see it: the server's rows with the edits still on their way laid over them.
// A machine's cell is "" (no time), "3" (ticked) or ["3"] (unticked, time remembered).

const DASH = /^[-–—]$/;
const textOf = (cell) => (Array.isArray(cell) ? cell[0] : cell);
const isTicked = (cell) => typeof cell === "string" && cell !== "";
const withTick = (cell, on) => (textOf(cell) === "" ? "" : on ? textOf(cell) : [textOf(cell)]);

class Model {
  constructor(data) {
    this.data = data;
    this.columns = data.columns.map((column) => ({ ...column }));
    this.rows = data.rows.map((cells, row) => ({
      cells: [...cells],
      faults: {},
      options: (data.options[row] ?? []).map(([machine, time, on]) => ({ machine, time, on })),
    }));
    this.isList = this.columns.some(({ kind }) => kind === "options");
    for (const row of data.continued) this.rows[row].continued = true;
    for (const [row, key, message] of data.faults) this.rows[row].faults[key] ??= message;
    for (const [row, key, message] of data.doubts) (this.rows[row].doubts ??= {})[key] ??= message;
    for (const edit of editsOnTheirWay(data)) this.show(edit);
  }

  get machines() {
    return this.columns.filter((column) => column.kind === "machine");
  }

  // Tells a cell from the one that takes its place when rows or columns are replaced.
  nameOf({ row, column }) {
    return JSON.stringify([this.rows[row]?.cells[0], this.columns.find(({ key }) => key === column.key)?.label]);
  }

  // The first and the last row of the job that this row belongs to.
  jobAround(row) {
    let [first, last] = [row, row];
    while (this.rows[first].continued) first--;
    while (this.rows[last + 1]?.continued) last++;
    return [first, last];
  }

  // A product gives a job as many rows as it has steps. So these edits go last, and from the bottom up.
  postAll(edits) {
    const isProduct = ({ action, column }) => action === "set" && column === "Product";
    for (const edit of edits) if (!isProduct(edit)) this.post(edit);
    const byJob = new Map(edits.filter(isProduct).map((edit) => [this.jobAround(edit.row)[0], edit]));
    for (const [row, edit] of [...byJob].sort(([a], [b]) => b - a)) this.post({ ...edit, row });
  }

  // Later edits go by position, so the job must have its new number of rows at once.
  showProduct(row, at, text) {
    const lengths = this.data.route_lengths;
    const route = lengths.find(([name]) => name === text) ?? lengths.find(([name]) => folded(name) === folded(text));
    const [first, last] = this.jobAround(row);
    if (!text) for (const each of this.rows.slice(first, last + 1)) each.cells[at] = "";
    if (!route || route[0] === this.rows[first].cells[at]) return;
    const cells = this.rows[first].cells.map((cell, place) => (this.columns[place].whole ? cell : "")).with(at, route[0]);
    const step = (_, offset) => ({ cells: [...cells], faults: {}, options: [], continued: offset > 0, unsaved: new Set(["Product"]) });
    this.rows.splice(first, last - first + 1, ...Array.from({ length: route[1] }, step));
  }

  post(edit) {
    postEdit(this.data, edit);
    this.show(edit);
  }

  // In a list of steps a machine has no column, so only its ticks are shown ahead of the server.
  showOption({ action, row, column, on }) {
    const rows = action === "tick_machine" ? this.rows : action === "tick" && this.rows[row] ? [this.rows[row]] : [];
    for (const each of rows) {
      const option = each.options.find(({ machine }) => column === `machine:${machine}`);
      if (option) option.on = on;
    }
    if (action === "tick" && this.rows[row]) (this.rows[row].unsaved ??= new Set()).add("Machines");
  }

  show({ action, row, column, text, on }) {
    const at = this.columns.findIndex(({ key }) => key === column);
    const cells = this.rows[row]?.cells;
    const blankRow = () => ({ cells: this.columns.map(() => ""), faults: {}, options: [] });
    if (this.isList && column?.startsWith("machine:")) return this.showOption({ action, row, column, on });
    if (cells && action === "set" && column === "Product") return this.showProduct(row, at, text);
    if (cells && at >= 0 && (action === "set" || action === "tick")) (this.rows[row].unsaved ??= new Set()).add(column);
    if (action === "set" && cells && at >= 0) {
      const unticks = this.columns[at].kind === "machine" && DASH.test(text);
      cells[at] = unticks ? withTick(cells[at], false) : text;
    } else if (action === "tick" && cells && at >= 0) {
      cells[at] = withTick(cells[at], on);
    } else if (action === "add_row") {
      this.rows.push(blankRow());
    } else if (action === "add_step" || action === "add_beside") {
      this.rows.splice(row + 1, 0, { ...blankRow(), continued: true });
    } else if (action === "remove_row") {
      this.rows.splice(row, 1);
    } else if (action === "tick_machine") {
      for (const each of this.rows) each.cells[at] = withTick(each.cells[at], on);
    } else if (action === "rename_machine") {
      this.columns[at].label = text;
    } else if (action === "add_machine" && !this.isList) {
      const last = this.columns.findLastIndex(({ kind }) => kind === "machine");
      const place = last >= 0 ? last + 1 : this.columns.length;
      this.columns.splice(place, 0, { key: `machine:${this.machines.length}`, label: text, kind: "machine" });
      for (const each of this.rows) each.cells.splice(place, 0, "");
    } else if (action === "remove_machine") {
      this.columns.splice(at, 1);
      for (const each of this.rows) each.cells.splice(at, 1);
      this.machines.forEach((machine, index) => (machine.key = `machine:${index}`));
    }
  }
}

// Excel's clipboard: tabs between cells, and quotes around a cell that holds a tab or a line break.
function parseClipboard(text) {
  const cell = /(?:"((?:[^"]|"")*[\t\n](?:[^"]|"")*)"|([^\t\n]*))(\t|\n|$)/y;
  const source = text.replace(/\r\n?/g, "\n").replace(/\n$/, "");
  const rows = [[]];
  for (;;) {
    const [, quoted, bare, ending] = cell.exec(source);
    rows.at(-1).push((quoted?.replaceAll('""', '"') ?? bare).trim());
    if (ending === "") return rows;
    if (ending === "\n") rows.push([]);
  }
}
