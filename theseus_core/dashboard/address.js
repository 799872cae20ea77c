// Builds links to the scenario, updates the address bar, and reloads after a lost kernel.

/** Voila and the static site give us the whole page and its address, and JupyterLab does not. */
const IS_WHOLE_PAGE = Boolean(document.body.dataset.voila);
const ON_SITE = document.body.dataset.voila === "site";
const DASHBOARD = "voila/render/notebooks/dashboard.ipynb";

/** The dashboard's address, as others can open it. It has no query of ours, and no token. */
function dashboardAddress({ binder, home, tabs }, kernel) {
  if (binder) return `${binder}?urlpath=${encodeURIComponent(DASHBOARD)}`;
  if (IS_WHOLE_PAGE) return location.origin + (tabs ? location : new URL(home, location.href)).pathname;
  const notebook = tabs && location.pathname.match(/\/tree\/(.+\.ipynb)$/)?.[1];
  return new URL(notebook ? `voila/render/${notebook}` : DASHBOARD, kernel.serverSettings.baseUrl).href;
}

/** A link to what the page shows. */
function shareLink(state, kernel) {
  const { link = "", binder } = state;
  return dashboardAddress(state, kernel) + (binder ? encodeURIComponent(link) : link);
}

/** The HTML for another site's page, which shows one plot with the present scenario. */
function frameCode(state, embed, title) {
  const frame = make("iframe", { src: `${shareLink(state)}&${embed}`, title, width: "100%", height: 520, loading: "lazy", style: "border: 0" });
  return frame.outerHTML;
}

/** A link that starts Binder for the site's repository, if the build knew that. */
function onBinder(words, path) {
  const { binder } = document.body.dataset;
  return binder ? [make("a", { href: `${binder}?urlpath=${encodeURIComponent(path)}`, target: "_blank" }, words)] : [];
}

/** Browsers refuse more than a few updates of the address a second. */
const ADDRESS_PAUSE_MS = 350;

const placeIn = (query) => String(["tab", "step"].map((key) => new URLSearchParams(query).get(key)));

/** A scenario that was set aside outlasts a reload of the same address, unless the browser forbids storage. */
const SET_ASIDE = "theseus-set-aside";
const storedSetAside = () => readStorage("sessionStorage", SET_ASIDE);

/** `area` is "sessionStorage" or "localStorage". It may be switched off, or hold anything. */
function readStorage(area, key) {
  try {
    return JSON.parse(globalThis[area].getItem(key)) ?? {};
  } catch {
    return {};
  }
}

function writeStorage(area, key, value) {
  try {
    globalThis[area].setItem(key, JSON.stringify(value));
  } catch (error) {
    console.warn(`${key} could not be stored.`, error);
  }
}

/** A lesson's link to the dashboard leads to the scenario that this tab last had there. */
function wayBack(home) {
  const [query] = Object.keys(storedSetAside());
  return query && !/plots=|sliders=/.test(query) ? home.split("?")[0] + query.replace("&present=1", "") : home;
}

/**
 * Opens the link in the address bar, also after Back or Forward. Returns a function that keeps
 * the address on the page's state. Each tab or step gets an entry in the history.
 */
function addressBar(model) {
  let opening = tell(model, IS_WHOLE_PAGE ? { arrived: location.search, setAside: storedSetAside()[location.search] } : { arrived: "" });
  let wanted, timer, written;
  const pause = () => (timer = setTimeout(write, ADDRESS_PAUSE_MS));
  function write() {
    timer = null;
    if (!wanted) return;
    if (unanswered.has(opening)) return pause();
    const { query, setAside } = wanted;
    const moved = written && placeIn(query) !== placeIn(location.search);
    [wanted, written] = [null, true];
    writeStorage("sessionStorage", SET_ASIDE, { [query]: setAside });
    if (query === location.search) return;
    pause();
    history[moved ? "pushState" : "replaceState"](history.state, "", location.pathname + query);
  }
  addEventListener("popstate", () => {
    wanted = null;
    if (IS_WHOLE_PAGE) opening = tell(model, { revisited: location.search });
  });
  return (presenting) => {
    const { arrived, address, setAside } = model.get("state");
    wanted = IS_WHOLE_PAGE && arrived && address && { query: address + (presenting ? "&present=1" : ""), setAside };
    if (!timer) write();
  };
}

/** Open the same page and scenario again; on Binder, in a new launch if the old one is over. */
async function comeBack(state, kernel) {
  if (state.binder && (await ask(kernel, "api/status")) !== 200) location.assign(shareLink(state, kernel));
  else if (IS_WHOLE_PAGE) location.reload();
  else window.open(shareLink(state, kernel));
}
