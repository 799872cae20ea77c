// Draws the two kinds of widget that Theseus uses: a box of other widgets, and an anywidget.
// It has the part of Jupyter's widget manager that their scripts call.

const modules = new Map();
const styles = new Set();

/** Import a widget's script, and add its stylesheet. Many widgets share the same text. */
function load({ _esm: script, _css: style }) {
  if (style && !styles.has(style)) {
    styles.add(style);
    document.head.append(Object.assign(document.createElement("style"), { textContent: style }));
  }
  if (!modules.has(script)) modules.set(script, import(URL.createObjectURL(new Blob([script], { type: "text/javascript" }))));
  return modules.get(script);
}

class Model extends EventTarget {
  traits = {};

  constructor(id) {
    super();
    this.model_id = id;
  }

  emit(type, ...detail) {
    this.dispatchEvent(new CustomEvent(type, { detail }));
  }

  set_state(traits) {
    const changed = Object.keys(traits).filter((name) => JSON.stringify(traits[name]) !== JSON.stringify(this.traits[name]));
    for (const name of changed) this.traits[name] = traits[name];
    for (const name of changed) this.emit(`change:${name}`);
  }
}

export class Widgets {
  models = new Map();
  drawing = new Set();

  /** `send` takes a widget's id, an event for it, and the event's buffers. */
  constructor(send) {
    this.send = send;
  }

  get_model(id) {
    if (!this.models.has(id)) this.models.set(id, new Model(id));
    return this.models.get(id);
  }

  /** Take the states of all widgets. New ones come first, since a box may get them as children. */
  setAll(states) {
    const known = Object.keys(states).filter((id) => this.models.has(id));
    for (const id of Object.keys(states)) if (!this.models.has(id)) this.get_model(id).set_state(states[id]);
    for (const id of known) this.get_model(id).set_state(states[id]);
  }

  /** Take a message from the kernel: a new state, an event, or with neither the widget's end. */
  receive({ id, state, content }, buffers) {
    if (state) this.get_model(id).set_state(state);
    else if (content) this.get_model(id).emit("msg:custom", content, buffers);
    else this.models.delete(id);
  }

  /** A new element that shows a widget until `signal` aborts. */
  draw(id, signal) {
    const model = this.get_model(id);
    const el = document.createElement("div");
    const on = (type, listener) => model.addEventListener(type, ({ detail }) => listener(...detail), { signal });
    if (model.traits.children) {
      this.drawBox(model, el, on, signal);
    } else {
      const drawn = this.drawScript(model, el, on, signal).finally(() => this.drawing.delete(drawn));
      this.drawing.add(drawn);
    }
    return el;
  }

  async drawScript(model, el, on, signal) {
    const { default: view } = await load(model.traits);
    if (signal.aborted) return;
    el.classList.add("lm-Widget", ...model.traits._dom_classes);
    const get = (name) => (name === "identity" ? model.model_id : model.traits[name]);
    const send = (event, _, buffers = []) => this.send(model.model_id, event, buffers);
    signal.addEventListener("abort", view.render({ model: { get, on, send, widget_manager: this }, el }));
  }

  /** Children that stay keep their elements, and so their focus and their plots. */
  drawBox(model, el, on, signal) {
    const views = new Map();
    let classes = [];
    const showClasses = () => {
      el.classList.remove(...classes);
      el.classList.add(...(classes = model.traits._dom_classes));
    };
    const showChildren = () => {
      const ids = model.traits.children.map((name) => name.replace("IPY_MODEL_", ""));
      for (const id of [...views.keys()].filter((shown) => !ids.includes(shown))) {
        views.get(id).removed.abort();
        views.get(id).child.remove();
        views.delete(id);
      }
      ids.forEach((id, index) => {
        if (!views.has(id)) {
          const removed = new AbortController();
          views.set(id, { removed, child: this.draw(id, removed.signal) });
        }
        const { child } = views.get(id);
        if (el.children[index] !== child) el.insertBefore(child, el.children[index] ?? null);
      });
    };
    el.className = `lm-Widget widget-box ${model.traits._model_name === "VBoxModel" ? "ts-vertical" : ""}`;
    on("change:_dom_classes", showClasses);
    on("change:children", showChildren);
    signal.addEventListener("abort", () => views.forEach(({ removed }) => removed.abort()));
    showClasses();
    showChildren();
  }
}
