// The chart with its tools. It keeps the window of time, which outlives a new plan and a visit to another page.

const ZOOM = 2;
const NAMED_SHARE = 0.6; // of the bars have room for their names when a long plan opens
const FEWEST_TICKS = 2; // in the narrowest window
const SPARE_PIXELS = 140; // of rows above and below those in sight are drawn too
const REST_MS = 90; // a full chart takes longer to draw than a frame lasts, so it is drawn when the hand rests

class Board {
  constructor(root) {
    this.root = root;
    this.sight = new Sight(this);
    const actions = {
      earlier: () => this.panBy(-0.75 * this.viewport.pixels),
      later: () => this.panBy(0.75 * this.viewport.pixels),
      closer: () => this.zoomBy(1 / ZOOM),
      further: () => this.zoomBy(ZOOM),
      all: () => this.moveTo(...this.whole),
    };
    for (const [name, action] of Object.entries(actions)) this.part(name).onclick = () => this.viewport && action();
    this.part("fold").onchange = ({ target }) => this.sharingTheWindow().forEach((board) => board.fold(target.checked));
    this.part("route-only").onchange = ({ target }) => {
      this.allRowsFor = target.checked ? null : this.overlay.jobs[0];
      this.draw();
    };
    this.part("slider").oninput = ({ target }) => this.slideTo(target.valueAsNumber);
    for (const name of ["ruler", "canvas"]) {
      this.part(name).onpointerdown = (event) => press(this, event);
      this.part(name).addEventListener("wheel", (event) => this.wheeled(event), { passive: false });
    }
    this.part("rows").onscroll = () => this.scrolled();
    const listening = new AbortController();
    addEventListener("resize", () => (root.isConnected ? this.drawSoon() : listening.abort()), { signal: listening.signal });
    addEventListener("keydown", (event) => event.key === "Escape" && this.escaped(event.target), { signal: listening.signal, capture: true });
  }

  part(name) {
    return this.root.querySelector(`.${name}`);
  }

  async show(data, report) {
    this.latest = data;
    this.root.ariaBusy = "true";
    try {
      this.plotly = await loadPlotly(data.library);
    } catch (error) {
      this.part("legend").textContent = error.message;
      return;
    }
    if (this.latest !== data) return;
    if (data.chart !== this.data?.chart) this.fullChart = JSON.parse(data.chart);
    this.fullChart.left ??= leftMargin(this.fullChart);
    Object.assign(this, { data, report, chart: this.fullChart, overlay: data.overlay });
    const views = (window.duewiseViews ??= new Map());
    if (!views.has(data.scope)) views.set(data.scope, { folded: !this.chart.small });
    this.view = views.get(data.scope);
    if (this.view.now !== this.chart.axis.now) Object.assign(this.view, { now: this.chart.axis.now, times: null });
    if (!this.root.classList.contains("dragging")) {
      this.part("marks").replaceChildren();
      this.held = null;
    }
    this.part("plot").ariaLabel = `Gantt chart by ${this.chart.byJob ? "job" : "machine"}. The Jobs table holds the same plan.`;
    drawLegend(this.part("legend"), this.chart, this.overlay);
    this.fold(this.view.folded);
    this.draw();
  }

  fold(folded) {
    const { axis } = this.chart;
    this.view.folded = folded;
    this.scale = new Scale(folded ? axis.closed : []);
    const [from, to] = [this.scale.x(axis.start), this.scale.x(axis.end)];
    this.whole = [from, to + (to - from) / 200];
    this.openings = {}; // by width, as each takes a look at every step
    this.drawSoon();
  }

  // In x. A selected route widens it, until the planner moves it or lets go of the job.
  window(pixels) {
    const { view, overlay, scale } = this;
    const usual = this.within(...(view.times?.map((time) => scale.x(time)) ?? (this.openings[pixels] ??= this.opening(pixels))));
    if (this.chart.sharesAxis) view.times ??= usual.map((x) => scale.time(x));
    if (view.left !== overlay.id) view.left = null;
    if (!overlay.span || view.left) return usual;
    const [start, end] = overlay.span.map((time) => scale.x(time));
    const margin = (end - start) / 25;
    const length = Math.max(usual[1] - usual[0], end - start + 2 * margin);
    const from = clamp(usual[0], end + margin - length, start - margin);
    return usual[0] <= start && end <= usual[1] ? usual : this.within(from, from + length);
  }

  opening(pixels) {
    const { fullChart: chart, scale, whole } = this;
    if (chart.small) return whole;
    if (chart.byJob) return this.spanOfSteps();
    const widest = ({ spans }) => Math.max(0, ...spans.map(([start, end]) => scale.x(end) - scale.x(start)));
    const fitting = chart.steps.map((step) => (pixels * widest(step)) / (roughWidth(step.names[2] || step.names[1].slice(0, 10)) + 2));
    const length = fitting.filter(Boolean).sort((a, b) => b - a).find((_, at, all) => at + 1 >= NAMED_SHARE * all.length);
    if (!length || 1.3 * length >= whole[1] - whole[0]) return whole;
    const from = scale.x(chart.axis.now) - length / 12;
    return [from, from + length];
  }

  spanOfSteps() {
    const xs = this.fullChart.steps.flatMap(({ spans }) => spans.flat()).map((time) => this.scale.x(time));
    const [first, last] = [xs.reduce((a, b) => Math.min(a, b), Infinity), xs.reduce((a, b) => Math.max(a, b), 0)];
    const length = 1.2 * (last - first); // with room for due dates
    return length > 0 && 1.3 * length < this.whole[1] - this.whole[0] ? [first, first + length] : this.whole;
  }

  within(from, to) {
    const [first, last] = this.whole;
    const length = Math.min(last - first, Math.max(to - from, FEWEST_TICKS * this.chart.axis.tick));
    const start = clamp(from, first, last - length);
    return [start, start + length];
  }

  moveTo(from, to) {
    const window = this.within(from, to);
    this.viewport = new Viewport(this.scale, ...window, this.viewport.pixels);
    const isWhole = window[1] - window[0] >= 0.999 * (this.whole[1] - this.whole[0]);
    this.view.times = isWhole ? [0, Number.MAX_SAFE_INTEGER] : window.map((x) => this.scale.time(x));
    this.view.left = this.overlay.id;
    this.stretchDrawn();
    for (const board of this.sharingTheWindow()) board.drawSoon(REST_MS);
  }

  sharingTheWindow() {
    return [...document.querySelectorAll(".board")].map(({ board }) => board).filter((board) => board?.view === this.view);
  }

  // Until the next drawing, the last one follows the window.
  stretchDrawn() {
    const { drawn, viewport } = this;
    const transform = `translateX(${(drawn.from - viewport.from) * viewport.perX}px) scaleX(${viewport.perX / drawn.perX})`;
    for (const layer of this.root.querySelectorAll(".barlayer, .scatterlayer")) layer.style.transform = drawn === viewport ? "" : transform;
    this.drawTools();
    return drawRuler(this.part("ruler"), this.chart.axis, viewport);
  }

  lanesInSight(spare) {
    const { scrollTop, clientHeight } = this.part("rows");
    return [scrollTop - spare, scrollTop + clientHeight + spare].map((pixel) => pixel / this.chart.lanePixels);
  }

  scrolled() {
    const [top, bottom] = this.lanesInSight(SPARE_PIXELS / 4);
    if (top < this.drawnLanes?.[0] || bottom > this.drawnLanes?.[1]) this.drawSoon();
  }

  panBy(pixels) {
    const { from, to, perX } = this.viewport;
    this.moveTo(from + pixels / perX, to + pixels / perX);
  }

  // Around a pixel; by default the start stays where it is.
  zoomBy(factor, pixel = 0) {
    const { from, to, pixels } = this.viewport;
    const length = Math.max((to - from) * factor, FEWEST_TICKS * this.chart.axis.tick);
    const start = from + ((to - from - length) * pixel) / pixels;
    this.moveTo(start, start + length);
  }

  slideTo(percent) {
    const length = this.viewport.to - this.viewport.from;
    const from = this.whole[0] + ((this.whole[1] - this.whole[0] - length) * percent) / 100;
    this.moveTo(from, from + length);
  }

  wheeled(event) {
    const sideways = event.shiftKey || Math.abs(event.deltaX) > Math.abs(event.deltaY);
    if (!this.viewport || !(event.ctrlKey || sideways)) return;
    event.preventDefault();
    if (event.ctrlKey) this.zoomBy(Math.exp(clamp(event.deltaY, -40, 40) / 130), this.position(event).pixel);
    else this.panBy(event.deltaX || event.deltaY);
  }

  // Of a pointer: its pixel on the time axis, and its y in lanes.
  position({ x, y }) {
    const { left, top } = this.part("canvas").getBoundingClientRect();
    return { pixel: x - left - this.chart.left, y: (y - top) / this.chart.lanePixels };
  }

  clicked(step) {
    if (this.data.maySelect && (step || this.overlay.jobs)) this.report({ select: step?.index ?? null });
  }

  // A button's own shortcut would also fire when Esc closes a list, and never while the Jobs table has the focus.
  escaped(focused) {
    const { root, data } = this;
    const isTaken = root.classList.contains("dragging") || focused.closest?.("[aria-expanded=true], [role=dialog], [role=listbox]");
    if (root.isConnected && !isTaken && (data?.overlay.jobs || data?.overlay.answered)) this.report({ escape: true });
  }

  dropped(drop) {
    this.moveTo(this.viewport.from, this.viewport.to);
    this.report({ drop });
  }

  // A route too tall for the screen is shown on its own lanes, unless the planner has asked for all.
  chooseLanes() {
    const { fullChart: chart, data: { overlay }, sight } = this;
    const room = overlay.jobs ? sight.room() : Infinity;
    const [top, bottom] = extent(overlay.lanes ?? [], chart.lanePixels);
    this.routeIsTall = bottom - top > room;
    if (this.allRowsFor !== overlay.jobs?.[0]) this.allRowsFor = null;
    this.routeOnly = this.routeIsTall && this.allRowsFor === null;
    Object.assign(this, this.routeOnly ? onlyLanes(chart, overlay, routeLanes(chart, overlay, this.held), room) : { chart, overlay });
    sight.resize(this.chart.lanes * this.chart.lanePixels, this.routeOnly);
  }

  // Once for each selection, place and size of screen. Returns whether this is a new one.
  reveal() {
    const { overlay, chart } = this;
    const place = JSON.stringify([overlay.id, this.data.overlay.lanes, this.routeOnly, this.sight.foot, innerWidth]);
    if (place === this.revealed || this.held) return false;
    const lanes = this.routeIsTall && !this.routeOnly ? [overlay.y ?? overlay.lanes[0]] : overlay.lanes;
    if (lanes?.length) this.sight.reveal(extent(lanes, chart.lanePixels), overlay.id && overlay.id !== this.selection);
    Object.assign(this, { revealed: place, selection: overlay.id });
    return true;
  }

  // With null once the bar is let go.
  hold(step) {
    this.held = step;
    if (this.routeOnly) this.draw();
  }

  drawSoon(ms = 0) {
    if (!this.chart) return;
    this.root.ariaBusy = "true";
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.draw(), ms);
  }

  draw() {
    clearTimeout(this.timer);
    if (!this.root.isConnected) return;
    this.chooseLanes(); // first, as a scroll bar takes width
    const { chart, root } = this;
    const pixels = this.part("rows").clientWidth - chart.left - RIGHT_MARGIN;
    if (pixels > 0) {
      const isNew = this.reveal();
      this.drawn = this.viewport = new Viewport(this.scale, ...this.window(pixels), pixels);
      this.drawnLanes = this.lanesInSight(SPARE_PIXELS);
      root.style.setProperty("--labels", `${chart.left}px`);
      const gridLines = this.stretchDrawn();
      const { color, fontFamily } = getComputedStyle(root);
      const shown = figure(withinLanes(chart, this.drawnLanes), this.overlay, this.viewport, gridLines, { color, family: fontFamily, size: 13 });
      const looks = JSON.stringify(shown);
      if (looks !== this.looks) this.plotly.react(this.part("plot"), shown);
      if (isNew) this.plotly.Fx.unhover(this.part("plot")); // it would hide the route
      this.looks = looks;
    }
    root.ariaBusy = "false";
  }

  drawTools() {
    const { from, to } = this.viewport;
    const [first, last] = this.whole;
    const hidden = last - first - (to - from);
    const isWhole = hidden < 0.001 * (last - first);
    const position = isWhole ? 0 : (100 * (from - first)) / hidden;
    const canFold = this.chart.axis.closed.length > 0;
    const off = { earlier: position < 0.01, later: isWhole || position > 99.99, further: isWhole, all: isWhole, slider: isWhole };
    for (const [name, disabled] of Object.entries(off)) this.part(name).disabled = disabled;
    this.part("tools").hidden = this.chart.small && isWhole && !canFold && !this.routeIsTall;
    this.part("route-only").parentElement.hidden = !this.routeIsTall;
    this.part("route-only").checked = this.routeOnly;
    this.part("fold").parentElement.hidden = !canFold;
    this.part("fold").checked = this.view.folded;
    this.part("slider").value = position;
    this.part("slider").style.setProperty("--thumb", `${Math.max(4, (100 * (to - from)) / (last - first))}cqw`);
  }
}

export default function ({ parentElement, data, setTriggerValue }) {
  const root = parentElement.querySelector(".board");
  root.board ??= new Board(root);
  const [rest, chart] = new TextDecoder().decode(data).split("\n");
  root.board.show({ ...JSON.parse(rest), chart }, (gesture) => setTriggerValue("gesture", gesture));
}
