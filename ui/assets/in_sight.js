// Scrolls each container that `frame.in_sight` has made into sight, whenever it appears or grows.

const PLACES = '[class*="st-key-in-sight-"]';

function watch() {
  let heights = new Map(); // by class, since Streamlit may reuse an element for another container
  let isDue = false;
  const look = () => {
    const [places, before] = [[...document.querySelectorAll(PLACES)], heights];
    heights = new Map(places.map((place) => [place.className, place.offsetHeight]));
    isDue = false;
    const grown = places.find((place) => place.offsetHeight > (before.get(place.className) ?? 0));
    // Of one that has outgrown the screen, the end is what is new.
    const hasOutgrown = before.get(grown?.className) && grown.offsetHeight > 0.7 * innerHeight;
    grown?.scrollIntoView({ block: hasOutgrown ? "end" : "nearest" });
  };
  const observer = new MutationObserver(() => {
    if (!isDue) requestAnimationFrame(look);
    isDue = true;
  });
  observer.observe(document.body, { childList: true, subtree: true });
  return observer;
}

export default function () {
  window.duewiseSight ??= watch();
}
