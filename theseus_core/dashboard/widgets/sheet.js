// A grid with a menu of roles over each column and beside each row. The menus are one tab stop:
// the left and right keys move among them. Columns are selected as in a spreadsheet, by dragging
// over their headings or with Shift-click and Ctrl-click, or by typing in the field above the grid.

const SCROLL_EDGE = 40;
const SCROLL_STEP = 24;

/** Let the user select columns of `frame`. Return a function to call after a redraw. */
function columnSelection(model, frame, offer) {
  const send = (select, toggle = false) => tell(model, { select, toggle });

  // Positions count the grid's columns from 1. `pending` is a column that was clicked but not sent.
  let anchor, end, pending, pointerX, timer;
  const headings = () => [...frame.querySelector("thead tr").cells];
  const key = (position) => model.get("state").columns[position - 1].key;
  const ends = () => [Math.min(anchor, end), Math.max(anchor, end)];
  const range = () => [...new Set(ends().map(key))].join(":");

  function highlight() {
    const [first, last] = ends();
    for (const row of frame.querySelectorAll("tr")) {
      [...row.cells].forEach((cell, i) => cell.classList.toggle("ts-selected", i >= first && i <= last));
    }
  }

  function follow() {
    const cells = headings();
    const left = Math.max(cells[0].getBoundingClientRect().right, frame.getBoundingClientRect().left);
    const right = frame.getBoundingClientRect().right;
    if (end !== anchor || pointerX < left || pointerX > right) {
      frame.scrollLeft += SCROLL_STEP * ((pointerX > right - SCROLL_EDGE) - (pointerX < left));
    }
    const x = Math.min(Math.max(pointerX, left), right);
    end = Math.max(1, cells.findLastIndex((cell, i) => i > 0 && cell.getBoundingClientRect().left <= x));
    highlight();
  }

  frame.addEventListener("pointerdown", (event) => {
    const cell = event.target.closest("thead th, .ts-heading-row td");
    if (!cell || event.button || event.target.closest("select")) return;
    end = cell.cellIndex;
    if (!event.shiftKey || !anchor) anchor = end;
    pointerX = event.clientX;
    frame.setPointerCapture(event.pointerId);
    timer = setInterval(follow, 30);
    highlight();
  });
  frame.addEventListener("pointermove", (event) => (pointerX = event.clientX));
  frame.addEventListener("lostpointercapture", () => (timer = clearInterval(timer)));
  frame.addEventListener("pointerup", (event) => {
    if (!timer) return;
    follow();
    if (event.ctrlKey || event.metaKey) send(pending ? `${pending},${range()}` : range(), !pending);
    else if (anchor !== end || event.shiftKey) send(range());
    else {
      // One click only marks a column, so that the grid holds still for a Shift-click.
      offer((pending = range()));
    }
  });

  return function redrawn(columns) {
    pending = undefined;
    if (Math.max(anchor, end) > columns.length) anchor = end = undefined;
  };
}

export default {
  render({ model, el }) {
    const caption = make("p", { class: "ts-help" });
    const frame = make("div", { role: "group", tabindex: 0, "aria-label": "The file as it was read" });
    el.classList.add("ts-sheet");
    const { form, offer, show } = layoutForm(model);
    const redrawn = columnSelection(model, frame, offer);
    const wanted = make("input", { type: "number", min: 1, onchange: goToRow });
    el.append(form, frame, make("footer", {}, make("label", {}, "Go to row ", wanted), caption));
    const menus = () => [...frame.querySelectorAll("select")];
    let current, lastDrawn, scrollTarget;

    function goToRow() {
      const row = Math.round(wanted.valueAsNumber);
      if (!Number.isFinite(row)) return;
      scrollTarget = row;
      tell(model, { row });
    }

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
    frame.addEventListener("click", ({ target }) => {
      const cell = target.closest("tbody tr:not(.ts-heading-row) td");
      const menu = cell && frame.querySelector("thead tr").cells[cell.cellIndex].querySelector("select");
      if (!menu || !getSelection().isCollapsed) return;
      menu.focus({ preventScroll: true });
      try {
        menu.showPicker();
      } catch {} // Not every browser can open a menu, which has the focus anyway.
    });

    watch(model, el, ({ columns, rows, cells, fields, drawn, caption: words }) => {
      el.hidden = !columns.length;
      setText(caption, words);
      const fresh = drawn !== lastDrawn;
      if (fresh) show(fields);
      lastDrawn = drawn;
      redrawn(columns);
      const focused = frame.contains(document.activeElement) && document.activeElement !== frame;
      const { scrollLeft, scrollTop } = frame;
      const cell = ([text, role]) => make("td", { "data-role": role, title: text.length > 16 && text }, text);
      const head = make("tr", {}, make("td"), ...columns.map((line) => heading("column", line)));
      const jumps = (i) => i > 0 && rows[i].key - rows[i - 1].key > 1;
      const classes = (line, i) => `${jumps(i) ? "ts-jump" : ""} ${line.role === "headings" ? "ts-heading-row" : ""}`;
      const body = rows.map((line, i) =>
        make("tr", { class: classes(line, i) }, heading("row", line), ...cells[i].map(cell)),
      );
      frame.replaceChildren(make("table", {}, make("thead", {}, head), make("tbody", {}, ...body)));
      Object.assign(frame, { scrollLeft, scrollTop });
      if (fresh && scrollTarget !== undefined) {
        const line = body[rows.findIndex(({ key }) => key >= scrollTarget)] ?? body.at(-1);
        if (line) frame.scrollTop = line.offsetTop - head.offsetHeight;
        scrollTarget = undefined;
      }
      const menu = menus().find((each) => each.ariaLabel === current) ?? menus()[0];
      rest(menu);
      if (focused) menu?.focus({ preventScroll: true });
    });
  },
};
