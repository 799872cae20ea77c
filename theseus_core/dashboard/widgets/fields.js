// One control for each kind of input. A builder returns { element, show(value, state) }.

const LOG_STEPS = 200;
const STEP_OF_KEY = { ArrowRight: 1, ArrowUp: 1, ArrowLeft: -1, ArrowDown: -1 };

const tidy = (value, digits) => Number(value.toPrecision(digits));

/** A native range input that speaks in the input's own units, on a linear or a log scale. */
function slider(spec, name, helpId, onmove) {
  const input = make("input", { type: "range", "aria-label": name, "aria-describedby": helpId });
  let low, high, current, shown;
  const valueAt = (place) => {
    if (!spec.log) return tidy(place, 12);
    const value = tidy(low * (high / low) ** (place / LOG_STEPS), 3);
    return Math.min(Math.max(spec.kind === "whole" ? Math.round(value) : value, low), high);
  };
  input.addEventListener("input", () => onmove(valueAt(input.valueAsNumber)));
  // On a log scale an arrow key would skip some counts, and stick at others.
  input.addEventListener("keydown", (event) => {
    if (spec.kind !== "whole" || !spec.log || high > 1000 || !STEP_OF_KEY[event.key]) return;
    event.preventDefault();
    onmove(Math.min(Math.max(shown + STEP_OF_KEY[event.key], low), high));
  });
  return {
    input,
    show(value, span) {
      [shown, low, high] = [value, ...span];
      const scale = spec.log ? [0, LOG_STEPS, 1] : [low, high, spec.step ?? 1];
      if (String(scale) !== current) [input.min, input.max, input.step] = scale;
      current = String(scale);
      const place = spec.log ? (LOG_STEPS * Math.log(value / low)) / Math.log(high / low) : value;
      if (valueAt(input.valueAsNumber) !== value) input.value = Math.max(place, input.min);
      input.setAttribute("aria-valuetext", tidy(value, 6));
      return (input.value - input.min) / (input.max - input.min);
    },
  };
}

const THOUSANDS_MARK = new Intl.NumberFormat(navigator.language).formatToParts(1e6).find(({ type }) => type === "group")?.value;

/**
 * A comma or a point may mark the decimals, as in 0,25, or the thousands, as in 1,500,000 and 1.500,5.
 * One mark before three digits could be either. In a count it marks the thousands, and a point marks
 * the decimals unless the browser's language writes thousands with it. Otherwise the text has two meanings.
 */
function meaningsOf(text, isCount) {
  const decimal = text.replace(",", ".");
  const [, whole, mark, fraction] = text.match(/^(-?[1-9]\d{0,2}([,. ])\d{3}(?:\2\d{3})*)(?:(?!\2)[,.](\d*))?$/) ?? [];
  if (!whole) return [decimal];
  const grouped = whole.replaceAll(mark, "") + (fraction ? `.${fraction}` : "");
  if (isCount || fraction !== undefined || Number.isNaN(Number(decimal))) return [grouped];
  return mark === "," || mark === THOUSANDS_MARK ? [grouped, decimal] : [decimal];
}

/** A box to type in. What is no number goes to the kernel as it is, to be refused by name. */
function numberBox(spec, name, helpId, ontype) {
  // An iPhone's number pad has no minus sign.
  const attributes = { type: "text", inputmode: spec.limits[0] < 0 ? "text" : "decimal", autocomplete: "off" };
  const input = make("input", { ...attributes, "aria-label": name, "aria-describedby": helpId });
  let typing = null;
  let shown;
  input.addEventListener("input", () => {
    if (typing) return;
    // A tap on a button does not blur a box on every phone, so a press anywhere else confirms it too.
    typing = new AbortController();
    const elsewhere = ({ target }) => target === input || commit();
    addEventListener("pointerdown", elsewhere, { capture: true, signal: typing.signal });
    addEventListener("click", elsewhere, { capture: true, signal: typing.signal });
  });
  input.addEventListener("blur", commit);
  input.addEventListener("keydown", ({ key }) => key === "Enter" && commit());
  function commit() {
    if (!typing) return;
    typing.abort();
    typing = null;
    const text = input.value.trim().replace("−", "-");
    const [plain, other] = meaningsOf(text, spec.kind === "whole");
    if (other) {
      const decimals = other.endsWith("0") ? Number(other) : `${other}0`;
      input.value = shown;
      const detail = { name: spec.name, text: `“${text}” could mean two numbers. Type ${plain} or ${decimals}.` };
      return input.dispatchEvent(new CustomEvent("refused", { bubbles: true, detail }));
    }
    const isShare = spec.limits[1] <= 1;
    const digits = isShare || spec.unit === "%" ? plain.replace(/\s*%$/, "") : plain;
    const value = Number(digits) / (isShare && digits !== plain ? 100 : 1);
    ontype(digits && Number.isFinite(value) ? tidy(value, 15) : text);
  }
  return {
    input,
    show(value) {
      shown = value;
      if (typing || input.value === String(value)) return;
      // She has selected it to type over it. A new value would drop that, and her digits join it.
      const selected = document.activeElement === input && input.selectionStart !== input.selectionEnd;
      input.value = value;
      if (selected) input.select();
    },
  };
}

function field(spec, helpId, beside, ...below) {
  const name = make("span", { class: "ts-name" }, `${spec.label} `, make("i", {}, spec.symbol));
  return make(
    "div",
    { class: `ts-field ts-kind-${spec.kind}`, "data-field": spec.name },
    make("div", { class: "ts-field-head" }, name, ...beside),
    ...below,
    make("p", { class: "ts-help", id: helpId }, spec.meaning),
  );
}

function track(...sliders) {
  const element = make("div", { class: "ts-track" }, ...sliders.map(({ input }) => input));
  element.onpointerover = ({ pointerType }) => element.classList.toggle("ts-mouse", pointerType === "mouse");
  const fill = (from, to) => (element.style.cssText = `--from:${from};--to:${to}`);
  return { element, fill };
}

const titleOf = (spec) => `${spec.label} ${spec.symbol}`.trim();

function oneNumber(spec, helpId, change) {
  const handle = slider(spec, titleOf(spec), helpId, change);
  const typed = numberBox(spec, `${titleOf(spec)}, typed`, helpId, change);
  const rail = track(handle);
  const beside = [typed.input, make("span", { class: "ts-unit" }, spec.unit)];
  let shown, auto;
  if (spec.kind === "optional") {
    auto = make("input", { type: "checkbox", "aria-label": `${titleOf(spec)}, auto` });
    auto.addEventListener("change", () => change(auto.checked ? null : shown));
    beside.unshift(make("label", { class: "ts-auto" }, auto, "auto"));
  }
  if (spec.next_button) {
    beside.unshift(button(spec.next_button, () => change((shown + 1) % (spec.limits[1] + 1))));
  }
  return {
    element: field(spec, helpId, beside, rail.element),
    show(value, state) {
      const span = state.spans?.[spec.name] ?? spec.slider ?? spec.limits;
      shown = value ?? state.auto[spec.name] ?? span[0];
      if (auto) auto.checked = value === null;
      typed.show(spec.kind === "whole" ? shown : tidy(shown, value === null ? 3 : 12));
      rail.fill(0, handle.show(shown, span));
    },
  };
}

function twoNumbers(spec, helpId, change) {
  const ordered = spec.kind === "range";
  const ends = ordered ? ["low", "high"] : spec.symbol.split(", ");
  const names = ends.map((end) => `${ordered ? titleOf(spec) : spec.label}, ${end}`);
  let pair;
  // An end that passes the other pushes it along, so a new range can be typed from either side.
  const set = (i, value) => {
    const next = pair.with(i, value);
    change(ordered && next[0] > next[1] ? [value, value] : next);
  };
  const handles = names.map((name, i) => slider(spec, name, helpId, (v) => set(i, v)));
  const boxes = names.map((name, i) => numberBox(spec, `${name}, typed`, helpId, (v) => set(i, v)));
  const rails = ordered ? [track(...handles)] : handles.map((handle) => track(handle));
  const beside = [boxes[0].input, make("span", {}, ordered ? "–" : ","), boxes[1].input];
  return {
    element: field(spec, helpId, beside, ...rails.map((rail) => rail.element)),
    show(value, state) {
      pair = value;
      const places = value.map((end, i) => {
        boxes[i].show(tidy(end, 12));
        return handles[i].show(end, state.spans?.[spec.name] ?? spec.slider);
      });
      if (ordered) rails[0].fill(...places);
      else rails.forEach((rail, i) => rail.fill(0, places[i]));
    },
  };
}

function choice(spec, helpId, change) {
  const labelled = { "aria-label": spec.label, "aria-describedby": helpId };
  if (spec.choices.length > 4 || spec.choices.some(([, text]) => text.length > 14)) {
    const options = spec.choices.map(([value, text]) => make("option", { value }, text));
    const list = make("select", { ...labelled, onchange: () => change(list.value) }, ...options);
    return { element: field(spec, helpId, [list]), show: (value) => (list.value = value) };
  }
  const radios = spec.choices.map(([value]) =>
    make("input", { type: "radio", name: helpId, value, onchange: () => change(value) }),
  );
  const labels = radios.map((radio, i) => make("label", {}, radio, spec.choices[i][1]));
  const group = make("div", { class: "ts-switch", role: "radiogroup", ...labelled }, ...labels);
  return {
    element: field(spec, helpId, [group]),
    show: (value) => radios.forEach((radio) => (radio.checked = radio.value === value)),
  };
}

function flag(spec, helpId, change) {
  const box = make("input", { type: "checkbox", "aria-describedby": helpId });
  box.addEventListener("change", () => change(box.checked));
  const element = make(
    "div",
    { class: "ts-field ts-kind-flag", "data-field": spec.name },
    make("label", { class: "ts-name" }, box, spec.label),
    make("p", { class: "ts-help", id: helpId }, spec.meaning),
  );
  return { element, show: (value) => (box.checked = value) };
}

const BUILDERS = {
  whole: oneNumber,
  real: oneNumber,
  optional: oneNumber,
  range: twoNumbers,
  pair: twoNumbers,
  choice,
  flag,
};
