// A chart with its title, sentence, legend, progress and "Save" menu.

/** A plot of fewer pixels than this is laid out for a phone. */
const NARROW = 400;
const LEAST_AREA = 101;
/** The size of a plot on paper, for which `media.css` makes room. */
const PRINTED = { width: 460, height: 310 };

export default {
  render({ model, el }) {
    const { name, clickable } = model.get("state");
    const ready = loadPlotly(model);
    let broken;
    const current = () => ({ ...model.get("state"), figure: model.get("figure"), ...broken });
    const title = make("h2");
    const sentence = make("p", { class: "ts-sentence" });
    const legend = make("ul", { class: "ts-legend" });
    const progress = make("progress", { max: 1, "aria-label": "Share computed" });
    const plot = make("div");
    const frame = make("div", { class: "ts-plot", role: "img" }, plot);
    const placeHandles = handleLayer(model, frame);
    const showHandles = () => placeHandles(current(), plot.layout);

    const note = make("p", { class: "ts-notice ts-info ts-saving", role: "status" });
    /** A plot that is out of date or half computed is saved when it is finished. */
    const saveAs = (format) => async () => {
      const finished = () => upToDate() && !current().stale && current().progress >= 1;
      if (!finished()) setText(note, "It will be saved as soon as it is computed.");
      await until(upToDate);
      const link = globalThis.theseusLink;
      await until(() => globalThis.theseusLink !== link || finished());
      const changed = globalThis.theseusLink !== link;
      setText(note, changed ? "It was not saved, because the scenario or the view changed first." : "");
      if (changed) addEventListener("pointerdown", () => setText(note, ""), { once: true });
      const state = current();
      if (changed || !state.figure) return;
      const file = `theseus-${state.title.toLowerCase().match(/[\p{L}\p{N}]+/gu).join("-")}.${format}`;
      if (format === "csv") return tell(model, { csv: file, dashboard: globalThis.theseusDashboard });
      const size = { format, width: 960, height: 540, scale: format === "png" ? 2 : 1 };
      save(file, await (await ready).toImage(standalone(state), size));
    };
    async function offerFrame() {
      await until(upToDate);
      const code = make("textarea", { readonly: true, rows: 5, "aria-label": "HTML of the frame" }, globalThis.theseusFrameCode(current().embed, current().title));
      openDialog("Put this plot into your page", el, make("p", {}, "Paste this into your page's HTML. The plot is live, and starts with the present scenario."), code);
      code.select();
    }
    const saveData = button("Data as CSV", saveAs("csv"));
    const exports = menu(
      "Save",
      { "aria-label": `Save the ${name} plot` },
      saveData,
      button("Picture as PNG", saveAs("png")),
      button("Picture as SVG", saveAs("svg")),
      globalThis.theseusFrameCode && current().embed ? button("Live plot for a web page", offerFrame) : null,
    );
    el.classList.add("ts-panel");
    el.classList.toggle("ts-clickable", clickable);
    el.dataset.panel = name;
    const enlarge = button("⤢", () => {
      enlarge.title = el.classList.toggle("ts-enlarged") ? "Shrink" : "Enlarge";
      enlarge.ariaLabel = `${enlarge.title} the ${name} plot`;
      el.scrollIntoView({ block: "nearest" });
    }, { title: "Enlarge", "aria-label": `Enlarge the ${name} plot` });
    const tools = make("div", { class: "ts-panel-tools" }, enlarge, exports);
    const head = make("div", { class: "ts-panel-head" }, title, progress, tools);
    el.append(head, note, sentence, legend, frame);

    let Plotly, drawFigure, due, waiting, drawn, listed, byTouch, tapped, pressed;
    let size = {}; // remembered, since asking the page for it would force a layout at every draw

    function write({ title: question, sentence: answer, error, figure }) {
      const before = title.textContent + sentence.textContent;
      setText(title, question);
      setText(sentence, error ?? answer ?? "Computing…");
      frame.setAttribute("aria-label", sentence.textContent);
      el.classList.toggle("ts-failed", Boolean(error));
      const keyed = (figure?.data ?? []).filter((t) => t.showlegend !== false && t.name);
      const wanted = JSON.stringify(keyed.map((t) => [t.name, t.line?.color]));
      const changed = wanted !== listed;
      listed = wanted;
      if (changed) legend.replaceChildren(...keyed.map(legendEntry));
      if (changed || before !== title.textContent + sentence.textContent) explain(el);
    }

    /** A finger cannot hover. So its first tap shows a point's label, and a second one there takes it. */
    function click({ points: [{ x, y }] }) {
      if (!pressed) return; // Plotly reports a tap twice.
      if (!byTouch || tapped === `${x} ${y}`) tell(model, { click: [x, y] });
      [tapped, pressed] = [`${x} ${y}`, false];
    }

    function draw({ figure }, { width, height, type } = size) {
      if (!figure || !width || !height) return; // a hidden panel is drawn when it is shown
      if (drawn?.figure === figure && drawn.width === width && drawn.height === height && drawn.type === type) return showHandles();
      const { data, layout } = structuredClone(figure);
      turnLabelsInward(layout);
      if (width < NARROW) thinTicks(layout);
      const sized = type ? enlarged(data, layout, type) : layout;
      frame.style.setProperty("--least-height", `${sized.margin.t + sized.margin.b + LEAST_AREA}px`);
      drawFigure(data, { ...sized, width, height, showlegend: false });
      showHandles();
      if (!drawn) plot.on("plotly_afterplot", showHandles); // A colour bar moves the margin later.
      if (clickable && !drawn) plot.on("plotly_click", click);
      drawn = { figure, width, height, type };
    }

    function paint() {
      const state = current();
      // A partial result that arrives while a change is on its way to the kernel is out of date.
      const refining = state.progress < 1 && !state.stale && !el.classList.contains("ts-stale");
      if ((globalThis.theseusChanging && refining) || performance.now() < globalThis.theseusHeldUntil) return nextFrame();
      if (!state.stale || !drawn) {
        write(state);
        // Plotly measures text, which lays out the page. So all panels write before any draws.
        if (Plotly) queueMicrotask(() => draw(state));
      }
      const done = state.progress ?? 0;
      progress.value = done;
      progress.hidden = done >= 1;
      saveData.hidden = state.csv === false;
      el.classList.toggle("ts-stale", state.stale);
      el.setAttribute("aria-busy", state.stale || done < 1 || !(Plotly || broken));
    }

    function nextFrame() {
      cancelAnimationFrame(waiting);
      waiting = requestAnimationFrame(paint);
    }

    /** Paint once for all the changes in one message, without waiting for a frame. */
    function schedule() {
      due ??= Promise.resolve().then(() => {
        due = null;
        paint();
      });
    }

    const resizing = new ResizeObserver(() => {
      const type = Number(getComputedStyle(el).getPropertyValue("--plot-type"));
      size = { width: frame.clientWidth, height: frame.clientHeight, type };
      nextFrame();
    });
    resizing.observe(frame);
    frame.addEventListener("pointerdown", ({ pointerType }) => ([byTouch, pressed] = [pointerType === "touch", true]), true);
    const removed = new AbortController();
    addEventListener("beforeprint", () => drawn && draw(drawn, PRINTED), { signal: removed.signal });
    addEventListener("afterprint", nextFrame, { signal: removed.signal });
    // Plotly takes a release outside the plot for a click, and would then keep its tooltip for good.
    const dropTooltip = () => drawn && !byTouch && !frame.matches(":hover") && Plotly.Fx.unhover(plot);
    frame.addEventListener("mousedown", () => addEventListener("mouseup", dropTooltip, { once: true }));
    watch(model, el, schedule);
    model.on("change:figure", schedule);
    const start = (loaded) => (drawFigure = drawer((Plotly = loaded), plot));
    ready.then(start, () => (broken = { error: NO_PLOTLY })).then(schedule);
    return () => {
      removed.abort();
      resizing.disconnect();
      cancelAnimationFrame(waiting);
      Plotly?.purge(plot);
    };
  },
};
