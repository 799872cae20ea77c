// Draws each plot that appears on the wall, in the wall's large type, and fits it to its place.

import { byId } from "./live.js";

const SIGNS = { square: "■", diamond: "◆", x: "✕", star: "★" };
const STROKES = { dash: "dashed", dot: "dotted" };
const plots = (within) => within.querySelectorAll("[data-figure]");

function legendEntry({ name, mode = "", line, marker, fillcolor, type }) {
  const drawsLine = line?.width && mode.includes("lines");
  const [entry, key] = ["li", "b"].map((tag) => document.createElement(tag));
  key.ariaHidden = "true";
  key.textContent = drawsLine ? "" : fillcolor || type === "bar" ? "■" : (SIGNS[marker.symbol] ?? "●");
  key.style.color = drawsLine ? line.color : (fillcolor ?? marker.color);
  if (drawsLine) key.style.borderTopStyle = STROKES[line.dash] ?? "solid";
  entry.append(key, ` ${name}`);
  return entry;
}

function draw(plot) {
  if (!globalThis.Plotly || !plot.clientWidth) return;
  const { data, layout } = JSON.parse(plot.dataset.figure);
  const named = data.filter((trace) => trace.name && trace.showlegend !== false && trace.x.length);
  if (plot.previousElementSibling.matches(".key")) plot.previousElementSibling.replaceChildren(...named.map(legendEntry));

  const barLabels = layout.xaxis.type === "category" ? data.flatMap(({ x }) => x).length : 0;
  const size = Math.min(0.9 * parseFloat(getComputedStyle(plot).fontSize), plot.clientWidth / barLabels / 6.2);
  const grown = size / layout.font.size;
  for (const side in layout.margin) layout.margin[side] *= grown;
  for (const { line } of data) if (line?.width) line.width *= grown;
  for (const part of Object.values(layout)) {
    delete part?.title?.font;
    delete part?.tickfont;
  }
  const fitted = { width: plot.clientWidth, height: plot.clientHeight, font: { ...layout.font, size }, showlegend: false };
  globalThis.Plotly.react(plot, data, { ...layout, ...fitted }, { displayModeBar: false, typesetMath: false });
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
