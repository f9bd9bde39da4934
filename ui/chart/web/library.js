// Loads plotly.js once for the whole tab. A failed load is tried again by the next caller.
function loadPlotly(file) {
  window.duewisePlotly ??= new Promise((loaded, failed) => {
    const script = Object.assign(document.createElement("script"), { src: new URL(file, location.href) });
    script.onload = () => loaded(window.Plotly);
    script.onerror = () => {
      window.duewisePlotly = null;
      failed(new Error("The chart could not be loaded. Refresh the page."));
    };
    document.head.append(script);
  });
  return window.duewisePlotly;
}
