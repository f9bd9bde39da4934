// The marks of the time axis: cells for days, weeks or months, and ticks for hours or plain numbers.

const WEEKDAYS = ["Sun", "Mon", "Tue", "Wed", "Thu", "Fri", "Sat"];
const MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];
const MINUTE = 60_000;
const DAY = 1440 * MINUTE;
const ROUND_MINUTES = [1, 5, 15, 30, 60, 120, 240, 360, 720];

const dateAt = ({ originMs, unitMs }, time) => new Date(Math.round(originMs + time * unitMs));
const timeOf = ({ originMs, unitMs }, ms) => (ms - originMs) / unitMs;
const clockText = (date) => date.toISOString().slice(11, 16);
const dateText = (date) => `${date.getUTCDate()} ${MONTHS[date.getUTCMonth()]}`;
const dayText = (date) => `${WEEKDAYS[date.getUTCDay()]} ${dateText(date)}`;
const numberText = (value) => value.toLocaleString("en", { maximumFractionDigits: 4 });

function timeText({ calendar }, time) {
  return calendar ? `${dayText(dateAt(calendar, time))} ${clockText(dateAt(calendar, time))}` : numberText(time);
}

// The shortest round length of time that takes at least these pixels.
function roundLength({ calendar }, viewport, pixels) {
  const least = pixels / viewport.perX;
  if (calendar) return ROUND_MINUTES.map((minutes) => (minutes * MINUTE) / calendar.unitMs).find((length) => length >= least);
  const power = 10 ** Math.floor(Math.log10(least));
  return [1, 2, 5, 10].map((digit) => digit * power).find((length) => length >= least);
}

// Round times count from midnight, or from 0 where there are no dates.
function rounded({ calendar }, time, length) {
  const offset = calendar ? (calendar.originMs % DAY) / calendar.unitMs : 0;
  return Math.round((time + offset) / length) * length - offset;
}

function ticks(axis, viewport) {
  const room = axis.calendar ? 44 : 12 + 8 * numberText(Math.ceil(axis.end)).length;
  let length = roundLength(axis, viewport, room);
  if (!length) return [];
  if (!axis.calendar && Number.isInteger(axis.tick)) length = Math.max(1, length);
  const found = [];
  for (let pixel = 0; pixel <= viewport.pixels + room; pixel += 2) {
    const time = rounded(axis, viewport.timeAt(pixel), length) + 0;
    const left = viewport.pixel(time);
    const clear = left - (found.at(-1)?.left ?? -Infinity) >= room - 1;
    if (!clear || left < -0.5 || left > viewport.pixels + 0.5 || viewport.scale.isFolded(time)) continue;
    found.push({ left, text: axis.calendar ? clockText(dateAt(axis.calendar, time)) : numberText(time) });
  }
  return found;
}

// Each: the pixels that a day needs, the start of the period that holds a date, and the forms of its name.
const PERIODS = [
  [34, (date, next) => Math.floor(date / DAY + next) * DAY, (date) => [dayText(date), dateText(date)]],
  [6, (date, next) => (Math.floor((date / DAY + 3) / 7 + next) * 7 - 3) * DAY, (date) => [dayText(date), dateText(date)]],
  [1, (date, next) => utc(date, date.getUTCMonth() + next), (date) => [`${MONTHS[date.getUTCMonth()]} ${date.getUTCFullYear()}`, MONTHS[date.getUTCMonth()]]],
  [0, (date, next) => utc(date, 12 * next), (date) => [`${date.getUTCFullYear()}`]],
];
const utc = (date, month) => Date.UTC(date.getUTCFullYear(), month);

function cells({ calendar }, viewport) {
  if (!calendar) return [];
  const [first, last] = [0, viewport.pixels].map((pixel) => dateAt(calendar, viewport.timeAt(pixel)));
  const [, startOf, names] = PERIODS.find(([pixels]) => viewport.pixels / ((last - first) / DAY) >= pixels) ?? PERIODS.at(-1);
  const found = [];
  for (let date = new Date(startOf(first, 0)); date < last; date = new Date(startOf(date, 1))) {
    const [left, right] = viewport.clip(timeOf(calendar, date), timeOf(calendar, startOf(date, 1))) ?? [0, 0];
    const text = names(date).find((name) => name.length * CHARACTER_WIDTH + 6 <= right - left) ?? "";
    if (right - left > 8) found.push({ left, width: right - left, text });
  }
  return found;
}

// Returns the pixels at which the chart has a grid line.
function drawRuler(element, axis, viewport) {
  const [periods, marks] = [cells(axis, viewport), ticks(axis, viewport)];
  const mark = (className, { left, width, text }) => {
    const span = Object.assign(document.createElement("span"), { className, textContent: text });
    Object.assign(span.style, { left: `${left}px`, width: width ? `${width}px` : "" });
    return span;
  };
  const caption = axis.caption ? [mark("period caption", { left: 0, width: viewport.pixels, text: axis.caption })] : [];
  element.replaceChildren(...caption, ...periods.map((cell) => mark("period", cell)), ...marks.map((tick) => mark("mark", tick)));
  return (axis.calendar && periods.length > 2 ? periods : marks).map(({ left }) => left);
}
