// Makes the browser's Back and Forward lead to the page and the plan that were left.

function follow() {
  // Streamlit adds one entry for a page and another for the plan in its address, so Back would seem to do nothing.
  const push = history.pushState.bind(history);
  history.pushState = (state, title, url) => {
    const isSamePage = new URL(url, location.href).pathname === location.pathname;
    return isSamePage ? history.replaceState(state, title, url) : push(state, title, url);
  };
  // The server cannot tell Back from a late click that still names the plan before. A new session is sure of it.
  const returned = (event) => {
    const wanted = new URLSearchParams(location.search).get("plan");
    if (!wanted || wanted === window.duewisePlan) return;
    event.stopImmediatePropagation();
    location.reload();
  };
  addEventListener("popstate", returned, { capture: true });
}

export default function ({ data }) {
  if (window.duewisePlan === undefined) follow();
  window.duewisePlan = data.plan;
}
