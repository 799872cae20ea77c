// A page of the site. It draws the snapshot that the build took, starts Python in a worker, and
// then hands the widgets over to that. `kernel.py` is the other half.

/* global giveUp, CANNOT_RUN, NOT_DOWNLOADED */

import { Widgets } from "./widgets.js";

const STALLED_MS = 60_000;
const STOPPED = "Python has stopped. This device may be short of memory.";

const { program, snapshot, python, size } = JSON.parse(document.getElementById("ts-setup").textContent);
const root = new URL(document.body.dataset.root, location.href);
const opening = document.getElementById("ts-opening");
const status = opening.querySelector("[role=status]");
const progress = Object.assign(document.createElement("progress"), { max: 1.2 * size, value: 0, ariaLabel: "Share loaded" });
const main = document.querySelector("main");

const unsent = [];
const shownInCell = new Map();
let worker, live, stalled;

const widgets = new Widgets((id, event, buffers) => {
  if (!live && !main.hidden) document.body.classList.add("ts-behind");
  const message = { id, event: JSON.stringify(event), buffers };
  if (worker) worker.postMessage(message);
  else unsent.push(message);
});

function drawOutput({ model, html }, signal) {
  if (model) return widgets.draw(model, signal);
  return Object.assign(document.createElement("div"), { className: "ts-output", innerHTML: html });
}

/** Show a snapshot. A cell whose outputs are the same widgets as before keeps their elements. */
function show({ outputs, states }) {
  widgets.setAll(states);
  for (const [index, wanted] of Object.entries(outputs)) {
    if (shownInCell.get(index)?.key === JSON.stringify(wanted)) continue;
    shownInCell.get(index)?.removed.abort();
    const removed = new AbortController();
    shownInCell.set(index, { key: JSON.stringify(wanted), removed });
    main.querySelector(`[cell-index="${index}"] > div`).replaceChildren(...wanted.map((output) => drawOutput(output, removed.signal)));
  }
  return Promise.all(widgets.drawing);
}

/** A page's first event names its link, or its stored answers. The snapshot may be of another. */
function fitsSnapshot({ id, event }) {
  const { arrived, stored = {} } = JSON.parse(event);
  return (!arrived || arrived === snapshot.states[id].state.address) && !Object.keys(stored).length;
}

function uncover() {
  main.hidden = false;
  opening.classList.add("ts-strip-only");
}

function fail(cause) {
  clearTimeout(stalled);
  document.body.append(opening);
  if (!opening.classList.contains("ts-gave-up")) giveUp(cause);
}

/** A download that stalls may still go on, so the page then offers to try again, and keeps waiting. */
function showProgress(loaded) {
  clearTimeout(stalled);
  if (loaded < size) stalled = setTimeout(fail, STALLED_MS, NOT_DOWNLOADED);
  progress.value = loaded;
  if (opening.classList.contains("ts-gave-up")) return;
  const words = loaded < size ? "Downloading Python…" : "Starting Python…";
  if (status.textContent !== words) status.textContent = words;
}

/** Store all pages for use offline. A browser may forbid that, and the site then needs the network. */
async function storeOffline() {
  await navigator.serviceWorker.register(new URL("offline.js", root));
}

async function goLive(latest) {
  live = true;
  await show(latest);
  uncover();
  document.body.classList.remove("ts-behind");
  opening.remove();
  if (window.top === window) storeOffline().catch(() => {});
}

function receive({ data: { loaded, failed, text, buffers } }) {
  if (loaded) return showProgress(loaded);
  if (failed) return fail({ download: NOT_DOWNLOADED, browser: CANNOT_RUN, python: STOPPED }[failed]);
  const message = JSON.parse(text);
  if (message.outputs) goLive(message);
  else widgets.receive(message, buffers);
}

function startPython() {
  worker = new Worker(new URL("worker.js", import.meta.url), { type: "module" });
  worker.onmessage = receive;
  // A script that did not load gives a bare event, and one that did not run gives an error.
  worker.onerror = ({ message }) => fail(!message ? NOT_DOWNLOADED : live ? STOPPED : CANNOT_RUN);
  worker.postMessage({ program, runtime: new URL(python, root).href });
  for (const message of unsent) worker.postMessage(message);
}

// If a script does not arrive, `notebook.html` says so.
const plotly = new Promise((onload) => {
  document.head.append(Object.assign(document.createElement("script"), { src: new URL(`${python}plotly.js`, root), onload }));
});
window.theseusFetchPlotly = () => plotly;
status.after(progress);
showProgress(0);
try {
  await show(snapshot);
  if (unsent.every(fitsSnapshot)) uncover();
  // On a slow network the first plots come sooner if Python's download waits for plotly's.
  await plotly;
  startPython();
} catch (error) {
  console.error(error);
  fail(CANNOT_RUN);
}
