// Passes on clicks and zooms in the Gantt chart. Streamlit's chart reports no zoom, and no click while a drag zooms.
const CHART = ".st-key-gantt .js-plotly-plot";

export default function ({ parentElement: host, setTriggerValue }) {
  host.report = (gesture) => setTriggerValue("gesture", gesture);
  // A new figure is a new element, so each is hooked when the pointer first reaches it.
  host.hook ??= ({ target }) => {
    const chart = target.closest?.(CHART);
    if (!chart?.on || chart.hooked) return;
    chart.hooked = true;
    chart.on("plotly_click", ({ points }) => points[0].customdata && host.report({ step: points[0].customdata[0] }));
    chart.on("plotly_relayout", (change) => "xaxis.range[0]" in change && host.report({ range: chart.layout.xaxis.range }));
  };
  document.addEventListener("pointerover", host.hook, true);
  return () => document.removeEventListener("pointerover", host.hook, true);
}
