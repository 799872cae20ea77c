// What the wall and the phones share: they wait for news and swap in the parts that changed, and
// they send each form until the game has answered.

const POLL_TIMEOUT = 30_000, SEND_TIMEOUT = 8000, SEND_TRIES = 120;
const OFFLINE = "No answer from the game. Trying again…";
const pause = (ms) => new Promise((done) => setTimeout(done, ms));
let poll, deadline, pressed, queue = Promise.resolve(), refusals = 0;

export const byId = (id) => document.getElementById(id);
export const showRefusal = (text) => (byId("refusal").textContent = text ?? "");

/** The query of the next request for news. */
export const query = { tag: "" };

/** The answer's status and JSON. It throws if the game itself did not answer in time. */
async function request(address, options, timeout, controller = new AbortController()) {
  const timer = setTimeout(() => controller.abort(), timeout);
  try {
    const response = await fetch(address, { ...options, signal: controller.signal });
    return { status: response.status, ...(await response.json()) };
  } finally {
    clearTimeout(timer);
  }
}

export const postOnce = (address, fields, timeout = POLL_TIMEOUT) =>
  request(address, { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(fields) }, timeout);

/** A part sends the events "leaving" before it is replaced, and "swapped" afterwards. */
export function swap(parts) {
  for (const [id, html] of Object.entries(parts)) {
    const part = byId(id);
    if (!part || part.shown === html) continue;
    if (id === "main") {
      showRefusal("");
      scrollTo(0, 0);
    }
    part.dispatchEvent(new Event("leaving", { bubbles: true }));
    part.innerHTML = part.shown = html;
    part.dispatchEvent(new Event("swapped", { bubbles: true }));
  }
}

/** Ask `address` for news for ever, with `rest` ms between requests, and pass each reply on. */
export async function listen(address, rest, onNews = () => {}) {
  let ended; // An ended game may close its port, and the page should still say why.
  for (;;) {
    try {
      poll = new AbortController();
      const news = await request(`${address}?${new URLSearchParams(query)}`, {}, POLL_TIMEOUT, poll);
      if (news.status === 401 || news.status === 403) return location.reload();
      byId("offline").textContent = news.refusal ?? "";
      ended = news.status === 404 && news.refusal;
      if (!news.refusal) {
        query.tag = poll.hurry ? "" : news.tag;
        deadline = news.seconds === null ? null : Date.now() + 1000 * news.seconds;
        swap(news.parts);
        showTime();
        onNews(news);
      }
      await pause(news.refusal ? 2000 : rest);
    } catch {
      query.tag = ""; // The next answer then comes at once, and ends the notice.
      if (poll.hurry) continue;
      byId("offline").textContent = ended || OFFLINE;
      await pause(500 + 1000 * Math.random());
    }
  }
}

/** Ask for all parts now. A phone that has slept may be waiting on a dead connection. */
export function refresh() {
  query.tag = "";
  poll.hurry = true;
  poll.abort();
}

/** Every request names its round or step, so that sending it twice counts once. */
async function post(address, fields) {
  showRefusal("");
  for (let tries = 0; tries < SEND_TRIES; tries++) {
    try {
      const reply = await postOnce(address, fields, SEND_TIMEOUT);
      byId("offline").textContent = "";
      if (tries && !reply.refusal) refresh();
      return reply;
    } catch {
      byId("offline").textContent = OFFLINE;
      await pause(1000);
    }
  }
  return { refusal: "That could not be sent. Check the network, and try again." };
}

/** Send in order, and resolve to the reply, or to null if refused. A refused setting stops the step behind it. */
export function send(address, fields) {
  const refusalsBefore = refusals;
  queue = queue.then(async () => {
    if (refusals !== refusalsBefore) return null;
    const reply = await post(address, fields);
    showRefusal(reply.refusal);
    if (reply.refusal) refusals++;
    return reply.refusal ? null : reply;
  });
  return queue;
}

/** Text that is not a number is sent as it is, so that the game can explain what is wrong. */
export function numberOrText(text) {
  const plain = text.trim().replace("−", "-").replace(/,(\d\d?)$/, ".$1");
  return /^-?(\d+\.?\d*|\.\d+)$/.test(plain) ? Number(plain) : text.slice(0, 100);
}

/** Send a form with the button that was pressed. An accepted form then has the event "sent". Resolves to the fields and the reply. */
export async function submit(form, button) {
  const entries = [...new FormData(form), ...(button?.name ? [[button.name, button.value]] : [])];
  const value = (name, text) => (form.querySelector(`[name="${name}"][data-text]`) ? text : numberOrText(text));
  const fields = Object.fromEntries(entries.map(([name, text]) => [name, value(name, text)]));
  form.setAttribute("aria-busy", "true");
  const reply = await send(form.getAttribute("action"), fields);
  form.removeAttribute("aria-busy");
  if (reply) form.dispatchEvent(new Event("sent", { bubbles: true }));
  return { fields, reply };
}

/** Call `handler(form, button)` for each form that is submitted and not already on its way. */
export function onSubmit(handler) {
  document.addEventListener("click", ({ target }) => (pressed = target.closest("button")));
  document.addEventListener("submit", (event) => {
    if (event.target.method === "post") return; // The browser sends such a form itself.
    event.preventDefault();
    // Safari before 15.4 does not say which button was pressed.
    const { target: form, submitter = pressed?.form === event.target ? pressed : null } = event;
    if (!form.getAttribute("aria-busy")) handler(form, submitter);
  });
}

function showTime() {
  const left = deadline ? Math.max(Math.ceil((deadline - Date.now()) / 1000), 0) : null;
  for (const clock of document.querySelectorAll(".clock")) clock.textContent = left === null ? "" : `${left} s`;
}

document.addEventListener("visibilitychange", () => document.hidden || refresh());
addEventListener("pointerover", ({ pointerType }) => document.body.classList.toggle("mouse", pointerType === "mouse"));
addEventListener("online", refresh);
addEventListener("pageshow", ({ persisted }) => persisted && refresh());
setInterval(showTime, 250);
