// Messages at the foot of the window. They are no Streamlit elements and bring their own style, since they are
// needed when the server is gone, and on the sign-in page.

const UNSAVED = "#d98a00"; // the tables mark their unsaved cells in it too
const STACK = `position: fixed; z-index: 1000200; inset: auto 0 1.5rem; display: grid; gap: 0.5rem;
  justify-items: center; pointer-events: none`;
const BANNER = `display: flex; gap: 1rem; align-items: center; max-width: 90vw; padding: 0.7rem 1.1rem;
  border: 2px solid; border-radius: 0.5rem; font-weight: 600; accent-color: #0f766e; color-scheme: light;
  pointer-events: auto`;
const TONES = {
  status: "border-color: #14907f; background: #e3f4f1; color: #0b3d37",
  alert: `border-color: ${UNSAVED}; background: #fff4d6; color: #4a3200`,
};

export const element = (tag, properties) => Object.assign(document.createElement(tag), properties);

// `role` is "status" or "alert".
export function showBanner(className, role, ...content) {
  const stack =
    document.querySelector(".banners") ?? document.body.appendChild(element("div", { className: "banners", style: STACK }));
  const banner = stack.appendChild(element("div", { className, role, style: `${BANNER}; ${TONES[role]}` }));
  banner.append(...content);
  return banner;
}

export function warnOfUnsaved(count, { stashed, signedOut }) {
  const shown = document.querySelector(".unsaved-warning");
  if (!count && !shown) return;
  document.documentElement.style.setProperty("--unsaved", count ? UNSAVED : "transparent");
  if (!count) return shown.remove();
  const [edits, they] = count === 1 ? ["1 edit is", "It is"] : [`${count.toLocaleString("en")} edits are`, "They are"];
  const cure = stashed
    ? `${they} kept in this browser, and will be saved as soon as ${signedOut ? "you have signed in" : "Duewise answers"}.`
    : `Keep this tab open ${signedOut ? "and sign in to Duewise in another" : "until Duewise answers"}.`;
  const [banner, text] = [shown ?? showBanner("unsaved-warning", "alert"), `${edits} not saved yet. ${cure}`];
  if (banner.textContent !== text) banner.textContent = text;
}
