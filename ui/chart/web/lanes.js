// A chart of some of its lanes, so that a route through a large shop fits on the screen.

const LOWEST_LANE = 18; // pixels; a name still fits

// `middles` are the y of the lanes, in their new order. They get lower where the room, in pixels, is short.
function onlyLanes(chart, overlay, middles, room) {
  const laneOf = (y) => middles.findIndex((middle) => Math.abs(y - middle) < 0.5);
  const moved = (y) => (y === 0 ? 0 : y === chart.lanes ? middles.length : laneOf(y) < 0 ? null : y - middles[laneOf(y)] + laneOf(y) + 0.5);
  // A bar of several lanes, such as closed time, is cut into them.
  const bars = (shapes) =>
    middles.flatMap((middle, lane) =>
      shapes
        .filter(([y, , , , height]) => Math.abs(y - middle) < (height + 1) / 2 - 0.01)
        .map(([y, start, end, job, height]) => (height >= 1 ? [lane + 0.5, start, end, job, 1] : [y - middle + lane + 0.5, start, end, job, height])),
    );
  const points = (shapes) =>
    strokes(shapes)
      .map((stroke) => stroke.map(([time, y]) => [time, moved(y)]))
      .filter((stroke) => stroke.every(([, y]) => y !== null))
      .flatMap((stroke) => [...stroke, null]);
  const layers = (all) => all.map((layer) => ({ ...layer, shapes: (layer.looks.type === "bar" ? bars : points)(layer.shapes) }));
  return {
    chart: {
      ...chart,
      lanes: middles.length,
      lanePixels: clamp(Math.floor(room / overlay.lanes.length), LOWEST_LANE, chart.lanePixels),
      rows: middles.map((middle, lane) => ({ ...rowAt(chart, middle), top: lane, bottom: lane + 1 })),
      headings: [],
      layers: layers(chart.layers),
      steps: chart.steps.filter(({ y }) => laneOf(y) >= 0).map((step) => ({ ...step, y: laneOf(step.y) + 0.5 })),
    },
    overlay: { ...overlay, layers: layers(overlay.layers), lanes: overlay.lanes.map(moved) },
  };
}

// The route's lanes, and those that a held step may go to. These open below its own, which stays under the hand.
function routeLanes(chart, { lanes }, held) {
  if (!held || chart.byJob) return lanes;
  const shown = lanes.map((y) => rowAt(chart, y));
  const offered = chart.rows.filter((row) => held.eligible.includes(row.machine) && !shown.includes(row));
  return lanes.toSpliced(Math.floor(held.y) + 1, 0, ...offered.map(({ top }) => top + 0.5));
}

function rowAt({ rows }, y) {
  return rows.find(({ top, bottom }) => top <= y && y < bottom);
}

// A layer of points has a null after each mark or line.
function strokes(points) {
  const found = [[]];
  for (const point of points) point ? found.at(-1).push(point) : found.push([]);
  return found.slice(0, -1);
}

// The pixels that these lanes take, with all that lies between them: [top, bottom].
function extent(middles, lanePixels) {
  return [Math.min(...middles) - 0.5, Math.max(...middles) + 0.5].map((y) => y * lanePixels);
}
