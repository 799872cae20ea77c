// The fields above the grid. They say where the readings, the workers and the tasks are, which
// rows count, and which numbers mark a gap. The line of help follows the focus.

const FIELDS = {
  readings: ["Readings in", "", "Type columns such as C:H,K or Tea *. Or drag over their headings, or click one and Shift-click another."],
  worker: ["Workers in", "", "A column such as A or Name, two such as A+B, “headings” or “rows”. For part of each heading, use braces: week*_{judge?}"],
  task: ["Tasks in", "", "A column such as B, “headings” or “rows”. If it takes two columns to name a task, join them: B+C"],
  filter: ["Only rows with", "all rows", "A condition such as phase=test, item!=check,demo or trial>2, or rows such as 5:12. Separate several with a semicolon."],
  gap: ["Codes for no answer", "none given", "Numbers that stand for a missing reading, such as 99 or -1 999."],
};

/** Return the form, a function that offers a clicked column, and one that shows new values. */
function layoutForm(model) {
  const names = Object.keys(FIELDS);
  const byName = (value) => Object.fromEntries(names.map((name) => [name, value(name)]));
  const help = make("span", { class: "ts-help" }, FIELDS.readings[2]);
  const fields = byName((name) => {
    const [, placeholder, words] = FIELDS[name];
    const onfocus = () => setText(help, words);
    return make("input", { type: "text", spellcheck: "false", autocapitalize: "off", placeholder, onfocus });
  });
  let shown = byName(() => "");
  let sent = false;
  let clicked;
  const edited = () => names.filter((name) => fields[name].value !== shown[name]);

  function send() {
    const layout = byName((name) => fields[name].value);
    sent = true;
    tell(model, edited().every((name) => name === "readings") ? { select: layout.readings } : { layout });
  }
  function swap() {
    [fields.worker.value, fields.task.value] = [fields.task.value, fields.worker.value];
    send();
  }
  const apply = button("Read these", send);
  const single = button("", () => tell(model, { select: clicked }), { hidden: true });
  const actions = make("div", {}, apply, button("Swap workers and tasks", swap), single, help);
  const labels = names.map((name) => make("label", {}, FIELDS[name][0], fields[name]));
  const form = make("div", { class: "ts-selection" }, ...labels, actions);
  const highlight = () => apply.classList.toggle("ts-primary", edited().length > 0);
  form.addEventListener("input", highlight);
  form.addEventListener("keydown", ({ key, target }) => key === "Enter" && target.matches("input") && send());

  function offer(column) {
    clicked = column;
    single.textContent = `Read only column ${column}`;
    single.hidden = false;
  }
  function show(values) {
    // Text that has not been sent stays, unless its own field has a new value or the file is gone.
    const unsent = sent || !values.readings ? [] : edited();
    for (const name of names) {
      if (!unsent.includes(name) || values[name] !== shown[name]) fields[name].value = values[name];
    }
    [shown, sent, single.hidden] = [values, false, true];
    highlight();
  }
  return { form, offer, show };
}
