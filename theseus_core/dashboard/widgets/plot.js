// Loading plotly.js, and fitting a figure to the page or to a picture.

const PLOT_CONFIG = { displayModeBar: false, typesetMath: false, showSendToCloud: false };

const NO_PLOTLY = "This browser could not start the plotting library. Try a newer Firefox, Chrome or Safari.";

/** Fetch plotly.js from the kernel as a Blob, compressed if the browser can decompress it. */
async function plotlyFromKernel(library) {
  const packed = Boolean(globalThis.DecompressionStream);
  let sent;
  await new Promise((done) => {
    library.once("msg:custom", (_, [script]) => done((sent = new Blob([script]))));
    const ask = () => sent || library.send({ packed });
    whenBack(library, ask);
    ask();
  });
  return packed ? new Response(sent.stream().pipeThrough(new DecompressionStream("gzip"))).blob() : sent;
}

/**
 * Take plotly.js from the browser's cache, which needs HTTPS or localhost. Other people's pages on
 * a hub can write to that cache too, so a copy is used only if its hash matches the kernel's.
 */
async function plotlyScript(library) {
  const store = await globalThis.caches?.open("theseus").catch(() => null);
  const stored = await store?.match("/plotly.js").then((found) => found?.arrayBuffer()).catch(() => null);
  const digest = stored && new Uint8Array(await crypto.subtle.digest("SHA-256", stored));
  if (digest && btoa(String.fromCharCode(...digest)) === library.get("digest")) return stored;
  const script = await plotlyFromKernel(library);
  store?.put("/plotly.js", new Response(script)).catch(() => {});
  return script;
}

/** Load plotly.js once for the page: by HTTP from our own server, or else through the kernel. */
function loadPlotly(model) {
  return (globalThis.theseusPlotly ??= (async () => {
    await globalThis.theseusFetchPlotly?.().catch(() => {});
    if (globalThis.theseusFetchPlotly && globalThis.Plotly) return globalThis.Plotly;
    const id = model.get("library").slice("IPY_MODEL_".length);
    const code = await plotlyScript(await model.widget_manager.get_model(id));
    const src = URL.createObjectURL(new Blob([code], { type: "text/javascript" }));
    await new Promise((onload, onerror) =>
      document.head.append(make("script", { src, onload, onerror })),
    );
    URL.revokeObjectURL(src);
    if (!globalThis.Plotly) throw new Error("plotly.js did not run");
    return globalThis.Plotly;
  })());
}

/** On a narrow screen, a long log axis has room for powers of ten alone. */
function thinTicks({ xaxis }) {
  if (xaxis?.dtick === "D2" && xaxis.range[1] - xaxis.range[0] >= 2) xaxis.dtick = 1;
}

/** On a projector, all type in a larger size, and margins and lines to go with it. */
function enlarged(data, layout, size) {
  const grown = size / layout.font.size;
  const margin = Object.fromEntries(Object.entries(layout.margin).map(([side, n]) => [side, grown * n]));
  for (const part of Object.values(layout)) {
    delete part?.title?.font;
    delete part?.tickfont;
  }
  for (const { line } of data) if (line?.width) line.width *= grown;
  return { ...layout, margin, font: { ...layout.font, size }, hoverlabel: { font: { size } } };
}

const NEAR_AN_END = 0.08;

/** Plotly clips an upright line's label at the ends of the axis, so there the label turns inward. */
function turnLabelsInward({ shapes = [], xaxis }) {
  if (!xaxis?.range) return;
  for (const { xref, x0, x1, label } of shapes) {
    if (xref !== "x" || x0 !== x1 || label?.xanchor !== "center") continue;
    const share = axisScale(xaxis).shareOf(x0);
    if (share < NEAR_AN_END) label.xanchor = "left";
    if (share > 1 - NEAR_AN_END) label.xanchor = "right";
  }
}

const DASHES = { dash: "6 3", dot: "2 3", dashdot: "7 2 2 2" };
const SYMBOLS = { square: "■", diamond: "◆", x: "✕", star: "★", cross: "✚" };

/** The legend is HTML: it wraps well, reads aloud, and costs plotly no layout pass. */
function legendEntry(trace) {
  const key = make("span", { class: "ts-key", "aria-hidden": "true" });
  if (trace.line?.width && trace.mode.includes("lines")) {
    key.innerHTML = '<svg width="20" height="10"><path d="M0 5H20"/></svg>';
    Object.assign(key.querySelector("path").style, {
      stroke: trace.line.color,
      strokeWidth: Math.max(trace.line.width, 2.5),
      strokeDasharray: DASHES[trace.line.dash] ?? "none",
    });
  } else {
    const area = trace.fillcolor || trace.type === "bar";
    key.textContent = area ? "■" : (SYMBOLS[trace.marker.symbol] ?? "●");
    key.style.color = trace.fillcolor ?? trace.marker.color;
  }
  const name = trace.name.replaceAll("&#36;", "$$").replaceAll("&lt;", "<").replaceAll("&gt;", ">").replaceAll("&amp;", "&");
  return make("li", {}, key, name);
}

/** The figure with its own title and legend, as a picture needs them. */
function standalone({ title, figure }) {
  const margin = { ...figure.layout.margin, t: 60, b: 120, r: 30 };
  const legend = { orientation: "h", y: -0.2, yanchor: "top" };
  const layout = { ...figure.layout, title: { text: title }, margin, legend, showlegend: true };
  return structuredClone({ data: figure.data, layout, config: PLOT_CONFIG });
}
