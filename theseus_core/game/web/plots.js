// Draws each plot that appears on the wall, in the wall's large type, and fits it to its place.

import { enlarged, legendEntry } from "./dashboard-plots.js";
import { byId } from "./live.js";

const plots = (within) => within.querySelectorAll("[data-figure]");

function draw(plot) {
  if (!globalThis.Plotly || !plot.clientWidth) return;
  const { data, layout } = JSON.parse(plot.dataset.figure);
  const named = data.filter((trace) => trace.name && trace.showlegend !== false && trace.x.length);
  plot.previousElementSibling.replaceChildren(...named.map(legendEntry));

  const barLabels = layout.xaxis.type === "category" ? data.flatMap(({ x }) => x).length : 0;
  const size = Math.min(0.9 * parseFloat(getComputedStyle(plot).fontSize), plot.clientWidth / barLabels / 6.2);
  const fitted = { ...enlarged(data, layout, size), width: plot.clientWidth, height: plot.clientHeight, showlegend: false };
  globalThis.Plotly.react(plot, data, fitted, { displayModeBar: false, typesetMath: false });
}

const fitting = new ResizeObserver((entries) => entries.forEach(({ target }) => draw(target)));
byId("plotly").addEventListener("load", () => plots(document).forEach(draw));
document.addEventListener("swapped", ({ target }) => plots(target).forEach((plot) => fitting.observe(plot)));
document.addEventListener("leaving", ({ target }) => {
  for (const plot of plots(target)) {
    fitting.unobserve(plot);
    globalThis.Plotly?.purge(plot);
  }
});
