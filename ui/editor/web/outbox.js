// Edits wait here until the server's table shows them. The outbox belongs to the window, not to a table,
// so that it outlives a page switch; each edit is numbered, so that sending it twice does no harm.
export const outbox = (window.duewiseOutbox ??= {
  client: Math.random().toString(36).slice(2),
  posted: 0,
  edits: [],
  deliver: () => {},
});

// An epoch is "session-layout": whose table the planner was looking at, and how often its rows were replaced.
export const sessionOf = (epoch) => epoch.split("-")[0];

function postEdit({ table, epoch }, edit) {
  outbox.edits.push({ ...edit, table, epoch, number: ++outbox.posted });
}

// Forgets the edits that this data already shows, and returns those that it does not.
function editsOnTheirWay({ table, epoch, received }) {
  outbox.edits = outbox.edits.filter((edit) => edit.table !== table || edit.number > (received[outbox.client] ?? 0));
  return outbox.edits.filter((edit) => edit.table === table && edit.epoch === epoch);
}
