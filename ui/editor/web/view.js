// Draws the rows in sight, and no others. Users' text is only ever written with textContent.

const ROW_HEIGHT = 34;
const SPARE_ROWS = 4;

// A bare number says little as a heading.
const headingOf = ({ kind, label }) => (kind === "machine" && /^\d+$/.test(label) ? `Machine ${label}` : label);

function element(tag, className, text) {
  const node = document.createElement(tag);
  node.className = className;
  if (text !== undefined) node.textContent = text;
  return node;
}

function tickBox(on, label) {
  const box = element("span", "tick");
  Object.assign(box, { role: "checkbox", ariaChecked: String(on), ariaLabel: label });
  return box;
}

function menuButton(label, kind = "more") {
  return Object.assign(element("button", kind, kind === "more" ? "⋮" : "▾"), { ariaLabel: label, tabIndex: -1 });
}

const optionText = (model, { machine, time }) => `${model.data.machines[machine]}${time ? ` · ${time}` : ""}`;

function stepName(model, cells) {
  const step = model.columns.findIndex(({ key }) => key === "Step");
  return step < 0 ? cells[0] : `${cells[0]} step ${cells[step]}`;
}

function chip(model, option, step) {
  const node = element("span", option.on ? "chip on" : "chip", optionText(model, option));
  const ariaLabel = `${step} on ${model.data.machines[option.machine]}`;
  Object.assign(node, { role: "checkbox", ariaChecked: String(option.on), ariaLabel });
  node.dataset.machine = option.machine;
  return node;
}

function optionsWidth(model, rows) {
  const width = ({ options }) => options.reduce((sum, option) => sum + optionText(model, option).length * 6.4 + 34, 70);
  return Math.round(Math.min(400, Math.max(140, ...rows.map(width))));
}

class View {
  constructor(root) {
    for (const part of ["frame", "scroller", "head", "body", "entry", "menu", "status", "find", "group", "tools"]) {
      this[part] = root.querySelector(`.${part}`);
    }
  }

  layOut(model, shown) {
    this.widths = model.columns.map((column, at) => {
      if (column.kind === "options") return optionsWidth(model, model.rows.slice(0, 300));
      const longest = model.rows.reduce((most, { cells }) => Math.max(most, textOf(cells[at]).length), 0);
      const extra = at === 0 ? 68 : column.kind === "machine" || column.choices ? 52 : 24;
      const heading = headingOf(column).length * 7.2 + (column.kind === "machine" ? 44 : 26);
      return Math.round(Math.min(280, Math.max(column.width ?? 76, heading, longest * (at === 0 ? 7.2 : 6.7) + extra)));
    });
    const template = this.widths.map((width) => `minmax(${width}px, ${width}fr)`).join(" ");
    this.frame.style.setProperty("--columns", template);
    this.frame.style.setProperty("--width", `${this.widths.reduce((sum, width) => sum + width, 0)}px`);
    this.body.style.height = `${shown.length * ROW_HEIGHT}px`;
    this.scroller.ariaRowCount = shown.length + 1;
    this.head.replaceChildren(...model.columns.map((column, at) => this.heading(model, column, at)));
  }

  heading(model, column, at) {
    const node = element("div", `cell ${column.kind}`);
    Object.assign(node, { role: "columnheader", title: column.hint ?? column.label });
    node.dataset.column = at;
    node.append(element("span", "text", headingOf(column)));
    if (column.kind === "machine") {
      node.classList.toggle("out", !model.rows.some(({ cells }) => isTicked(cells[at])));
      node.append(menuButton(`Options for machine ${column.label}`));
    }
    return node;
  }

  drawRows(model, shown) {
    const first = Math.max(0, Math.floor(this.scroller.scrollTop / ROW_HEIGHT) - SPARE_ROWS);
    const count = Math.ceil(window.innerHeight / ROW_HEIGHT) + 2 * SPARE_ROWS;
    const lines = shown.slice(first, first + count);
    this.body.replaceChildren(...lines.map((row, offset) => this.line(model, model.rows[row], first + offset)));
    this.drawnAt = this.scroller.scrollTop;
  }

  line(model, { cells, faults, doubts = {}, continued, unsaved, options }, place) {
    const line = element("div", "row");
    line.role = "row";
    line.style.top = `${place * ROW_HEIGHT}px`;
    line.classList.toggle("continued", Boolean(continued));
    const messages = [...new Set([...Object.values(faults), ...Object.values(doubts)])];
    if (messages.length) line.classList.add(Object.keys(faults).length ? "flagged" : "doubted");
    model.columns.forEach((column, at) => {
      const node = element("div", `cell ${column.kind}`);
      const text = textOf(cells[at]);
      const fault = faults[column.key] ?? (["machine", "options"].includes(column.kind) ? faults.machines : undefined);
      node.role = "gridcell";
      Object.assign(node.dataset, { place, column: at, key: column.key });
      if (column.kind === "machine") {
        node.append(tickBox(isTicked(cells[at]), `${textOf(cells[0])} on ${column.label}`));
        node.classList.toggle("on", isTicked(cells[at]));
      }
      if (at === 0 && messages.length) node.append(element("span", "flag", "!"));
      if (column.kind === "options" && options.length) {
        const chips = element("span", "text chips");
        chips.append(...options.map((option) => chip(model, option, stepName(model, cells))));
        node.append(chips, menuButton(`All machines of ${stepName(model, cells)}`, "pick"));
        node.lastChild.textContent = `${options.filter(({ on }) => on).length}/${options.length} ▾`;
      } else node.append(element("span", text ? "text" : "text blank", text || (column.blank ?? "")));
      if (column.choices?.length) node.append(menuButton(`Choose ${column.label}`, "pick"));
      if (at === 0) node.append(menuButton(`Options for ${model.data.noun} ${text}`));
      node.classList.toggle("repeated", Boolean(continued && column.whole));
      node.classList.toggle("faulty", Boolean(fault));
      node.classList.toggle("doubtful", !fault && Boolean(doubts[column.key]));
      node.classList.toggle("unsaved", Boolean(unsaved?.has(column.key)));
      node.title = fault ?? doubts[column.key] ?? (at === 0 && messages.length ? messages.join("\n") : text);
      line.append(node);
    });
    return line;
  }

  cellAt({ place, column }) {
    return this.body.querySelector(`[data-place="${place}"][data-column="${column}"]`);
  }

  drawSelection(cursor, range) {
    for (const node of this.body.querySelectorAll(".chosen, .cursor")) node.classList.remove("chosen", "cursor");
    if (!cursor) return;
    if (range.top < range.bottom || range.left < range.right) {
      for (const node of this.body.querySelectorAll(".cell")) {
        const { place, column } = node.dataset;
        const inside = place >= range.top && place <= range.bottom && column >= range.left && column <= range.right;
        if (inside) node.classList.add("chosen");
      }
    }
    const node = this.cellAt(cursor);
    if (!node) return;
    node.classList.add("cursor");
    const [cell, frame] = [node.getBoundingClientRect(), this.frame.getBoundingClientRect()];
    Object.assign(this.entry.style, {
      left: `${cell.left - frame.left - 1}px`,
      top: `${cell.top - frame.top - 1}px`,
      width: `${cell.width}px`,
    });
  }

  reveal({ place, column }) {
    const { scroller } = this;
    const top = place * ROW_HEIGHT;
    const room = scroller.clientHeight - this.head.offsetHeight - ROW_HEIGHT;
    scroller.scrollTop = Math.min(top, Math.max(scroller.scrollTop, top - room));
    if (column === 0) return;
    const { offsetLeft, offsetWidth } = this.head.children[column];
    const leftmost = offsetLeft + offsetWidth - scroller.clientWidth;
    scroller.scrollLeft = Math.min(offsetLeft - this.head.children[0].offsetWidth, Math.max(scroller.scrollLeft, leftmost));
  }

  openMenu(anchor, children) {
    this.menu.replaceChildren(...children);
    this.menu.showPopover();
    const box = anchor.getBoundingClientRect();
    this.menu.style.left = `${Math.max(8, Math.min(box.left, window.innerWidth - this.menu.offsetWidth - 8))}px`;
    this.menu.style.top = `${Math.min(box.bottom + 4, window.innerHeight - this.menu.offsetHeight - 8)}px`;
    this.menu.querySelector("input, button")?.focus();
  }
}
