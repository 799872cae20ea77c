// Handles on a plot, which a mouse or a finger can drag. The sliders do the same for the keyboard.

const AT_AN_END = 0.03;

/** Converts between values on an axis and shares of its length. */
function axisScale({ range: [from, to], type }) {
  const log = type === "log";
  return {
    shareOf: (value) => ((log ? Math.log10(value) : value) - from) / (to - from),
    valueAt(share) {
      const place = from + Math.min(Math.max(share, 0), 1) * (to - from);
      return Number((log ? 10 ** place : place).toPrecision(3));
    },
  };
}

/** A function that sends moves to the kernel. One is in flight at a time, but a release never waits. */
function moveSender(model) {
  let inFlight, waiting, sent;
  function send() {
    if (!waiting || (inFlight && !waiting.released)) return;
    if (inFlight && String(waiting.point) !== sent) holdPlots(true);
    sent = String(waiting.point);
    inFlight = tell(model, waiting);
    waiting = null;
  }
  function answered() {
    inFlight = null;
    holdPlots(false);
    send();
  }
  // The receipt follows in a message of its own, which comes even if the move fails.
  model.on("change:state", () => inFlight && model.get("state").done === inFlight && answered());
  model.on("msg:custom", ({ receipt }) => receipt && receipt === inFlight && answered());
  whenBack(model, answered);
  return (move) => {
    waiting = move;
    send();
  };
}

/** Stand a chart's `people` on its x axis. The icons are reused, since making them is slow. */
function placePeople(crowd, axis, { x, moods, each }) {
  const shares = x.map(axis.shareOf).filter((share) => share <= 1);
  while (crowd.children.length > shares.length) crowd.lastChild.remove();
  while (crowd.children.length < shares.length) crowd.insertAdjacentHTML("beforeend", '<svg viewBox="-12 -38 25 39"><use/></svg>');
  [...crowd.children].forEach((icon, i) => {
    if (icon.dataset.mood !== moods[i]) icon.firstChild.setAttribute("href", `#ts-${(icon.dataset.mood = moods[i])}`);
    icon.style.left = `${100 * shares[i]}%`;
  });
  crowd.dataset.note = each > 1 ? `each figure is ${each} workers` : "";
}

/** A function that puts `handles` and `people` over the first plot that is drawn in `frame`. */
function handleLayer(model, frame) {
  const crowd = make("span", { class: "ts-people" });
  const layer = make("div", { class: "ts-handles", "aria-hidden": "true" }, crowd);
  const send = moveSender(model);
  const elements = new Map();
  let scales;
  frame.append(layer);

  function startDrag(name, down) {
    if (down.button !== 0) return;
    down.preventDefault();
    const { target } = down;
    const [area, { x, y }, gesture] = [layer.getBoundingClientRect(), scales, uniqueId()];
    const listening = new AbortController();
    const on = (type, act) => target.addEventListener(type, act, { signal: listening.signal });
    let last;
    target.setPointerCapture(down.pointerId);
    on("pointermove", ({ clientX, clientY }) => {
      const upright = Math.abs(clientY - down.clientY) >= Math.abs(clientX - down.clientX);
      if (!last && upright && target.matches(".ts-line-handle")) return; // That is a scroll.
      const point = [x.valueAt((clientX - area.left) / area.width), y.valueAt((area.bottom - clientY) / area.height)];
      send((last = { drag: name, point, gesture }));
    });
    on("lostpointercapture", () => {
      listening.abort();
      if (last) send({ ...last, released: true });
    });
  }

  function elementOf({ name, y }) {
    if (!elements.has(name)) {
      elements.set(name, layer.appendChild(make("div", { "data-handle": name, onpointerdown: (event) => startDrag(name, event) })));
    }
    elements.get(name).className = y === null ? "ts-line-handle" : "ts-point-handle";
    return elements.get(name);
  }

  return ({ handles = [], people }, { xaxis, yaxis }) => {
    if (people) placePeople(crowd, axisScale(xaxis), people);
    crowd.hidden = !people;
    for (const element of elements.values()) element.hidden = !handles.some(({ name }) => name === element.dataset.handle);
    const area = frame.querySelector(".nsewdrag"); // the plot area, without its margins
    if (!(handles.length || people) || !area) return;
    const [left, top, width, height] = ["x", "y", "width", "height"].map((key) => `${area.getAttribute(key)}px`);
    Object.assign(layer.style, { left, top, width, height });
    scales = { x: axisScale(xaxis), y: axisScale(yaxis) };
    const percent = (share) => `${100 * Math.min(Math.max(share, 0), 1)}%`;
    for (const handle of handles) {
      const { style } = elementOf(handle);
      const share = scales.x.shareOf(handle.x);
      style.left = percent(share);
      // At an end of the axis, a line's grip moves inward, off the labels beside the plot.
      style.setProperty("--inward", (share < AT_AN_END) - (share > 1 - AT_AN_END));
      style.bottom = handle.y === null ? "" : percent(scales.y.shareOf(handle.y));
    }
  };
}
