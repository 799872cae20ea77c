// Builds links to the scenario, updates the address bar, and reloads after a lost kernel.

const IN_VOILA = Boolean(document.body.dataset.voila);
const DASHBOARD = "voila/render/notebooks/dashboard.ipynb";

const withQuery = (path, query) => (query ? `${path}?${query}` : path);

/** The dashboard's address, as others can open it. It has no query of ours, and no token. */
function dashboardAddress({ binder, home, tabs }, kernel) {
  if (binder) return `${binder}?urlpath=${encodeURIComponent(DASHBOARD)}`;
  if (IN_VOILA) return location.origin + (tabs ? location : new URL(home, location.href)).pathname;
  const notebook = tabs && location.pathname.match(/\/tree\/(.+\.ipynb)$/)?.[1];
  return new URL(notebook ? `voila/render/${notebook}` : DASHBOARD, kernel.serverSettings.baseUrl).href;
}

/** A link to what the page shows. */
function shareLink(state, kernel) {
  const query = withQuery("", state.query);
  return dashboardAddress(state, kernel) + (state.binder ? encodeURIComponent(query) : query);
}

/** The query with its tab and its step spelled out, since an address leaves out the defaults. */
function withPlace(query) {
  const keys = new URLSearchParams(query);
  if (!keys.has("tab")) keys.set("tab", "explore");
  if (keys.get("tab") === "start" && !keys.has("step")) keys.set("step", "problem");
  return keys;
}

/**
 * Keeps the address on the latest query. Browsers refuse more than a few updates a second.
 * Each tab or step gets an entry in the history, and Back or Forward calls `revisit` with its query.
 */
function addressBar(revisit) {
  let latest, timer, place;
  function write() {
    const keys = withPlace(latest);
    const before = place;
    place = `${keys.get("tab")} ${keys.get("step")}`;
    timer = null;
    history[before && before !== place ? "pushState" : "replaceState"](history.state, "", withQuery(location.pathname, latest));
  }
  addEventListener("popstate", () => {
    if (latest === undefined) return;
    clearTimeout(timer);
    timer = place = latest = null;
    revisit(`?${withPlace(location.search)}`);
  });
  return (query) => {
    if (!IN_VOILA || query === undefined || query === latest) return;
    latest = query;
    timer ??= setTimeout(write, 350);
  };
}

/** Open the same page and scenario again; on Binder, in a new launch if the old one is over. */
async function comeBack(state, kernel) {
  if (state.binder && (await ask(kernel, "api/status")) !== 200) location.assign(shareLink(state, kernel));
  else if (!IN_VOILA) window.open(shareLink(state, kernel));
  else if (state.query === undefined) location.reload();
  else location.assign(withQuery(location.pathname, [state.address, document.querySelector(".ts-present") && "present=1"].filter(Boolean).join("&")));
}
