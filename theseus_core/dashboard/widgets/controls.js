// A group of controls that keeps one change in flight, and of the rest sends only the latest.
// The last value of a drag does not wait for its turn.

const RESEND_AFTER_MS = 8000;

export default {
  render({ model, el }) {
    el.classList.add("ts-controls", `ts-${model.get("state").style}`);
    const refusal = make("p", { class: "ts-refusal", role: "alert" });
    let fields = new Map();
    let waiting = {};
    let inFlight = null;
    let gesture, ambiguous;
    const newGesture = () => (gesture = uniqueId());
    el.addEventListener("pointerdown", newGesture);
    for (const type of ["pointerup", "touchend"]) el.addEventListener(type, release);
    el.addEventListener("focusin", newGesture);
    el.addEventListener("keydown", ({ key }) => key === "Enter" && newGesture(), true);
    el.addEventListener("refused", ({ detail }) => {
      ambiguous = detail;
      show(model.get("state"));
      refusal.scrollIntoView({ block: "nearest" });
    });
    // Whatever is pressed next acts on the values that she sees, so those go first.
    document.addEventListener("click", release, true);

    function send() {
      if (!inFlight && Object.keys(waiting).length) {
        const { id } = (inFlight = { id: uniqueId(), changes: waiting, gesture });
        waiting = {};
        globalThis.theseusChanging = true;
        model.send(inFlight);
        setTimeout(() => inFlight?.id === id && sendAgain(), RESEND_AFTER_MS);
      }
      awaiting(el, Boolean(inFlight));
    }

    /** The change in flight may have been lost while the connection was down. */
    function sendAgain() {
      waiting = el.isConnected ? { ...inFlight?.changes, ...waiting } : {};
      inFlight = null;
      send();
    }

    function release() {
      if (!inFlight || !Object.keys(waiting).length) return;
      holdPlots(true);
      sendAgain();
    }

    function change(name, value) {
      waiting[name] = value;
      ambiguous = null;
      fields.get(name).shown = null;
      const numeric = [value].flat().every((part) => typeof part === "number");
      if (numeric) fields.get(name).show(value, model.get("state"));
      send();
    }

    function build() {
      const { style } = model.get("state");
      const open = el.querySelector("details")?.open;
      const focused = el.contains(document.activeElement) && document.activeElement.closest("[data-field]");
      const groups = new Map();
      fields = new Map();
      for (const spec of model.get("specs")) {
        const built = BUILDERS[spec.kind](spec, uniqueId(), (value) => change(spec.name, value));
        fields.set(spec.name, built);
        const grouped = style === "stack" ? spec.group !== "More" : style === "sidebar";
        const group = grouped ? spec.group : "";
        groups.set(group, [...(groups.get(group) ?? []), built.element]);
      }
      const section = ([group, elements]) => {
        if (!group) return elements;
        if (group === "More" || style === "stack") {
          return make("details", { open }, make("summary", {}, group), ...elements);
        }
        return make("div", { class: "ts-group", role: "group", "aria-label": group }, ...elements);
      };
      el.replaceChildren(...[...groups].flatMap(section));
      for (const { element } of fields.values()) explain(element);
      fields.get(focused?.dataset?.field)?.element.querySelector("input, select").focus();
    }

    function show(state) {
      const answered = inFlight && state.done === inFlight.id;
      if (answered) {
        inFlight = null;
        globalThis.theseusChanging = false;
        holdPlots(false);
      }
      for (const [name, built] of fields) {
        built.element.hidden = state.hidden.includes(name);
        const touched = name in waiting || name in (inFlight?.changes ?? {});
        const wanted = JSON.stringify([state.values, state.spans, state.auto].map((part) => part?.[name]));
        if (touched || !(name in state.values) || built.shown === wanted) continue;
        built.shown = wanted;
        if (name === ambiguous?.name) ambiguous = null;
        built.show(state.values[name], state);
      }
      const error = ambiguous ?? state.error;
      setText(refusal, error?.text);
      const refused = error && (fields.get(error.name)?.element ?? el);
      if (!refused) refusal.remove();
      else if (refusal.parentNode !== refused) refused.append(refusal);
      if (refused && answered) refusal.scrollIntoView({ block: "nearest" });
      send();
    }

    build();
    model.on("change:specs", () => {
      build();
      show(model.get("state"));
    });
    whenBack(model, sendAgain);
    watch(model, el, show);
    return () => document.removeEventListener("click", release, true);
  },
};
