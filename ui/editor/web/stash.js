// Unsaved edits are also kept in the browser's storage, a parcel for each tab, so that they outlive the tab.

const STASH = "duewise-edits-1-"; // the number is the format's version
const ABANDONED_AFTER_MS = 90_000; // a hidden tab's timers may run only once a minute

// Whether it worked: storage may be full, or switched off.
export function stash(parcel, leaving = false) {
  try {
    if (!parcel.edits.length) localStorage.removeItem(STASH + parcel.client);
    else localStorage.setItem(STASH + parcel.client, JSON.stringify({ parcel, tended: leaving ? 0 : Date.now() }));
    return true;
  } catch {
    return false;
  }
}

// The parcels of tabs that were closed, were reloaded or have crashed.
export function abandonedParcels() {
  try {
    return Object.keys(localStorage)
      .filter((key) => key.startsWith(STASH) && key !== STASH + outbox.client)
      .map((key) => JSON.parse(localStorage.getItem(key)))
      .filter(({ tended }) => Date.now() - tended > ABANDONED_AFTER_MS)
      .map(({ parcel }) => parcel);
  } catch {
    return [];
  }
}
