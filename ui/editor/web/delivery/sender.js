// Sends the outbox to the server, again and again until a receipt says that it has arrived. Mounted twice on
// every page: without data to send, and after the server has taken the mail in, with the receipt.

import { outbox, sessionOf } from "../outbox.js";
import { abandonedParcels, stash } from "../stash.js";
import { warnOfUnsaved } from "./banners.js";
import { catchDownloads } from "./downloads.js";
import { holdLinks } from "./links.js";

const POLL_MS = 1000;
const RESEND_AFTER_MS = 1500; // longer than mail takes to start a run
const LATE_AFTER_MS = 5000; // the slowest action on the largest plant
const ASLEEP_AFTER_MS = 100_000; // a hidden tab still polls once a minute; Streamlit keeps a lost session for two
const LARGE_MAIL = 500; // edits

class EditSender {
  receipt = null;
  base = { plan: "", shop: "", epoch: "" }; // the saved data that the first unsaved edit was made on
  received = 0;
  serial = 0; // of the last mail
  stashed = true;
  server = "reachable"; // or "unreachable", or "signed out"
  // Streamlit does not run an idle tab again when it reconnects, so a new session would not know the open plan.
  needsRun = false;
  restedAt = 0; // when the script was last known not to be running
  waiting = []; // to be called when settled

  // Listeners stay for good: Streamlit also cleans up after a component that it goes on showing.
  constructor() {
    outbox.deliver = () => this.deliver();
    holdLinks(this);
    catchDownloads(this);
    addEventListener("pagehide", () => stash(this.parcel, true));
    addEventListener("beforeunload", (event) => this.unsaved.length && !this.stashed && event.preventDefault());
    setInterval(() => this.keepAndWarn(), POLL_MS); // apart from the polls, which wait for a server that hangs
    setTimeout(() => this.poll(), POLL_MS);
  }

  get unsaved() {
    return outbox.edits.filter(({ number }) => number > this.received);
  }

  get parcel() {
    return { client: outbox.client, ...this.base, edits: this.unsaved };
  }

  get settled() {
    return !this.needsRun && !this.unsaved.length && this.receipt?.serial >= this.serial;
  }

  get hasWork() {
    return !this.settled || abandonedParcels().length > 0;
  }

  get sessionAddress() {
    return `sessions/${this.receipt ? sessionOf(this.receipt.base.epoch) : "none"}`;
  }

  whenSettled() {
    return new Promise((settle) => (this.settled ? settle() : this.waiting.push(settle)));
  }

  // Streamlit sends under the page that is open, which would overrule a link that has just been followed.
  pauseForPageSwitch() {
    this.pausedUntil = Date.now() + LATE_AFTER_MS;
  }

  // Streamlit drops what is sent while it has no connection; then no receipt comes, and `poll` sends it again.
  deliver() {
    this.waitingSince ??= Date.now();
    this.keepAndWarn();
    this.due = !this.place?.isConnected || Date.now() < this.pausedUntil;
    if (this.due) return;
    const parcels = [...abandonedParcels(), this.parcel];
    this.size = parcels.reduce((sum, { edits }) => sum + edits.length, 0);
    this.sentAt = Date.now();
    this.send("mail", { client: outbox.client, serial: ++this.serial, parcels });
  }

  acknowledge(receipt) {
    if (receipt.run === this.receipt?.run) return;
    const isFirst = !this.receipt;
    const received = Math.max(this.received, receipt.received[outbox.client] ?? 0);
    // A new session shows the plan as saved, which may or may not hold the edits that were on their way.
    if (received > this.received || !this.unsaved.length) this.base = receipt.base;
    if (received > this.received) this.waitingSince = Date.now();
    Object.assign(this, { receipt, received, server: "reachable", needsRun: false, pausedUntil: 0 });
    this.stashed = stash(this.parcel);
    for (const { client, edits } of abandonedParcels()) {
      if (receipt.received[client] >= edits.at(-1).number) stash({ client, edits: [] });
    }
    this.keepAndWarn();
    // The last mail travels with every later click, so a large one is replaced by an empty one.
    if (this.due || (this.settled && this.size > LARGE_MAIL) || (isFirst && this.hasWork)) this.deliver();
    if (!this.settled) return;
    this.waitingSince = null;
    for (const settle of this.waiting.splice(0)) settle();
  }

  async poll() {
    const { receipt } = this;
    const response = await fetch(`${this.sessionAddress}/state`).catch(() => null);
    const session = response?.ok && (await response.json().catch(() => null));
    const hasSlept = Date.now() - this.polledAt > ASLEEP_AFTER_MS;
    this.polledAt = Date.now();
    setTimeout(() => this.poll(), POLL_MS);
    if (receipt !== this.receipt) return; // which is fresher news
    this.server = session ? "reachable" : response?.status === 403 ? "signed out" : "unreachable";
    if (session && !session.running) this.restedAt = Date.now();
    this.needsRun ||= !session?.known || hasSlept;
    this.keepAndWarn();
    // The same address then shows the sign-in page. Edits that the browser cannot store keep the tab as it is.
    if (this.server === "signed out" && (this.stashed || !this.unsaved.length)) return location.reload();
    // Only while the script rests, since a new run would cut short the one that a button has begun.
    if (session && !session.running && this.hasWork && !(Date.now() - this.sentAt < RESEND_AFTER_MS)) this.deliver();
  }

  keepAndWarn() {
    const { length } = this.unsaved;
    if (length) this.stashed = stash(this.parcel);
    const isLate = this.server !== "reachable" || Date.now() - this.waitingSince > LATE_AFTER_MS;
    warnOfUnsaved(isLate ? length : 0, { stashed: this.stashed, signedOut: this.server === "signed out" });
  }
}

export default function ({ data, parentElement, setStateValue }) {
  outbox.sender ??= new EditSender();
  if (data?.run) outbox.sender.acknowledge(data);
  else Object.assign(outbox.sender, { place: parentElement, send: setStateValue });
}
