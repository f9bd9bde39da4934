// Closes a chart up around some of its lanes, so that a route through a large shop fits on the screen.

const LOWEST_LANE = 18; // pixels; a name still fits

// `middles` are the y of the lanes that stay. They get lower where the room, in pixels, is short.
function onlyLanes(chart, overlay, middles, room) {
  const kept = [...new Set(middles)];
  const closedUp = (y) => Math.round(1e6 * kept.reduce((sum, middle) => sum + clamp(y - middle + 0.5, 0, 1), 0)) / 1e6;
  const isKept = (y) => kept.some((middle) => Math.abs(y - middle) < 0.5);
  const bars = (shapes) =>
    shapes.flatMap(([y, start, end, job, height]) => {
      const [top, bottom] = [closedUp(y - height / 2), closedUp(y + height / 2)];
      return top < bottom ? [[(top + bottom) / 2, start, end, job, bottom - top]] : [];
    });
  const points = (shapes) =>
    strokes(shapes)
      .filter((stroke) => stroke.every(([, y]) => isKept(y) || y === 0 || y === chart.lanes))
      .flatMap((stroke) => [...stroke.map(([time, y]) => [time, closedUp(y)]), null]);
  const layers = (all) => all.map((layer) => ({ ...layer, shapes: (layer.looks.type === "bar" ? bars : points)(layer.shapes) }));
  const rows = chart.rows.map((row) => ({ ...row, top: closedUp(row.top), bottom: closedUp(row.bottom) }));
  return {
    chart: {
      ...chart,
      lanes: kept.length,
      lanePixels: clamp(Math.floor(room / new Set(overlay.lanes).size), LOWEST_LANE, chart.lanePixels),
      rows: rows.filter(({ top, bottom }) => top < bottom),
      headings: [],
      layers: layers(chart.layers),
      steps: chart.steps.filter(({ y }) => isKept(y)).map((step) => ({ ...step, y: closedUp(step.y) })),
    },
    overlay: { ...overlay, layers: layers(overlay.layers), lanes: overlay.lanes.map(closedUp) },
  };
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
