// Helpers that build DOM elements: buttons, menus, file pickers and dialogs.

/** An element. Children that are strings become text, never HTML. */
function make(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (value === true) element.setAttribute(name, "");
    else if (value !== false && value != null) element.setAttribute(name, value);
  }
  element.append(...children.filter((child) => child != null));
  return element;
}

const button = (label, onclick, attributes = {}) =>
  make("button", { type: "button", onclick, ...attributes }, label);

const uniqueId = () => `ts-${Math.random().toString(36).slice(2)}`;

function setText(element, text) {
  if (element.textContent !== (text ?? "")) element.textContent = text ?? "";
}

/** Resolves once `isTrue()` holds, which is checked now and then every 50 ms. */
async function until(isTrue) {
  while (!isTrue()) await new Promise((done) => setTimeout(done, 50));
}

/** The page is up to date if the kernel has answered every event, or no longer answers at all. */
const upToDate = () => !globalThis.theseusUnanswered.size || Boolean(document.querySelector(".ts-lost button, .ts-cut button"));

function save(name, href) {
  make("a", { href, download: name }).click();
}

/** A button that opens a file. */
function filePicker(label, accept, onfile, attributes = {}) {
  const input = make("input", { type: "file", accept, hidden: true, "aria-label": label });
  input.addEventListener("change", async () => {
    if (input.files[0]) await onfile(input.files[0]);
    input.value = "";
  });
  return make("span", {}, button(label, () => input.click(), attributes), input);
}

/** A drop-down that closes on Escape, on a choice, or on a click elsewhere. */
function menu(label, attributes, ...items) {
  const summary = make("summary", attributes, label);
  const details = make("details", { class: "ts-menu" }, summary, make("div", {}, ...items));
  function shut() {
    if (details.contains(document.activeElement)) summary.focus();
    details.open = false;
  }
  const close = (event) => summary.contains(event.target) || shut();
  details.addEventListener("toggle", () =>
    document[details.open ? "addEventListener" : "removeEventListener"]("click", close),
  );
  details.addEventListener("keydown", ({ key }) => key === "Escape" && shut());
  return details;
}

/** Mark the terms in an element that explain themselves, now or once `installTerms` has run. */
function explain(element) {
  element.dataset.explained ??= "";
  globalThis.theseusExplain?.(element);
}

/** Put a floating box below its target, or above it if the window has no room below. */
function moveBeside(box, target) {
  const [at, { width, height }] = [target.getBoundingClientRect(), box.getBoundingClientRect()];
  const [wide, high] = [document.documentElement.clientWidth - 8, innerHeight - 8];
  const top = at.bottom + height < high ? at.bottom : at.top - height;
  box.style.left = `${Math.max(Math.min(at.left, wide - width), 8)}px`;
  box.style.top = `${Math.max(Math.min(top, high - height), 8)}px`;
}

/** A box over the page, until it is closed. */
function openDialog(title, parent, ...parts) {
  const dialog = make("dialog", { class: "ts-dialog", "aria-label": title, onclose: () => dialog.remove() });
  dialog.append(make("div", {}, make("h2", {}, title), button("Close", () => dialog.close())), ...parts);
  parent.append(dialog);
  dialog.showModal();
}
