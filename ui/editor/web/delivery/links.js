// Holds back a click on a link until the edits before it are saved.

const LONGEST_HOLD_MS = 10_000; // the edits are still delivered from the next page

export function holdLinks(sender) {
  let held = null;
  let isReleasing = false;
  const clicked = async (event) => {
    const link = event.target.closest?.("a[href]:not([download])");
    if (!link || event.ctrlKey || event.metaKey) return;
    if (isReleasing || sender.settled) return sender.pauseForPageSwitch();
    event.preventDefault();
    event.stopPropagation();
    held = event;
    await Promise.race([sender.whenSettled(), new Promise((done) => setTimeout(done, LONGEST_HOLD_MS))]);
    if (held !== event) return; // a later click has taken its place
    const redrawn = () => [...document.links].find(({ href }) => href === link.href);
    isReleasing = true;
    (link.isConnected ? link : redrawn())?.click();
    isReleasing = false;
  };
  document.addEventListener("click", clicked, true);
  addEventListener("popstate", () => sender.pauseForPageSwitch());
}
