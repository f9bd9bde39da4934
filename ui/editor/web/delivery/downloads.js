// Turns a click on a download button into a request to our own route, once the edits before it are saved.

import { element, showBanner } from "./banners.js";

const DOWNLOAD_KEY = "st-key-download-"; // followed by the kind of file
const QUIET_MS = 400; // a file that comes sooner needs no sign of progress
const KEEP_FILE_MS = 600_000; // the browser may first ask where to save it

// `sessionAddress()` resolves when all edits are saved.
export function catchDownloads(sessionAddress) {
  const underWay = new Set();
  const clicked = async (event) => {
    const place = event.target.closest?.("button:enabled")?.closest(`[class*="${DOWNLOAD_KEY}"]`);
    if (!place) return;
    event.stopPropagation(); // the page need not run again
    const kind = [...place.classList].find((name) => name.startsWith(DOWNLOAD_KEY)).slice(DOWNLOAD_KEY.length);
    if (underWay.has(kind)) return;
    underWay.add(kind);
    await showingProgress(async () => download(`${await sessionAddress()}/files/${kind}`));
    underWay.delete(kind);
  };
  document.addEventListener("click", clicked, true);
}

async function showingProgress(work) {
  document.querySelector(".download-failure")?.remove();
  const progress = showBanner("download-progress", "status", "Making your file…", element("progress"));
  progress.animate({ visibility: ["hidden", "hidden"] }, QUIET_MS);
  const reason = await work().catch(() => "Duewise does not answer. Try again when it is running.");
  progress.remove();
  if (!reason) return;
  const dismiss = element("button", { textContent: "OK", onclick: () => dismiss.parentNode.remove() });
  dismiss.style = "padding: 0.2rem 0.8rem; border: 1px solid; border-radius: 0.5rem; background: none; color: inherit";
  showBanner("download-failure", "alert", `The file was not made. ${reason}`, dismiss);
}

// Returns the reason if there is no file.
async function download(address) {
  const response = await fetch(address);
  if (!response.ok) return response.status === 403 ? "Sign in first." : response.text();
  const name = decodeURIComponent(response.headers.get("Content-Disposition").split("UTF-8''")[1]);
  const href = URL.createObjectURL(await response.blob());
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEEP_FILE_MS);
}
