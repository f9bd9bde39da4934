// Mouse, keyboard and clipboard, as in a spreadsheet. One text box lies over the cursor and always has the
// focus, so typing starts an edit and a redraw from the server never disturbs one.

const MOVES = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1], PageUp: [-15, 0], PageDown: [15, 0] };
const SEARCH_FROM_ROWS = 16;
const isSearched = (kind, key) => kind === "text" || kind === "options" || (kind === "fixed" && key !== "Step");

class Table {
  constructor(root) {
    this.root = root;
    this.view = new View(root);
    const { frame, scroller, entry, find } = this.view;
    // Streamlit would take single keys as its own shortcuts.
    for (const type of ["keydown", "keyup"]) root.addEventListener(type, (event) => event.stopPropagation());
    scroller.onscroll = () => this.scrolled();
    scroller.onmousedown = (event) => this.pressed(event);
    scroller.onmouseover = (event) => this.dragged(event);
    scroller.onclick = (event) => this.clicked(event);
    scroller.ondblclick = (event) => event.target.matches(".body .cell, .body .text") && this.startEditing();
    entry.onkeydown = (event) => this.key(event);
    entry.oninput = () => this.editing || this.startEditing(entry.value);
    entry.onblur = () => document.hasFocus() && this.finishEditing();
    entry.onfocus = () => this.cursor || this.moveTo({ place: 0, column: 0 });
    entry.onpaste = (event) => this.paste(event);
    entry.oncopy = (event) => this.copy(event);
    find.oninput = this.view.group.onchange = () => this.filtered();
    root.querySelector(".all-machines").onclick = ({ target }) => this.view.openMenu(target, machinesMenu(this, target));
    root.querySelector(".add-row").onclick = () => this.addRow();
    root.querySelector(".next-flag").onclick = () => this.nextFlag();
    root.querySelector(".add-machine").onclick = ({ target }) =>
      this.view.openMenu(target, [machineNameForm(this, "Add", "", { action: "add_machine" })]);
    new ResizeObserver(() => this.view.drawSelection(this.cursor, this.range)).observe(frame);
  }

  update(data) {
    this.model = new Model(data);
    this.root.querySelector(".add-row").textContent = `+ Add ${data.noun}`;
    this.root.querySelector(".add-machine").hidden = data.table !== "jobs";
    this.root.querySelector(".all-machines").hidden = !this.model.isList;
    this.offerGroups(Object.keys(data.groups));
    this.view.scroller.ariaLabel = data.title;
    this.view.find.placeholder = `Find ${/^[aeiou]/.test(data.noun) ? "an" : "a"} ${data.noun}`;
    this.draw();
  }

  offerGroups(names) {
    const { group } = this.view;
    group.hidden = names.length < 2;
    if (JSON.stringify(names) === this.groupNames) return;
    this.groupNames = JSON.stringify(names);
    const chosen = group.value;
    group.replaceChildren(new Option("All groups", ""), ...names.map((name) => new Option(name, name)));
    group.value = names.includes(chosen) ? chosen : "";
  }

  draw() {
    const { model, view } = this;
    const wanted = view.find.value.trim().toLowerCase();
    const matches = ({ cells }) =>
      model.columns.some(({ kind, key }, at) => isSearched(kind, key) && cells[at].toLowerCase().includes(wanted));
    const members = view.group.value && model.data.groups[view.group.value];
    const inGroup = ({ options }) => !members || options.some(({ machine }) => members.includes(machine));
    this.shown = [...model.rows.keys()].filter((row) => inGroup(model.rows[row]) && (!wanted || matches(model.rows[row])));
    if (this.cursor) [this.cursor, this.anchor] = [this.clamp(this.cursor), this.clamp(this.anchor)];
    view.find.hidden = model.rows.length < SEARCH_FROM_ROWS && !wanted;
    view.frame.hidden = model.rows.length === 0;
    view.layOut(model, this.shown);
    view.drawRows(model, this.shown);
    view.drawSelection(this.cursor, this.range);
    const { length } = this.flagged;
    const textContent = `${length} ${length === 1 ? "row needs" : "rows need"} attention`;
    Object.assign(this.root.querySelector(".next-flag"), { hidden: !length, textContent });
    const saving = outbox.edits.some(({ table }) => table === model.data.table);
    view.frame.ariaBusy = String(saving);
    this.say(saving ? "Saving…" : wanted || members ? `${this.shown.length} of ${model.rows.length} rows` : "");
  }

  say(text) {
    this.view.status.textContent = this.question ?? text;
    this.view.status.classList.toggle("question", Boolean(this.question));
  }

  send(edits) {
    this.model.postAll(edits);
    if (edits.length) outbox.deliver();
    this.draw();
  }

  filtered() {
    this.cursor = this.anchor = null;
    this.view.scroller.scrollTop = 0;
    this.draw();
  }

  scrolled() {
    if (this.view.drawnAt !== this.view.scroller.scrollTop) this.view.drawRows(this.model, this.shown);
    this.view.drawSelection(this.cursor, this.range);
  }

  clamp({ place, column }) {
    const within = (value, count) => Math.max(0, Math.min(value, count - 1));
    if (!this.shown.length) return null;
    return { place: within(place, this.shown.length), column: within(column, this.model.columns.length) };
  }

  get range() {
    const { cursor, anchor } = this;
    if (!cursor) return null;
    const [top, bottom] = [cursor.place, anchor.place].sort((a, b) => a - b);
    const [left, right] = [cursor.column, anchor.column].sort((a, b) => a - b);
    return { top, bottom, left, right };
  }

  // Every selected cell, as a list of rows.
  get selection() {
    const { top, bottom, left, right } = this.range;
    return this.shown.slice(top, bottom + 1).map((row) =>
      this.model.columns
        .slice(left, right + 1)
        .map((column, offset) => ({ row, column, value: this.model.rows[row].cells[left + offset] })),
    );
  }

  moveTo(position, extend = false) {
    this.finishEditing();
    this.cursor = this.clamp(position);
    if (!this.cursor) return;
    if (!extend || !this.anchor) this.anchor = this.cursor;
    this.view.reveal(this.cursor);
    this.scrolled();
    this.view.entry.focus({ preventScroll: true });
  }

  positionOf(event) {
    const data = event.target.closest(".body .cell")?.dataset;
    return data && { place: Number(data.place), column: Number(data.column) };
  }

  // Ticks act on the press: a redraw between press and release would swallow a click.
  pressed(event) {
    const position = this.positionOf(event);
    if (!position || event.button !== 0) return;
    event.preventDefault();
    if (event.target.matches("button")) return this.finishEditing();
    this.moveTo(position, event.shiftKey);
    if (event.target.matches(".tick")) this.toggle();
    else if (event.target.matches(".chip")) this.tickOption(position.place, Number(event.target.dataset.machine));
    else this.dragging = true;
  }

  tickOption(place, machine) {
    const row = this.shown[place];
    const { on } = this.model.rows[row].options.find((option) => option.machine === machine);
    this.send([{ action: "tick", row, column: `machine:${machine}`, on: !on }]);
  }

  dragged(event) {
    this.dragging &&= event.buttons === 1;
    const position = this.positionOf(event);
    if (this.dragging && position) this.moveTo(position, true);
  }

  clicked(event) {
    this.dragging = false;
    const { target } = event;
    const heading = target.closest(".head .machine");
    if (heading) this.view.openMenu(heading, machineMenu(this, this.model.columns[heading.dataset.column]));
    else if (target.matches(".more")) this.view.openMenu(target, rowMenu(this, this.positionOf(event).place));
    else if (target.matches(".pick")) this.view.openMenu(target.parentNode, choiceMenu(this, this.positionOf(event)));
  }

  get flagged() {
    const isFlagged = ({ faults, doubts }) => doubts || Object.keys(faults).length;
    return [...this.shown.keys()].filter((place) => isFlagged(this.model.rows[this.shown[place]]));
  }

  nextFlag() {
    const { flagged } = this;
    this.moveTo({ place: flagged.find((place) => place > (this.cursor?.place ?? -1)) ?? flagged[0], column: 0 });
  }

  toggle() {
    const cells = this.selection.flat().filter(({ column }) => column.kind === "machine");
    if (cells.length === 1 && cells[0].value === "") {
      const job = this.model.rows[cells[0].row].cells[0];
      this.question = `How long does job ${job} take on ${headingOf(cells[0].column)}? Type the time, then press Enter.`;
      return this.startEditing();
    }
    const on = !cells.some(({ value }) => isTicked(value));
    const timed = cells.filter(({ value }) => value !== "");
    this.send(timed.map(({ row, column }) => ({ action: "tick", row, column: column.key, on })));
  }

  startEditing(typed) {
    const { entry } = this.view;
    if (!this.cursor) return this.stopEditing();
    this.anchor = this.cursor;
    const [[cell]] = this.selection;
    if (cell.column.kind === "fixed") return this.stopEditing();
    this.editing = { ...cell, typed: typed !== undefined, epoch: this.model.data.epoch, name: this.model.nameOf(cell) };
    entry.placeholder = cell.column.kind === "machine" ? "Time?" : "";
    entry.ariaLabel = cell.column.label;
    entry.classList.add("open");
    if (typed === undefined) {
      entry.value = textOf(cell.value);
      entry.select();
    }
    this.view.reveal(this.cursor);
    this.scrolled();
    this.say(cell.column.hint ?? "");
  }

  stopEditing() {
    this.editing = this.question = null;
    this.view.entry.value = "";
    this.view.entry.classList.remove("open");
    this.say("");
  }

  finishEditing() {
    if (!this.editing) return;
    const { row, column, value, typed, epoch, name } = this.editing;
    const text = this.view.entry.value.trim();
    this.stopEditing();
    if (!typed && text === textOf(value)) return;
    const edit = { action: "set", row, column: column.key, text };
    const { data } = this.model;
    if (epoch === data.epoch || name === this.model.nameOf({ row, column })) return this.send([edit]);
    // The cell has become another's while it was open. The server refuses the edit, and says so.
    postEdit({ ...data, epoch: `${sessionOf(data.epoch)}-replaced` }, edit);
    outbox.deliver();
    this.draw();
  }

  addRow() {
    this.view.find.value = this.view.group.value = "";
    this.send([{ action: "add_row" }]);
    this.moveTo({ place: this.shown.length - 1, column: 0 });
  }

  key(event) {
    if (!this.cursor || event.isComposing) return;
    const { key, shiftKey } = event;
    const command = event.ctrlKey || event.metaKey;
    const { place, column } = this.cursor;
    const back = shiftKey ? -1 : 1;
    if (key === "Escape") this.stopEditing();
    else if (key === "Enter") this.moveTo({ place: place + back, column });
    else if (key === "Tab" && this.model.columns[column + back]) this.moveTo({ place, column: column + back });
    else if (key in MOVES && (!this.editing || this.editing.typed)) {
      const [down, right] = MOVES[key].map((move) => move * (command ? 1e6 : 1));
      this.moveTo({ place: place + down, column: column + right }, shiftKey);
    } else if (this.editing) return;
    else if (key === "F2") this.startEditing();
    else if (key === " " && this.model.columns[column].kind === "options") this.view.openMenu(this.view.entry, choiceMenu(this, this.cursor));
    else if (key === " ") this.toggle();
    else if (key === "Delete" || key === "Backspace") this.fill("");
    else if (command && key === "z") this.send([{ action: "undo" }]);
    else if (key === "ContextMenu" || (shiftKey && key === "F10")) {
      const here = this.model.columns[column];
      const items = here.kind === "machine" ? machineMenu(this, here) : rowMenu(this, place);
      this.view.openMenu(this.view.entry, items);
    } else return;
    event.preventDefault();
  }

  fill(text) {
    const cells = this.selection.flat().filter(({ column }) => column.kind !== "fixed");
    this.send(cells.map(({ row, column }) => ({ action: "set", row, column: column.key, text })));
  }

  copy(event) {
    if (this.editing || !this.cursor) return;
    event.preventDefault();
    const copied = ({ column, value }) => (column.kind === "machine" && !isTicked(value) ? "-" : value);
    event.clipboardData.setData("text/plain", this.selection.map((row) => row.map(copied).join("\t")).join("\n"));
  }

  paste(event) {
    const block = parseClipboard(event.clipboardData.getData("text/plain"));
    const single = block.length === 1 && block[0].length === 1;
    if (!this.cursor || (this.editing && single)) return;
    event.preventDefault();
    this.stopEditing();
    if (single) return this.fill(block[0][0]);
    const { top, left } = this.range;
    const { rows, targets, refusal } = placeBlock(block, this.model.columns, left);
    if (refusal) {
      this.question = `Nothing was pasted: ${refusal}`;
      this.say("");
      this.question = null;
      return;
    }
    const edits = [];
    let next = this.model.rows.length;
    rows.forEach((texts, offset) => {
      let row = this.shown[top + offset];
      if (row === undefined) {
        row = next++;
        edits.push({ action: "add_row" });
      }
      texts.forEach((text, at) => {
        if (targets[at] && targets[at].kind !== "fixed") edits.push({ action: "set", row, column: targets[at].key, text });
      });
    });
    this.send(edits);
  }
}

export default function ({ data, parentElement }) {
  const root = parentElement.querySelector(".table");
  (root.table ??= new Table(root)).update(data);
  // Streamlit also calls this when two updates come close together, in the middle of a number being typed.
  return () => root.isConnected || root.table.finishEditing();
}
