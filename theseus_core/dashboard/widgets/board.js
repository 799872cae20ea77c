// Shows HTML that the kernel has escaped, and reports presses of its buttons.

/**
 * Turn the contents of `element`, which were made from `before`, into those of `after`. Parts that are the same
 * stay, so a table keeps its scroll position and needs no new layout. `explain` splits text, so text is replaced whole.
 */
function patch(element, before, after) {
  const bare = (node) => node.cloneNode(false);
  const [old, fresh] = [[...before.childNodes], [...after.childNodes]];
  const alike = (node, i) => node.nodeType === Node.ELEMENT_NODE && bare(node).isEqualNode(bare(old[i]));
  if (old.length !== fresh.length || !fresh.every(alike)) return element.replaceChildren(...after.cloneNode(true).childNodes);
  fresh.forEach((node, i) => node.isEqualNode(old[i]) || patch(element.children[i], old[i], node));
}

export default {
  render({ model, el }) {
    let shown, pressed;
    let parsed = make("div");

    function show({ html, stale = false }) {
      el.classList.toggle("ts-stale", stale);
      el.setAttribute("aria-busy", stale || html.includes("<progress"));
      if (html === shown || pressed) return;
      const focused = el.contains(document.activeElement) && document.activeElement.dataset.action;
      const before = parsed;
      parsed = Object.assign(make("div"), { innerHTML: (shown = html) });
      patch(el, before, parsed);
      explain(el);
      if (!focused) return;
      // Keep the keyboard's place, even when the pressed button is gone.
      el.tabIndex = -1;
      const button = el.querySelector(`[data-action="${CSS.escape(focused)}"]`) ?? el.querySelector(".ts-primary");
      (button && getComputedStyle(button).visibility === "visible" ? button : el).focus();
    }

    el.classList.add("ts-board", `ts-${model.get("state").name}`);
    el.addEventListener("click", (event) => {
      const action = event.target.closest("[data-action]")?.dataset.action;
      if (action) tell(model, { action });
    });
    // A button that is replaced between the press and the release loses its click.
    el.addEventListener("mousedown", ({ target, button }) => {
      pressed = button === 0 && target.closest("button");
      const release = () => setTimeout(() => ((pressed = null), show(model.get("state"))));
      if (pressed) document.addEventListener("mouseup", release, { once: true });
    });
    watch(model, el, show);
  },
};
