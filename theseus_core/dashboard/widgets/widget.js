// The browser's half of `widget.py`: it sends events to the kernel, and receives new states.

/**
 * If a script takes over 2 s to load, as on a slow phone, anywidget draws it but refuses all
 * its messages for good. We then listen as a plain widget does, and ask for the state again.
 */
async function listenEvenIfLate(model) {
  const whole = await model.widget_manager.get_model(model.get("identity"));
  try {
    await whole._handle_comm_msg?.({ content: { data: {} } });
  } catch {
    const plain = Object.getPrototypeOf(Object.getPrototypeOf(whole));
    whole.comm.on_msg(plain._handle_comm_msg.bind(whole));
    whole.comm.send({ method: "request_state" });
  }
}

/** Apply the new states of several widgets, which came in one message. */
async function unpack(model, states) {
  const models = await Promise.all(Object.keys(states).map((id) => model.widget_manager.get_model(id)));
  for (const changed of models) changed.set_state(states[changed.model_id]);
}

/** The events of all widgets that the kernel has not yet answered. The cursor shows that it is busy. */
const unanswered = (globalThis.theseusUnanswered ??= new Set());

function awaiting(key, still) {
  unanswered[still ? "add" : "delete"](key);
  document.documentElement.toggleAttribute("data-ts-waiting", unanswered.size > 0);
}

/** Send an event to the widget's `handle`. Returns the receipt that the kernel will send back. */
function tell(model, event, buffers) {
  const receipt = uniqueId();
  awaiting(receipt, true);
  model.send({ ...event, receipt }, undefined, buffers);
  return receipt;
}

const LONGEST_HOLD_MS = 1000;

/** When a drag ends, its last value is sent at once. Plots then skip the answer to the one before. */
function holdPlots(hold) {
  globalThis.theseusHeldUntil = hold ? performance.now() + LONGEST_HOLD_MS : 0;
}

/** Call `act` whenever a dropped connection is back. Messages in transit may have been lost. */
function whenBack(model, act) {
  model.widget_manager.kernel?.connectionStatusChanged.connect((_, status) => status === "connected" && act());
}

/** JupyterLab takes Enter and the arrows for itself unless told not to. It keeps shortcuts like Ctrl+S. */
function shareKeys({ target, key, ctrlKey, metaKey }) {
  if (!target.closest?.(".ts-app")) return;
  const theirs = (ctrlKey || metaKey) && /^[^acvxyz]$/i.test(key);
  target.toggleAttribute("data-lm-suppress-shortcuts", !theirs);
}

/** Call `draw` now and on each change of state, and handle the kernel's other messages. */
function watch(model, el, draw) {
  addEventListener("keydown", (globalThis.theseusShareKeys ??= shareKeys), true);
  listenEvenIfLate(model);
  const redraw = () => draw(model.get("state"));
  model.on("change:state", redraw);
  // anywidget drops the listener by which `add_class` and `remove_class` would reach the page.
  let classes = model.get("_dom_classes");
  model.on("change:_dom_classes", () => {
    el.classList.remove(...classes);
    el.classList.add(...(classes = model.get("_dom_classes")));
  });
  model.on("msg:custom", (message, buffers) => {
    if (message.states) unpack(model, message.states);
    if (message.receipt) awaiting(message.receipt, false);
    if (!message.download) return;
    const href = URL.createObjectURL(new Blob([buffers[0]]));
    save(message.download, href);
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  });
  whenBack(model, () => [...unanswered].forEach((key) => typeof key === "string" && awaiting(key, false)));
  redraw();
}
