// Update a plot quickly, by redrawing only what differs from the previous figure.

const POINTS = ["x", "y", "text", "hovertext", "name"];

const without = (object, keys) => Object.entries(object).filter(([key]) => !keys.includes(key));
const axesOf = (layout) => Object.keys(layout).filter((key) => /^[xy]axis/.test(key));

/** Plotly drops a line with no points, which could then come back only by a full redraw. */
const neverEmpty = (trace) =>
  trace.type === "scatter" && !trace.x.length ? { ...trace, x: [null], y: [null] } : trace;

/** The parts of a trace that `movePoints` can change. */
function movable({ type, error_y }) {
  if (error_y) return [];
  if (type === "contour") return ["hovertext"];
  return type === "scatter" ? POINTS : [];
}

/** A figure without its points, shapes and ranges, as JSON. Null if it always needs a full redraw. */
function frameOf(data, layout) {
  const axes = axesOf(layout);
  if (!axes.every((axis) => layout[axis].range || layout[axis].type === "category")) return null;
  return JSON.stringify([
    data.map((trace) => [without(trace, movable(trace)), POINTS.map((key) => key in trace)]),
    axes.map((axis) => without(layout[axis], ["range"])),
    without(layout, ["shapes", "meta", ...axes]),
  ]);
}

/**
 * Replace the points of each trace. Plotly's public functions first check the whole figure against
 * its schema, which takes several times as long as drawing. So this uses private parts of plotly 7,
 * and a browser test compares the picture and the tooltips with those of a fresh plot.
 */
function movePoints(plot, data) {
  const pointsOf = (trace) => JSON.stringify(movable(trace).map((key) => trace[key]));
  const kinds = new Set(data.filter((trace, i) => pointsOf(trace) !== pointsOf(plot.data[i])).map(({ type }) => type));
  data.forEach((trace, i) => {
    if (!kinds.has(trace.type)) return;
    const full = plot._fullData[i];
    plot.data[i] = trace;
    for (const key of POINTS) if (key in trace) full[key] = trace[key];
    full._input = trace;
    full._length = trace.x.length;
    plot.calcdata[i] = full._module.calc(plot, full);
    Object.assign(plot.calcdata[i][0], { trace: full, t: {} });
  });
  for (const [id, subplot] of Object.entries(plot._fullLayout._plots)) {
    // A contour has changed only its tooltips, and is not drawn again.
    const traces = plot.calcdata.filter(([{ trace }]) => trace.type === "scatter" && trace.xaxis + trace.yaxis === id);
    if (kinds.has("scatter")) traces[0]?.[0].trace._module.plot(plot, subplot, traces, subplot.plot.select(".scatterlayer"));
  }
}

/** Tells the widest label of the y axes apart from narrower ones, without measuring any. */
function widestTicks(plot) {
  const widest = (axis) => [...plot.querySelectorAll(`.${axis}tick text`)].map((label) => label.textContent.replace(/\d/g, "0"))
    .sort((a, b) => b.length - a.length || a.localeCompare(b))[0];
  return [widest("y"), widest("y2")].join();
}

/** Plotly redraws only the axes that moved if it is given ranges alone, and all of them otherwise. */
function moveLayout(Plotly, plot, { shapes, ...ranges }) {
  if (shapes) Plotly.relayout(plot, { shapes });
  if (!Object.keys(ranges).length) return;
  const before = widestTicks(plot);
  Plotly.relayout(plot, ranges);
  // A new range redraws the ticks, but leaves the title where the old ones had pushed it.
  if (widestTicks(plot) !== before) Plotly.relayout(plot, { "yaxis.title.standoff": plot.layout.yaxis.title.standoff });
}

/** Returns a function that draws figures in `plot`. */
function drawer(Plotly, plot) {
  let frame, parts;
  return (traces, layout) => {
    const data = traces.map(neverEmpty);
    const [before, had] = [frame, parts];
    const ranges = axesOf(layout).filter((axis) => layout[axis].range).map((axis) => [`${axis}.range`, layout[axis].range]);
    const wanted = [["shapes", layout.shapes ?? []], ...ranges];
    [frame, parts] = [frameOf(data, layout), wanted.map((part) => JSON.stringify(part))];
    if (frame && frame === before) {
      try {
        movePoints(plot, data);
        plot.layout.meta = layout.meta;
        const moved = wanted.filter((_, i) => parts[i] !== had[i]);
        return moveLayout(Plotly, plot, Object.fromEntries(moved));
      } catch (error) {
        console.warn("The quick redraw failed, so the plot is drawn in full.", error);
      }
    }
    Plotly.react(plot, data, layout, PLOT_CONFIG);
  };
}
