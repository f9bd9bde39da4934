// Edits wait here until the server's table shows them. The outbox belongs to the window, not to a table,
// so that it outlives a page switch; each edit is numbered, so that sending it twice does no harm.
const outbox = (window.duewiseOutbox ??= {
  client: Math.random().toString(36).slice(2),
  sent: 0,
  edits: [],
  deliver: () => {},
});

function postEdit({ table, epoch }, edit) {
  outbox.edits.push({ ...edit, table, epoch, number: ++outbox.sent });
}

// Forgets the edits that this data already shows, and returns those that it does not.
function editsOnTheirWay({ table, epoch, received }) {
  const before = outbox.edits.length;
  outbox.edits = outbox.edits.filter((edit) => edit.table !== table || edit.number > (received[outbox.client] ?? 0));
  // The last delivery travels with every later click, so a large paste is replaced by an empty one.
  if (before - outbox.edits.length > 500) outbox.deliver();
  return outbox.edits.filter((edit) => edit.table === table && edit.epoch === epoch);
}
