// The wall: settings that save themselves, the list of players, and the clicker.

import "./figure.js";
import "./plots.js";
import { byId, listen, numberOrText, onSubmit, query, refresh, send, submit } from "./live.js";

/** For this many ms after a step, a press for the next one is taken as a bounce, and ignored. */
const BOUNCE = 800;
const CLICKER = { PageDown: ".go", ArrowRight: ".go", ArrowDown: ".go", PageUp: "[value=undo]" };
let bounceTimer, shownStep, hadFocus;

// Settings are filled in where they stand, because a field that is replaced loses the focus.

function showSettings() {
  const values = JSON.parse(byId("values").textContent || "{}");
  for (const field of document.querySelectorAll(".setting [name]")) {
    if (field.type === "checkbox") field.checked = values[field.name];
    else if (field !== document.activeElement) field.value = values[field.name] ?? "";
  }
}

document.addEventListener("swapped", ({ target }) => ["main", "steps", "values"].includes(target.id) && showSettings());
document.addEventListener("change", async ({ target }) => {
  if (target.id === "address") {
    query.at = target.value;
    refresh();
  } else if (target.closest(".setting")) {
    const value = target.type === "checkbox" ? target.checked : numberOrText(target.value);
    if (!(await send("command", { [target.name]: value }))) showSettings();
  }
});

// The list of players

function filterPlayers() {
  const wanted = byId("search").value.trim().toLowerCase();
  for (const row of byId("roster").querySelectorAll("tr")) row.hidden = !row.textContent.toLowerCase().includes(wanted);
}

byId("show-roster").addEventListener("click", () => {
  query.roster = 1;
  refresh();
  byId("players").showModal();
});
byId("players").addEventListener("close", () => delete query.roster);
byId("search").addEventListener("input", filterPlayers);
byId("roster").addEventListener("swapped", filterPlayers);
document.addEventListener("click", ({ target }) => target.closest("[data-close]")?.closest("dialog").close());

// Steps

function ignoreBounces() {
  byId("steps").setAttribute("aria-disabled", "true");
  clearTimeout(bounceTimer);
  bounceTimer = setTimeout(() => byId("steps").removeAttribute("aria-disabled"), BOUNCE);
}

// The game decides whether a step needs a question, since answers may have come in a moment ago.
onSubmit(async (form, button) => {
  if (form.closest("[aria-disabled]")) return;
  if (form.elements.at) ignoreBounces();
  const { fields, reply } = await submit(form, button);
  if (!reply?.question) return;
  const dialog = byId("question");
  dialog.querySelector("p").textContent = reply.question;
  dialog.querySelector(".go").onclick = () => send("command", { ...fields, confirmed: true });
  dialog.showModal();
});

// The guard starts again when the new step appears, since the timer or a slow network may bring it.
byId("steps").addEventListener("leaving", ({ target }) => (hadFocus = target.contains(document.activeElement)));
byId("steps").addEventListener("swapped", ({ target }) => {
  const step = target.querySelector("[name=at]").value;
  if (shownStep !== undefined && step !== shownStep) ignoreBounces();
  shownStep = step;
  if (hadFocus) target.querySelector(".go").focus({ preventScroll: true });
});

/** Arrow keys keep their usual job in the middle of a text, in a list, and on a slider. */
function editsField({ key, target }) {
  if (target.type === "range") return key.startsWith("Arrow");
  if (key === "ArrowDown") return target.matches(".asking select, #players *");
  return key === "ArrowRight" && (target.selectionStart ?? Infinity) < target.value?.length;
}

document.addEventListener("keydown", (event) => {
  const modified = event.altKey || event.ctrlKey || event.metaKey;
  if (!(event.key in CLICKER) || modified || editsField(event)) return;
  event.preventDefault();
  if (event.repeat) return;
  // The clicker never confirms a question: it cancels it.
  if (byId("question").open) return byId("question").close();
  byId("players").close();
  document.activeElement.blur(); // This saves a value that she has just typed.
  byId("steps").querySelector(CLICKER[event.key])?.click();
});

query.base = new URL(".", location).href;
listen("host-state", 200);
