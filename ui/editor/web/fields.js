// Settings as labelled boxes. They travel through the outbox too, so that they are as safe as a cell's edit.

function createField({ key, label, hint, choices, kind, blank }) {
  const field = Object.assign(document.createElement("label"), { className: "field", title: hint ?? "" });
  const input = document.createElement(choices ? "select" : "input");
  Object.assign(input, { name: key, ariaLabel: label });
  if (choices) input.append(...choices.map((choice) => new Option(choice)));
  else Object.assign(input, { type: kind === "date" ? "datetime-local" : "text", placeholder: blank ?? "" });
  if (kind === "date") input.max = "9999-12-31T23:59"; // or the year takes six digits before the cursor moves on
  field.append(label, input);
  return field;
}

export default function ({ data, parentElement }) {
  const root = parentElement.querySelector(".table");
  root.onkeydown = root.onkeyup = (event) => event.stopPropagation();
  const waiting = editsOnTheirWay(data);
  const keys = data.columns.map(({ key }) => key);
  for (const input of root.querySelectorAll("[name]")) if (!keys.includes(input.name)) input.parentNode.remove();
  data.columns.forEach((column, at) => {
    const find = () => root.querySelector(`[name="${column.key}"]`);
    if (!find()) root.insertBefore(createField(column), root.children[at]);
    const input = find();
    const saved = waiting.findLast((edit) => edit.column === column.key)?.text ?? data.rows[0][at];
    if (!input.typing) input.value = saved;
    const send = () => {
      if (!input.typing) return;
      input.typing = false;
      // Half a date reads as no date. The server refuses the question mark, and says what is missing.
      const text = input.validity.badInput ? "?" : input.value.trim();
      postEdit(data, { action: "set", column: column.key, text });
      outbox.deliver();
    };
    input.oninput = () => {
      input.typing = true;
      if (column.choices) send();
    };
    input.onblur = send;
    // It must return nothing: false would cancel the key.
    input.onkeydown = ({ key }) => {
      if (key === "Enter") send();
      else if (column.kind === "date" && /^\d$/.test(key)) input.typing = true; // half a date fires no input event
    };
  });
}
