// Watch the connection to the kernel, and reconnect when the network comes back.

const [POLL_MS, POLL_WHILE_CUT_MS, TIMEOUT_MS] = [4000, 1000, 5000];

/** With these HTTP statuses, the kernel is gone, or a hub says that the user's server has stopped. */
const GONE = [404, 410, 424];

/** Send a request to the kernel's server. A hub wants the token and the cookie. */
function serverRequest(kernel, path, options) {
  const { baseUrl, token, init } = kernel.serverSettings;
  const xsrf = document.cookie.match(/\b_xsrf=([^;]*)/)?.[1];
  const headers = { ...(token && { Authorization: `token ${token}` }), ...(xsrf && { "X-XSRFToken": xsrf }) };
  return fetch(baseUrl + path, { ...init, headers, ...options });
}

/** The HTTP status of an API request, or 0 for no answer. */
function ask(kernel, path) {
  return serverRequest(kernel, path, { signal: AbortSignal.timeout(TIMEOUT_MS) }).then(({ status }) => status, () => 0);
}

/** Whether the kernel answers a message. After a network failure a dead socket may still look open. */
function echoes(kernel) {
  if (kernel.connectionStatus !== "connected") return false;
  const silence = new Promise((done) => setTimeout(done, TIMEOUT_MS, false));
  return Promise.race([kernel.requestKernelInfo().then(() => true, () => false), silence]);
}

/**
 * Call `report` with "fine", with "cut" while the server cannot be reached, or with "gone" once the
 * kernel is lost. The watch ends when `signal` aborts.
 *
 * A culled kernel leaves its socket open, so we poll the server, which does not count as activity.
 * A killed kernel is restarted without our widgets, so it counts as lost too.
 */
function watchKernel(kernel, signal, report) {
  // Only Jupyter's pages have this element. Elsewhere, as in VS Code, there is no server to poll.
  if (!document.getElementById("jupyter-config-data")) return;
  let state = "fine";
  let timer, checking, retried;

  function set(next) {
    if (state !== "gone" && !signal.aborted && next !== state) report((state = next));
  }

  async function check() {
    if (checking || signal.aborted || state === "gone" || kernel.isDisposed) return;
    checking = true;
    clearTimeout(timer);
    const status = await ask(kernel, `api/kernels/${kernel.id}?no_track_activity=1`);
    const open = kernel.connectionStatus === "connected";
    if (GONE.includes(status)) set("gone");
    else if (!status) set("cut");
    else if (state === "cut" ? await echoes(kernel) : open) set("fine");
    else if (!kernel.isDisposed) {
      // Left to itself, Jupyter's client tries again only after 10 to 30 s.
      if (retried) set("cut");
      if (!(Date.now() - retried < TIMEOUT_MS)) {
        retried = Date.now();
        kernel.reconnect().catch(() => {});
      }
    }
    if (open && state === "fine") retried = undefined;
    checking = false;
    timer = setTimeout(check, open && state === "fine" ? POLL_MS : POLL_WHILE_CUT_MS);
  }

  const onStatus = (_, status) => {
    if (["restarting", "autorestarting", "dead"].includes(status)) set("gone");
  };
  kernel.statusChanged.connect(onStatus);
  kernel.connectionStatusChanged.connect(check);
  for (const change of ["online", "offline"]) addEventListener(change, check, { signal });
  timer = setTimeout(check, POLL_MS);
}
