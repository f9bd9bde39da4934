// The legend stands outside the figure, so that it neither scrolls away nor changes with the window.

const SYMBOLS = { diamond: "◆", "triangle-down": "▼", circle: "●" };
const HATCHES = {
  "/": (lines) => `repeating-linear-gradient(135deg, ${lines} 0 2px, transparent 2px 5px)`,
  x: (lines) => `${HATCHES["/"](lines)}, repeating-linear-gradient(45deg, ${lines} 0 2px, transparent 2px 5px)`,
};

function drawLegend(element, chart, overlay) {
  const listed = [...chart.layers, ...(overlay.layers ?? [])].filter((layer) => layer.listed);
  const layers = [...new Map(listed.map((layer) => [layer.name, layer])).values()];
  const isWork = ({ looks }) => looks.width === chart.barHeight && !looks.marker.line.width;
  const entries = layers.sort((a, b) => isWork(b) - isWork(a)).map(({ name, looks }) => {
    const entry = document.createElement("span");
    entry.append(swatch(looks), name);
    return entry;
  });
  element.replaceChildren(...entries);
}

function swatch({ marker, line, width }) {
  const element = document.createElement("i");
  const { style } = element;
  if (line) style.borderTop = `2px ${{ dash: "dashed", dot: "dotted" }[line.dash] ?? "solid"} ${line.color}`;
  else if (marker.symbol) element.textContent = SYMBOLS[marker.symbol];
  else {
    const { pattern, color } = marker;
    style.height = `${clamp(width * 16, 2, 12)}px`;
    style.background = pattern ? `${HATCHES[pattern.shape](pattern.fgcolor)}, ${color}` : color;
    if (marker.line.width) style.border = `2px solid ${marker.line.color}`;
  }
  return element;
}
