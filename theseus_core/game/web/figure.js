// A plan's figure on the wall. The game computes its charts again whenever the slider moves.

import { byId, postOnce, showRefusal, swap } from "./live.js";

const RETRY = 2000;
/** The figure and the slider's value that the host wants, and the latest reply. */
let wanted = {}, reply, asking;

function show() {
  const row = document.querySelector(".figure-slider");
  if (!row || !reply) return;
  const [label, slider, output, meaning] = row.children;
  Object.assign(slider, reply.slider, { value: wanted.value ?? reply.slider.value, ariaLabel: reply.words.label });
  label.textContent = reply.words.label;
  output.textContent = `${slider.value} ${reply.words.unit}`;
  meaning.textContent = reply.words.meaning;
  row.hidden = false;
  swap({ figure: reply.charts });
}

/** One request at a time, until the charts are those that she wants. */
async function catchUp() {
  if (asking || !wanted.key) return;
  const asked = (asking = wanted);
  const answer = await postOnce("figure", asked).catch(() => null);
  asking = null;
  if (!answer) return setTimeout(catchUp, RETRY);
  if (answer.refusal) showRefusal(answer.refusal);
  else if (asked.key === wanted.key) reply = answer;
  if (asked !== wanted) catchUp();
  show();
}

// The slider keeps its place when the answer appears, and starts afresh with another figure.
byId("main").addEventListener("swapped", ({ target }) => {
  if (target.id !== "main") return;
  const key = byId("figure")?.dataset.key;
  if (key !== wanted.key) [wanted, reply] = [{ key }, null];
  if (!reply) catchUp();
  show();
});
document.addEventListener("input", ({ target }) => {
  if (!target.closest(".figure-slider")) return;
  wanted = { key: wanted.key, value: target.valueAsNumber };
  show();
  catchUp();
});
// Some clickers send arrow keys, which a slider would take for as long as it had the focus.
document.addEventListener("pointerup", () => setTimeout(() => document.querySelector(".figure-slider :focus")?.blur()));
