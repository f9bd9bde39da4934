// Mounted on every page: carries the outbox to the server.

// Streamlit sends a value a moment later, under the page that is open then. A link followed in between
// would be overruled, so its click waits for the value to leave.
function holdLink(event) {
  const link = event.target.closest?.("a[href]");
  if (!link || !outbox.leaving) return;
  event.preventDefault();
  event.stopPropagation();
  outbox.leaving.then(() => link.click());
}

export default function ({ setStateValue }) {
  outbox.deliver = () => {
    setStateValue("mail", { client: outbox.client, edits: [...outbox.edits] });
    outbox.leaving ??= new Promise((left) => setTimeout(() => left((outbox.leaving = null)), 40));
  };
  document.addEventListener("click", holdLink, true);
  return () => document.removeEventListener("click", holdLink, true);
}
