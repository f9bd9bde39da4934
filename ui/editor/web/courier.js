// Mounted on every page: carries the outbox to the server.
export default function ({ setStateValue }) {
  outbox.deliver = () => setStateValue("mail", { client: outbox.client, edits: [...outbox.edits] });
}
