// The menus of a row, a machine and a cell. Each returns the nodes to show.

function menuItem(table, label, edits) {
  const item = element("button", "item", label);
  item.onclick = () => {
    table.view.menu.hidePopover();
    table.send(edits);
    if (table.cursor) table.view.entry.focus({ preventScroll: true });
  };
  return item;
}

function machineNameForm(table, verb, name, edit) {
  const machines = [...table.model.machines.map(({ label }) => label), ...table.model.data.machines];
  return nameForm(table, { noun: "Machine", verb, name, taken: machines }, (text) => {
    table.send([{ ...edit, text }]);
    if (edit.action !== "add_machine" || table.model.isList) return;
    table.moveTo({ place: 0, column: table.model.columns.findLastIndex(({ kind }) => kind === "machine") });
  });
}

// The server makes steps and rules follow once the group's last row has the new name.
function groupNameForm(table, at, name) {
  const { rows, columns } = table.model;
  const taken = [...columns[0].choices, ...columns[at].choices];
  const members = [...rows.keys()].filter((row) => rows[row].cells[at] === name);
  return nameForm(table, { noun: "Group", verb: "Rename group", name, taken }, (text) =>
    table.send(members.map((row) => ({ action: "set", row, column: "Group", text }))),
  );
}

function nameForm(table, { noun, verb, name, taken }, submit) {
  const form = element("form", "name");
  const input = Object.assign(element("input", ""), { value: name, required: true, ariaLabel: `${noun} name` });
  Object.assign(input, { placeholder: `${noun} name`, maxLength: 255 });
  input.oninput = () => {
    const text = input.value.trim();
    const isTaken = taken.some((other) => other !== name && folded(other) === folded(text));
    input.setCustomValidity(isTaken ? "Another machine or group has this name." : text ? "" : "Type a name.");
  };
  form.append(input, element("button", "button", verb));
  form.onsubmit = (event) => {
    event.preventDefault();
    table.view.menu.hidePopover();
    submit(input.value.trim());
  };
  return form;
}

function machineMenu(table, { key: column, label }) {
  return [
    menuItem(table, "Take out for all jobs", [{ action: "tick_machine", column, on: false }]),
    menuItem(table, "Tick for every job that has a time", [{ action: "tick_machine", column, on: true }]),
    menuItem(table, "Remove machine", [{ action: "remove_machine", column }]),
    machineNameForm(table, "Rename", label, { action: "rename_machine", column }),
  ];
}

// In a list of steps, where machines have no heading to click.
function machinesMenu(table, anchor) {
  return table.model.data.machines.map((label, index) => {
    const item = element("button", "item", label);
    item.onclick = () => {
      table.view.menu.hidePopover();
      table.view.openMenu(anchor, machineMenu(table, { key: `machine:${index}`, label }));
    };
    return item;
  });
}

function rowMenu(table, place) {
  const { model, shown, range } = table;
  const removal = (rows) => rows.toReversed().map((row) => ({ action: "remove_row", row }));
  const row = shown[place];
  const [first, last] = model.jobAround(row);
  const whole = Array.from({ length: last - first + 1 }, (_, offset) => first + offset);
  const items = [menuItem(table, `Remove ${model.data.noun}`, removal(whole))];
  if (whole.length > 1) items.push(menuItem(table, "Remove this step", removal([row])));
  if (range && range.top < range.bottom && range.top <= place && place <= range.bottom) {
    const chosen = shown.slice(range.top, range.bottom + 1);
    items.push(menuItem(table, `Remove the ${chosen.length} selected rows`, removal(chosen)));
  }
  if (["jobs", "routings"].includes(model.data.table)) {
    const step = model.columns.findIndex(({ key }) => key === "Step");
    let stageEnd = row;
    while (stageEnd < last && model.rows[stageEnd + 1].cells[step] === model.rows[row].cells[step]) stageEnd++;
    items.push(menuItem(table, "Add a step after this", [{ action: "add_step", row: stageEnd }]));
    if (whole.length > 1) items.push(menuItem(table, "Add a step side by side with this", [{ action: "add_beside", row }]));
  }
  const group = model.columns.findIndex(({ key }) => key === "Group");
  if (model.rows[row].cells[group]) items.push(groupNameForm(table, group, model.rows[row].cells[group]));
  return items;
}

function choiceMenu(table, { place, column: at }) {
  const { key: column, choices, kind } = table.model.columns[at];
  if (kind === "options") {
    const row = table.shown[place];
    return table.model.rows[row].options.map((option) => {
      const edit = { action: "tick", row, column: `machine:${option.machine}`, on: !option.on };
      return menuItem(table, `${option.on ? "☑" : "☐"} ${optionText(table.model, option)}`, [edit]);
    });
  }
  return choices.map((text) => menuItem(table, text, [{ action: "set", row: table.shown[place], column, text }]));
}
