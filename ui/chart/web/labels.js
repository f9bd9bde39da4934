// Fits names into bars. They reach plotly escaped.

const CHARACTER_WIDTH = 6.4;
const LINE_HEIGHT = 15;
const NAME_SIZE = 12.5;

const escaped = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
const roughWidth = (text) => text.length * CHARACTER_WIDTH + 2;
const pen = document.createElement("canvas").getContext("2d");
const textWidth = (text) => pen.measureText(text).width + 2;

// { across }, { upright } or null for each bar of { names, width }.
// One form of name for the whole chart, as a mix would look like two lists.
function barLabels(bars, height, font) {
  pen.font = `${NAME_SIZE}px ${font.family}`;
  const forms = [0, 1].map((form) => bars.map(({ names, width }) => fitted(names[form], width, height)));
  const whole = forms.find((labels) => labels.filter(Boolean).length >= 0.8 * bars.length);
  return bars.map(({ names: [, name, short], width }, at) => {
    return whole?.[at] ?? fitted(short || name, width, height) ?? cut(name, width);
  });
}

// Across or, in a tall bar, upright or on two lines; null if it fits in none of these ways.
function fitted(name, width, height) {
  if (textWidth(name) <= width) return { across: escaped(name) };
  if (height < 2 * LINE_HEIGHT) return null;
  if (textWidth(name) <= height && width >= LINE_HEIGHT) return { upright: escaped(name) };
  const words = name.split(" ");
  const splits = words.map((_, at) => [words.slice(0, at).join(" "), words.slice(at).join(" ")]);
  const lines = splits.findLast((both) => both.every((line) => textWidth(line) <= width));
  return lines ? { across: lines.map(escaped).join("<br>") } : null;
}

function cut(name, width) {
  const letters = [...name];
  for (let kept = Math.min(letters.length - 1, Math.floor(width / CHARACTER_WIDTH) - 2); kept >= 3; kept--) {
    const start = `${letters.slice(0, kept).join("")}…`;
    if (textWidth(start) <= width) return { across: escaped(start) };
  }
  return null;
}
