// The plotly figure of what is in sight. Its x is in pixels, so folding and culling are done here.

const INK = "#0d2429";
const GRID = "rgba(128,140,150,0.18)";
const DIMMED = 0.22;
const RIGHT_MARGIN = 14;
const NARROWEST_FACE = 4; // pixels; below that an outline would hide the colour
const CONFIG = { displayModeBar: false, doubleClick: false, showSendToCloud: false };

function leftMargin({ rows, headings }) {
  return Math.max(64, 20 + 7 * Math.max(0, ...[...rows, ...headings].map(({ label }) => label.length)));
}

function withinLanes(chart, [top, bottom]) {
  const isNear = (y, height) => top <= y + height / 2 && y - height / 2 <= bottom;
  const near = (layer) => ({ ...layer, shapes: layer.shapes.filter(([y, , , , height]) => isNear(y, height)) });
  const layers = chart.layers.map((layer) => (layer.looks.type === "bar" ? near(layer) : layer));
  return { ...chart, layers, steps: chart.steps.filter(({ y }) => isNear(y, 1)) };
}

function figure(chart, overlay, viewport, gridLines, font) {
  const bright = overlay.jobs && new Set(overlay.jobs);
  const opacity = (job) => (!bright || job === null || bright.has(job) ? 1 : DIMMED);
  const dimmed = (layer) => (bright && layer.ofJobs ? { ...layer, looks: { ...layer.looks, opacity: DIMMED } } : layer);
  const layers = [...chart.layers.map(dimmed), ...(overlay.layers ?? [])].sort((a, b) => a.rank - b.rank);
  const traces = layers.map((layer) => (layer.looks.type === "bar" ? barTrace(layer, viewport, opacity) : pointTrace(layer, viewport)));
  const bars = namedBars(chart, viewport, font);
  const data = [...traces.filter(({ x }) => x.length), names(bars, opacity, font), faces(bars, chart.barHeight, opacity, font)];
  return { data, layout: layout(chart, viewport, gridLines, font), config: CONFIG };
}

function horizontal(bars) {
  const each = (value) => bars.map(value);
  return { type: "bar", orientation: "h", y: each((bar) => bar.y), base: each((bar) => bar.left), x: each((bar) => bar.right - bar.left) };
}

// Bars that touch become one, and the ground is left out where it is too thin to see.
function barTrace({ name, looks, shapes }, viewport, opacity) {
  const bars = [];
  for (const [y, start, end, job, height] of shapes) {
    const [left, right] = viewport.clip(start, end) ?? [];
    if (left === undefined) continue;
    const last = bars.at(-1);
    const touches = last?.y === y && last.opacity === opacity(job) && Math.abs(left - last.right) < 1;
    if (touches) last.right = right;
    else bars.push({ y, left, right, height, opacity: opacity(job) });
  }
  const seen = looks.marker.line.width ? bars : bars.filter(({ left, right }) => right - left >= 0.5);
  const marker = { ...structuredClone(looks.marker), opacity: seen.map((bar) => bar.opacity) };
  return { ...horizontal(seen), name, marker, width: seen.map((bar) => bar.height), hoverinfo: "skip" };
}

function pointTrace({ name, looks, shapes }, viewport) {
  let points = shapes.map((point) => point && [viewport.pixel(point[0]), point[1]]);
  if (looks.mode === "markers") points = points.filter((point) => point && -1 < point[0] && point[0] < viewport.pixels + 1);
  return { ...structuredClone(looks), name, x: points.map((point) => point?.[0]), y: points.map((point) => point?.[1]), hoverinfo: "skip" };
}

// Each piece of a step that is in sight. The widest has the step's label.
function namedBars(chart, viewport, font) {
  const [bars, named] = [[], []];
  for (const step of chart.steps) {
    const pieces = step.spans.map((span) => viewport.clip(...span)).filter(Boolean);
    const own = pieces.map(([left, right]) => ({ ...step, left, right, width: right - left }));
    const drawn = own.filter(({ width }) => chart.small || width >= NARROWEST_FACE);
    if (drawn.length) named.push(drawn.reduce((widest, bar) => (bar.width > widest.width ? bar : widest)));
    bars.push(...drawn);
  }
  barLabels(named, chart.lanePixels * chart.barHeight, font).forEach((label, at) => Object.assign(named[at], label));
  return bars;
}

function nameFont(bars, opacity, { family }) {
  return { color: bars.map(({ job }) => (opacity(job) === 1 ? INK : "rgba(128,140,150,0.8)")), size: NAME_SIZE, family };
}

// A trace of their own: as the text of bars, plotly would lay out the page again to measure each.
function names(bars, opacity, font) {
  const across = bars.filter((bar) => bar.across);
  return {
    type: "scatter",
    mode: "text",
    name: "Names",
    x: across.map(({ left, right }) => (left + right) / 2),
    y: across.map(({ y }) => y),
    text: across.map((bar) => bar.across),
    textfont: nameFont(across, opacity, font),
    hoverinfo: "skip",
  };
}

// Clear bars over the fills. They carry the outline, the hover and a name that stands upright.
function faces(bars, height, opacity, font) {
  return {
    ...horizontal(bars),
    name: "Jobs",
    width: height,
    marker: { color: "rgba(0,0,0,0)", opacity: bars.map(({ job }) => opacity(job)), line: { color: "rgba(13,36,41,0.55)", width: 0.6 } },
    text: bars.map(({ upright }) => upright ?? ""),
    textposition: "inside",
    textangle: -90,
    insidetextanchor: "middle",
    textfont: nameFont(bars, opacity, font),
    customdata: bars.map(({ index, hover }) => [index, hover]),
    hovertemplate: "%{customdata[1]}<extra></extra>",
  };
}

function layout(chart, viewport, gridLines, font) {
  const { left } = chart;
  const middle = ({ top, bottom }) => (top + bottom) / 2;
  const across = { xref: "paper", x0: 0, x1: 1, layer: "below" };
  const lines = chart.rows.map(({ bottom }) => `M0,${bottom}L1,${bottom}`).join("");
  const plain = { zeroline: false, fixedrange: true, tickmode: "array", type: "linear" };
  return {
    width: left + viewport.pixels + RIGHT_MARGIN,
    height: Math.max(10, Math.round(chart.lanes * chart.lanePixels)),
    margin: { l: left, r: RIGHT_MARGIN, t: 0, b: 0, autoexpand: false },
    paper_bgcolor: "rgba(0,0,0,0)",
    plot_bgcolor: "rgba(0,0,0,0)",
    font,
    barmode: "overlay",
    dragmode: false,
    showlegend: false,
    hovermode: "closest",
    hoverlabel: { align: "left", bgcolor: INK, bordercolor: "#7d8f98", font: { size: 13, color: "#fff", family: font.family } },
    xaxis: { ...plain, range: [0, viewport.pixels], tickvals: gridLines, showticklabels: false, gridcolor: GRID },
    yaxis: {
      ...plain,
      range: [chart.lanes, 0],
      tickvals: [...chart.rows, ...chart.headings].map(middle),
      ticktext: [...chart.rows.map(({ label }) => escaped(label)), ...chart.headings.map(({ label }) => `<b>${escaped(label)}</b>`)],
      ticklabelstandoff: 6,
      ticklabeloverflow: "allow", // spares measuring each
      showgrid: false,
    },
    shapes: [{ ...across, type: "path", path: `M0,0L1,0${lines}`, line: { color: GRID, width: 1 } }],
  };
}
