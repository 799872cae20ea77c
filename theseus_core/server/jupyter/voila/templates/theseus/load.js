// Watches a page while it loads, before any widget exists, and draws the widgets once they have come.
// A load that fails is tried again, and after the last attempt the page says what happened.
// `opening.html` includes this script. The number of the attempt travels in the address.

const ATTEMPTS = 3;
const [TICK_MS, RETRY_MS] = [50, 5000];

/** How long a load may show no progress. The first two grow with each attempt, for slow networks. */
const [QUIET_MS, QUIET_AFTER_ERROR_MS, WAIT_FOR_SERVER_MS] = [60_000, 10_000, 300_000];

const CAUSES = {
  kernel: "Python stopped on the server while the page was loading. The server may be short of memory.",
  network: "The connection to the server broke while the page was loading.",
  silence: "The server stopped answering. It may be too busy, or the network may be down.",
  part: "A part of the page did not arrive.",
};

const WIDGET_TYPE = "application/vnd.jupyter.widget-view+json";
const BROKEN_VIEW = ".jupyter-widgets-error-widget, .ts-output > .jupyter-widgets";
const PENDING_VIEW = `[data-ts-waiting],
  :is(.ts-output > *, .ts-app.widget-box, .ts-app .widget-box) > .lm-Widget:empty:not(.jupyter-widgets, [class*=ts-])`;

const opening = document.getElementById("ts-opening");
const { base, kernel } = opening.dataset;
const sleep = (ms) => new Promise((done) => setTimeout(done, ms));

const keys = location.search.slice(1).split("&").filter(Boolean);
const isAttempt = (key) => /^attempt=\d$/.test(key);
const query = keys.filter((key) => !isAttempt(key));
const addressWith = (pairs) => location.pathname + (pairs.length ? `?${pairs.join("&")}` : "") + location.hash;
let attempt = Number(keys.find(isAttempt)?.at(-1) ?? 1);

/** "loading", "leaving" while the browser waits for another page, "failed" or "whole". */
let state = "loading";
let [quietMs, scriptFailed, kernelStopped] = [0, false, !kernel];

function say(sentence, withButton = false) {
  opening.querySelector("[role=status]").textContent = sentence;
  opening.classList.toggle("ts-gave-up", withButton);
}

function stopKernel() {
  if (kernelStopped) return;
  kernelStopped = true;
  const form = new FormData();
  form.append("_xsrf", document.cookie.match(/\b_xsrf=([^;]*)/)?.[1]);
  navigator.sendBeacon(`${base}voila/api/shutdown/${kernel}`, form);
}

/** Ask for the page itself. The browser keeps showing this one until the answer begins. */
function openPage() {
  [state, quietMs] = ["leaving", 0];
  location.replace(addressWith([...query, `attempt=${attempt}`]));
}

/** Leave only for a server that answers. Otherwise the browser would show its own error page. */
async function tryAgain(cause) {
  say(`Starting Theseus… This is attempt ${attempt} of ${ATTEMPTS}.`);
  const request = fetch(`${base}api/kernels/${kernel ?? ""}`, { signal: AbortSignal.timeout(QUIET_MS) });
  if (await request.then(({ status }) => status < 500, () => false)) return openPage();
  await sleep(RETRY_MS);
  retryOrGiveUp(cause === "silence" ? cause : "network");
}

function retryOrGiveUp(cause) {
  if (attempt++ < ATTEMPTS) return tryAgain(cause);
  stopKernel();
  say(`Theseus could not start. ${CAUSES[cause]} Your scenario and your answers are kept. If it fails again, check that the server is running.`, true);
}

function fail(cause) {
  if (state !== "loading") return;
  state = "failed";
  window.stop();
  retryOrGiveUp(cause);
}

/** Count the time without progress. Time asleep or in a hidden tab is not counted. */
async function watchProgress() {
  const progress = () => (quietMs = 0);
  const observers = [new MutationObserver(progress), new PerformanceObserver(progress)];
  observers[0].observe(document.body, { childList: true, subtree: true });
  observers[1].observe({ type: "resource" });
  for (let turns = 1; state !== "whole"; turns++) {
    await sleep(500);
    // A CSS animation would slow the load on a slow device.
    opening.querySelector(".ts-spinner").style.rotate = `${90 * turns}deg`;
    if (!document.hidden) quietMs += 500;
    const limit = state === "leaving" ? WAIT_FOR_SERVER_MS : attempt * (scriptFailed ? QUIET_AFTER_ERROR_MS : QUIET_MS);
    if (quietMs <= limit) continue;
    if (state === "leaving") state = "loading";
    fail(scriptFailed ? "part" : "silence");
  }
  for (const observer of observers) observer.disconnect();
}

/** Wait for the condition. After a failure this never returns. */
async function until(condition) {
  while (state !== "loading" || !condition()) await sleep(TICK_MS);
}

/** A message that was in transit may be lost, so any break during the load counts as a failure. */
function watchConnection(connection) {
  connection.anyMessage.connect(() => (quietMs = 0));
  connection.statusChanged.connect((_, status) => /restarting|dead/.test(status) && fail("kernel"));
  connection.connectionStatusChanged.connect((_, status) => status === "connected" || fail("network"));
}

/** Chromium never ends a document whose response broke off. The server then drops its kernel. */
async function watchResponse() {
  for (await sleep(RETRY_MS); kernel && document.readyState === "loading"; await sleep(RETRY_MS)) {
    const lost = await fetch(`${base}api/kernels/${kernel}`).then(({ status }) => status === 404, () => true);
    if (lost && document.readyState === "loading") return fail("network");
  }
}

function draw(output, manager) {
  const renderer = manager.rendermime.createRenderer(WIDGET_TYPE);
  renderer.addClass("jp-OutputArea-output");
  renderer.constructor.attach(renderer, output);
  return renderer.renderModel({ data: { [WIDGET_TYPE]: { model_id: output.dataset.model } } });
}

/**
 * Voila would draw each output at once, and the widget manager then waits two seconds for its model.
 * On a busy machine the model can arrive just as that wait ends, and is then never drawn. So the
 * template keeps widgets from Voila, and they are drawn here after all models have arrived.
 */
async function drawWidgets() {
  await until(() => document.readyState !== "loading");
  if (document.querySelector(".ts-kernel-died")) return fail("kernel");
  if (!document.getElementById("ts-page-end")) return fail("network");
  await until(() => window.jupyterapp);
  const manager = window.jupyterapp.widgetManager;
  if (!manager) return fail("kernel");
  watchConnection(manager.kernel);
  await until(() => manager.restoredStatus);
  const outputs = [...document.querySelectorAll(".ts-output")];
  if (!outputs.every(({ dataset }) => manager.has_model(dataset.model))) return fail("kernel");
  await Promise.all(outputs.map((output) => draw(output, manager)));
  await until(() => document.querySelector(BROKEN_VIEW) || !document.querySelector(PENDING_VIEW));
  if (document.querySelector(BROKEN_VIEW)) return fail("part");
  state = "whole";
  opening.remove();
}

/** Voila stops a closed page's kernel only from a loaded page, on an event that phones may omit. */
function stopKernelOnLeaving() {
  // The request needs this cookie, which Voila never sets.
  if (!/(^|; )_xsrf=/.test(document.cookie)) {
    const token = [...crypto.getRandomValues(new Uint8Array(16))].map((byte) => byte.toString(16).padStart(2, "0"));
    document.cookie = `_xsrf=${token.join("")}; path=${base}; SameSite=Lax`;
  }
  addEventListener("beforeunload", () => {
    if (state === "loading") {
      [state, quietMs] = ["leaving", 0];
      // She may call off the other page, and this one has no kernel by then.
      setTimeout(say, QUIET_AFTER_ERROR_MS, "This page stopped loading, because another was asked for.", true);
    }
    if (window.jupyterapp?.widgetManager) kernelStopped = true;
    else stopKernel();
  });
  addEventListener("pagehide", stopKernel);
}

history.replaceState(history.state, "", addressWith(query));
// The Back button may restore the page from the browser's memory after its kernel has stopped.
addEventListener("pageshow", ({ persisted }) => persisted && location.reload());
addEventListener("error", ({ target }) => (scriptFailed ||= target.tagName === "SCRIPT"), true);
opening.querySelector("button").onclick = () => {
  attempt = 1;
  tryAgain("network");
};
stopKernelOnLeaving();
watchProgress();
watchResponse();
// The short page that comes first on a hub is painted before it is left.
if ("firstPage" in document.body.dataset) addEventListener("load", () => setTimeout(openPage, TICK_MS));
else drawWidgets().catch((error) => (console.error(error), fail("part")));
