// A grid with a menu of roles over each column and beside each row. The menus are one tab stop:
// the left and right keys move among them. The fields above the grid state the layout in words.

const FIELDS = {
  readings: ["Readings in", "", "Type columns such as C:H,K or Tea *. Or use the menus over the columns."],
  worker: ["Workers in", "", "A column such as A or Name, two such as A+B, “headings” or “rows”. For part of each heading, use braces: week*_{judge?}"],
  task: ["Tasks in", "", "A column such as B, “headings” or “rows”. If it takes two columns to name a task, join them: B+C"],
  filter: ["Only rows with", "all rows", "A condition such as phase=test, item!=check,demo or trial>2, or rows such as 5:12. Separate several with a semicolon."],
  gap: ["Codes for no answer", "none given", "Numbers that stand for a missing reading, such as 99 or -1 999."],
};

/** Return the form of the fields, and a function that shows new values. The help follows the focus. */
function layoutForm(model) {
  const names = Object.keys(FIELDS);
  const byName = (value) => Object.fromEntries(names.map((name) => [name, value(name)]));
  const help = make("span", { class: "ts-help" }, FIELDS.readings[2]);
  const fields = byName((name) => {
    const [, placeholder, words] = FIELDS[name];
    const onfocus = () => setText(help, words);
    return make("input", { type: "text", spellcheck: "false", autocapitalize: "off", placeholder, onfocus });
  });
  let shown = {};

  function send() {
    shown = {};
    tell(model, { layout: byName((name) => fields[name].value) });
  }
  const actions = make("div", {}, button("Read these", send), help);
  const labels = names.map((name) => make("label", {}, FIELDS[name][0], fields[name]));
  const form = make("div", { class: "ts-selection" }, ...labels, actions);
  form.addEventListener("keydown", ({ key, target }) => key === "Enter" && target.matches("input") && send());

  function show(values = {}) {
    // Text that has not been sent stays, unless its own field has a new value.
    for (const name of names.filter((name) => values[name] !== shown[name])) fields[name].value = values[name] ?? "";
    shown = values;
  }
  return { form, show };
}

export default {
  render({ model, el }) {
    const caption = make("p", { class: "ts-help" });
    const frame = make("div", { role: "group", tabindex: 0, "aria-label": "The file as it was read" });
    el.classList.add("ts-sheet");
    const { form, show } = layoutForm(model);
    const wanted = make("input", { type: "number", min: 1 });
    wanted.onchange = () => wanted.value && tell(model, { row: Math.round(wanted.valueAsNumber) });
    el.append(form, frame, make("footer", {}, make("label", {}, "Go to row ", wanted), caption));
    const menus = () => [...frame.querySelectorAll("select")];
    let current, lastDrawn;

    function rest(menu) {
      current = menu?.ariaLabel;
      for (const each of menus()) each.tabIndex = each === menu ? 0 : -1;
    }

    function heading(axis, { key, role }) {
      const options = model.get("state").roles[axis].map((value) =>
        make("option", { value, selected: value === role }, value === "out" ? "left out" : value),
      );
      const onchange = (event) => tell(model, { axis, key, role: event.target.value });
      const menu = make("select", { "aria-label": `Role of ${axis} ${key}`, onchange }, ...options);
      const scope = axis === "row" ? "row" : "col";
      const content = make("div", {}, make("b", {}, key), menu);
      return make("th", { scope, "data-role": axis === "row" && role === "reading" ? null : role }, content);
    }

    frame.addEventListener("focusin", ({ target }) => target.matches("select") && rest(target));
    frame.addEventListener("keydown", (event) => {
      const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
      if (!step || !event.target.matches("select")) return;
      event.preventDefault();
      const all = menus();
      all.at((all.indexOf(event.target) + step) % all.length).focus();
    });

    watch(model, el, ({ columns, rows, cells, fields, drawn, target, caption: words }) => {
      el.hidden = !columns.length;
      setText(caption, words);
      const fresh = drawn !== lastDrawn;
      if (fresh) show(fields);
      lastDrawn = drawn;
      const focused = frame.contains(document.activeElement) && document.activeElement !== frame;
      const { scrollLeft, scrollTop } = frame;
      const cell = ([text, role]) => make("td", { "data-role": role, title: text.length > 16 && text }, text);
      const head = make("tr", {}, make("td"), ...columns.map((line) => heading("column", line)));
      const body = rows.map((line, i) => make("tr", {}, heading("row", line), ...cells[i].map(cell)));
      frame.replaceChildren(make("table", {}, make("thead", {}, head), make("tbody", {}, ...body)));
      Object.assign(frame, { scrollLeft, scrollTop });
      const line = fresh && target && (body[rows.findIndex(({ key }) => key >= target)] ?? body.at(-1));
      if (line) frame.scrollTop = line.offsetTop - head.offsetHeight;
      const menu = menus().find((each) => each.ariaLabel === current) ?? menus()[0];
      rest(menu);
      if (focused) menu?.focus({ preventScroll: true });
    });
  },
};
