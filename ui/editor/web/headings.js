// A block pasted with its heading row. The headings then say where each column goes.

// As the reader of files compares names.
export const folded = (name) => name.normalize("NFKC").toLowerCase().replace(/\s/g, "").replace(/\.+$/, "");

const BRACKETS = /\s*[([]([^()[\]]*)[)\]]$/;
const TIME_UNIT = /^[hmds]|\//i;
const WORD = /^\D{4,}$/;

function columnHeaded(columns, text) {
  const names = [text, text.replace(BRACKETS, "")].map(folded);
  const labelled = (name) => columns.find(({ label }) => [label, `Machine ${label}`].map(folded).includes(name));
  const spelled = (name) => columns.find(({ spellings }) => spellings?.split(",").map(folded).includes(name));
  return names.map(labelled).find(Boolean) ?? names.filter(Boolean).map(spelled).find(Boolean);
}

// Most of its cells name a column, or are words where numbers belong. A row of numbers never is one.
function isHeadingRow(texts, columns, left) {
  const isNumeric = (at) => ["number", "machine"].includes(columns[left + at]?.kind);
  const named = texts.filter((text) => /\p{L}/u.test(text) && columnHeaded(columns, text));
  const telling = texts.filter((text, at) => text && (columnHeaded(columns, text) || (isNumeric(at) && WORD.test(text))));
  return named.length > 0 && 2 * telling.length > texts.filter(Boolean).length;
}

// "30" under "Lathe (min)" is "30 min", whatever unit the plan has.
function withUnit(text, heading, column) {
  const unit = folded(heading) === folded(column.label) ? "" : (BRACKETS.exec(heading)?.[1] ?? "");
  const isFigure = ["number", "machine"].includes(column.kind) && /^[\d.,]+$/.test(text);
  return isFigure && TIME_UNIT.test(unit) ? `${text} ${unit}` : text;
}

// Returns the rows to paste and the column of each of their cells, or why nothing can be pasted.
export function placeBlock(block, columns, left) {
  const [headings, ...rows] = block;
  if (!isHeadingRow(headings, columns, left)) {
    const room = columns.slice(left);
    const fits = !block.some((texts) => texts.slice(room.length).some(Boolean));
    if (fits) return { rows: block, targets: room };
    return { refusal: `only ${room.length} columns fit from here. Start further left, or add machines first.` };
  }
  const targets = headings.map((text) => columnHeaded(columns, text));
  const isPlaced = (at) => targets[at] && targets.indexOf(targets[at]) === at;
  const stray = rows.map((texts) => texts.findIndex((text, at) => text && !isPlaced(at))).find((at) => at >= 0);
  if (stray !== undefined) {
    return { refusal: `no column here is for “${headings[stray] ?? ""}”. Leave that column out, or the heading row.` };
  }
  const converted = (text, at) => (targets[at] ? withUnit(text, headings[at], targets[at]) : text);
  return { rows: rows.map((texts) => texts.map(converted)), targets: targets.map((column, at) => isPlaced(at) && column) };
}
