// What the pointer does: a click selects a bar, a drag moves it, and a drag on the ground pans.

const CLICK_PIXELS = 5; // a press that moves less is a click
const SNAP_PIXELS = 7;
const EDGE_PIXELS = 12; // how far the chart travels at a time while a bar is held beyond its edge

function press(board, down) {
  if (down.button !== 0 || !board.viewport) return;
  down.preventDefault();
  const onRows = down.target.closest(".rows");
  const step = onRows && stepAt(board, board.position(down));
  const only = board.overlay.only;
  const movable = step && board.data.mayDrag && (only === undefined || only === step.index);
  const gesture = movable ? new BarDrag(board, step, down) : new Pan(board, down);
  const listening = new AbortController();
  const on = (type, listener) => document.addEventListener(type, listener, { signal: listening.signal, capture: true });
  let dragging = false;
  const end = (then) => {
    listening.abort();
    board.root.classList.remove("dragging");
    then();
  };
  on("pointermove", (event) => {
    dragging ||= Math.hypot(event.x - down.x, event.y - down.y) > CLICK_PIXELS;
    board.root.classList.toggle("dragging", dragging);
    if (dragging) gesture.move(event);
  });
  on("pointerup", () => end(() => (dragging ? gesture.finish() : onRows && board.clicked(step))));
  on("pointercancel", () => end(() => gesture.cancel()));
  on("keydown", ({ key }) => key === "Escape" && end(() => gesture.cancel()));
}

function stepAt({ chart, viewport }, { pixel, y }) {
  const away = (step) => Math.min(...step.spans.map(([start, end]) => Math.max(viewport.pixel(start) - pixel, pixel - viewport.pixel(end))));
  const near = chart.steps.filter((step) => Math.abs(step.y - y) <= chart.barHeight / 2 && away(step) <= 2);
  return pixel < 0 ? undefined : near.sort((a, b) => away(a) - away(b))[0];
}

class Pan {
  constructor(board, down) {
    Object.assign(this, { board, down, viewport: board.viewport });
  }

  move({ x }) {
    const { from, to, perX } = this.viewport;
    const by = (this.down.x - x) / perX;
    this.board.moveTo(from + by, to + by);
  }

  finish() {}

  cancel() {
    this.board.moveTo(this.viewport.from, this.viewport.to);
  }
}

class BarDrag {
  constructor(board, step, down) {
    const [start, end] = [step.spans[0][0], step.spans.at(-1)[1]];
    const { scale, from, perX } = board.viewport;
    const grip = from + board.position(down).pixel / perX - scale.x(start);
    Object.assign(this, { board, step, start, grip, length: scale.x(end) - scale.x(start) });
  }

  begin() {
    const { board, step } = this;
    board.hold(step);
    const rows = board.chart.byJob ? [rowAt(board.chart, step.y)] : board.chart.rows.filter((row) => step.eligible.includes(row.machine));
    const lit = step.eligible.length ? rows.map(({ top, bottom }) => this.box("lit", top, bottom - top)) : [];
    this.ghost = this.box("ghost", 0, board.chart.barHeight);
    this.ghost.append(document.createElement("span"));
    board.part("marks").replaceChildren(...lit, this.ghost);
    board.plotly.Fx.unhover(board.part("plot"));
    this.timer = setInterval(() => this.travel(), 40);
  }

  box(className, top, lanes) {
    const element = Object.assign(document.createElement("div"), { className });
    const pixels = this.board.chart.lanePixels;
    Object.assign(element.style, { top: `${top * pixels}px`, height: `${lanes * pixels}px` });
    return element;
  }

  move(event) {
    if (!this.ghost) this.begin();
    const { board, step } = this;
    const { chart, viewport } = board;
    const { pixel, y } = board.position((this.event = event));
    const row = chart.byJob ? null : rowAt(chart, y);
    if (row && row.machine !== undefined) this.row = row;
    const lane = !this.row || this.row.top === rowAt(chart, step.y).top ? step.y : this.row.top + 0.5;
    const machine = lane === step.y ? step.machine : this.row.machine;
    const left = clamp(pixel, 0, viewport.pixels) - this.grip * viewport.perX;
    const start = this.snapped(left, lane);
    this.drop = { step: step.index, machine, start, slack: viewport.timeAt(viewport.pixel(start) + 2 * SNAP_PIXELS) - start };
    this.ghost.classList.toggle("refused", !step.eligible.includes(machine));
    this.ghost.classList.toggle("topmost", lane < 1.3);
    this.ghost.firstChild.textContent = `${step.names[0]} · ${timeText(chart.axis, start)}`;
    Object.assign(this.ghost.style, {
      top: `${(lane - chart.barHeight / 2) * chart.lanePixels}px`,
      left: `${chart.left + viewport.pixel(start)}px`,
      width: `${this.length * viewport.perX}px`,
    });
  }

  // To its own start or a neighbour's end where one is near, or else to a round time.
  snapped(left, lane) {
    const { chart, viewport } = this.board;
    const others = chart.steps.filter((other) => other.y === lane && other.index !== this.step.index && other.spans.length);
    const near = [this.start, ...others.map(({ spans }) => spans.at(-1)[1])].find((time) => Math.abs(viewport.pixel(time) - left) <= SNAP_PIXELS);
    const { axis } = chart;
    const round = rounded(axis, viewport.timeAt(left), roundLength(axis, viewport, 3) ?? axis.tick);
    return near ?? Math.max(0, Math.round(round / axis.tick) * axis.tick);
  }

  travel() {
    const { board, event } = this;
    const { from, to, perX, pixels } = board.viewport;
    const beyond = (value, least, most) => EDGE_PIXELS * Math.sign(value - clamp(value, least, most));
    const { top, bottom } = board.part("rows").getBoundingClientRect();
    const by = beyond(board.position(event).pixel, 0, pixels) / perX;
    board.part("rows").scrollTop += beyond(event.y, top, Math.min(bottom, innerHeight - EDGE_PIXELS));
    if (by) board.moveTo(from + by, to + by);
    this.move(event);
  }

  finish() {
    const { drop, step, board } = this;
    if (drop.machine === step.machine && drop.start === this.start) return this.cancel();
    clearInterval(this.timer);
    board.part("marks").replaceChildren(this.ghost); // until the server has answered
    board.dropped(drop);
  }

  cancel() {
    clearInterval(this.timer);
    this.board.part("marks").replaceChildren();
    this.board.hold(null);
  }
}
