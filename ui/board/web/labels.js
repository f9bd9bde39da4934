// Fits names into bars. They reach plotly escaped.

const CHARACTER_WIDTH = 6.4;
const LINE_HEIGHT = 15;

const escaped = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
const textWidth = (text) => text.length * CHARACTER_WIDTH + 2;

// For bars of { names, width }. One form for the whole chart, as a mix would look like two lists.
function barLabels(bars, height) {
  const forms = [0, 1].map((form) => bars.map(({ names, width }) => fitted(names[form], width, height)));
  const whole = forms.find((labels) => labels.filter(Boolean).length >= 0.8 * bars.length);
  return bars.map(({ names: [, name, short], width }, at) => {
    return whole?.[at] || fitted(short || name, width, height) || cut(name, width);
  });
}

// Across or, in a tall bar, upright or on two lines; empty if it fits in none of these ways.
function fitted(name, width, height) {
  if (textWidth(name) <= width) return escaped(name);
  if (height < 2 * LINE_HEIGHT) return "";
  if (textWidth(name) <= height && width >= LINE_HEIGHT) return escaped(name);
  const words = name.split(" ");
  const splits = words.map((_, at) => [words.slice(0, at).join(" "), words.slice(at).join(" ")]);
  return splits.findLast((lines) => lines.every((line) => textWidth(line) <= width))?.map(escaped).join("<br>") ?? "";
}

function cut(name, width) {
  const room = Math.floor(width / CHARACTER_WIDTH) - 1;
  return room >= 4 ? escaped(`${[...name].slice(0, room - 1).join("")}…`) : "";
}
