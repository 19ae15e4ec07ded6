// Saves a chart as SVG or PNG: titled, and on white whatever the page's theme. Nothing leaves the browser.
if (!window.spanlifeCharts) {
  window.spanlifeCharts = true;
  const axis = { gridcolor: "#d9dce0", linecolor: "#22262b", showline: true, ticks: "outside", zerolinecolor: "#8A8F98" };
  const literal = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;");

  document.addEventListener("click", (event) => {
    const button = event.target.closest("button[data-chart]");
    const frame = button?.closest('[class*="st-key-chart-"]');
    const plot = frame?.querySelector(".js-plotly-plot");
    if (!plot) return;
    const { chart: format, name, standing } = button.dataset;
    const title = literal(frame.querySelector("h4").textContent) + (standing ? ` (${standing.toLowerCase()})` : "");
    const layout = {
      ...structuredClone(plot.layout),
      template: { layout: { xaxis: axis, yaxis: axis } },
      font: { family: "Helvetica, Arial, sans-serif", size: 14, color: "#22262b" },
      paper_bgcolor: "#fff",
      plot_bgcolor: "#fff",
      title: { text: title, x: 0, xref: "paper", y: 1, yanchor: "top", pad: { t: 16 } },
      margin: { l: 70, r: 40, t: 100, b: 60 },
    };
    const size = { width: 900, height: Math.max(plot.clientHeight + 120, 560), scale: format === "png" ? 2 : 1 };
    const data = plot.data.filter((trace) => trace.visible !== "legendonly");
    window.Plotly.downloadImage({ data, layout }, { format, filename: name, ...size });
  });
}
