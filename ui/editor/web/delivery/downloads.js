// Turns a click on a download button into a request to our own route, once the edits before it are saved.

import { element, showBanner } from "./banners.js";

const DOWNLOAD_KEY = "st-key-download-"; // followed by the kind of file
const QUIET_MS = 400; // a file that comes sooner needs no sign of progress
const KEEP_FILE_MS = 600_000; // the browser may first ask where to save it
const LOOK_AGAIN_MS = 1500; // the sender has asked the server since
const STUCK_AFTER_MS = 10_000; // by then the edits have been sent several times
const NO_ANSWER = "Duewise does not answer. Try again when it is running.";
const SIGN_IN = "Sign in first.";

export function catchDownloads(sender) {
  const underWay = new Set();
  const clicked = async (event) => {
    const place = event.target.closest?.("button:enabled")?.closest(`[class*="${DOWNLOAD_KEY}"]`);
    if (!place) return;
    event.stopPropagation(); // the page need not run again
    const kind = [...place.classList].find((name) => name.startsWith(DOWNLOAD_KEY)).slice(DOWNLOAD_KEY.length);
    if (underWay.has(kind)) return;
    underWay.add(kind);
    await showingProgress(async () => (await awaitSaving(sender)) ?? download(`${sender.sessionAddress}/files/${kind}`));
    underWay.delete(kind);
  };
  document.addEventListener("click", clicked, true);
}

async function showingProgress(work) {
  document.querySelector(".download-failure")?.remove();
  const progress = showBanner("download-progress", "status", "Making your file…", element("progress"));
  progress.animate({ visibility: ["hidden", "hidden"] }, QUIET_MS);
  const reason = await work().catch(() => NO_ANSWER);
  progress.remove();
  if (!reason) return;
  const dismiss = element("button", { textContent: "OK", onclick: () => dismiss.parentNode.remove() });
  dismiss.style = "padding: 0.2rem 0.8rem; border: 1px solid; border-radius: 0.5rem; background: none; color: inherit";
  showBanner("download-failure", "alert", `The file was not made. ${reason}`, dismiss);
}

// Returns the reason if the edits cannot be saved.
async function awaitSaving(sender) {
  const [saved, began] = [sender.whenSettled().then(() => true), Date.now()];
  while (!(await Promise.race([saved, new Promise((done) => setTimeout(done, LOOK_AGAIN_MS))]))) {
    if (sender.server !== "reachable") return sender.server === "signed out" ? SIGN_IN : NO_ANSWER;
    if (sender.restedAt > began + STUCK_AFTER_MS) return "Your latest edits could not be saved. Try again once they are.";
  }
}

// Returns the reason if there is no file.
async function download(address) {
  const response = await fetch(address);
  if (!response.ok) return response.status === 403 ? SIGN_IN : response.text();
  const name = decodeURIComponent(response.headers.get("Content-Disposition").split("UTF-8''")[1]);
  const href = URL.createObjectURL(await response.blob());
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEEP_FILE_MS);
}
