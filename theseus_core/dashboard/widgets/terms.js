// Finds glossary terms in the page, and shows their meaning on hover, focus and tap.

const NEVER_INSIDE = "button, a, nav, summary, select, label, textarea, pre, code, svg, math, h1, .ts-term, .ts-own-words, .ts-data td";
const LETTER = /[\p{L}\p{N}\p{M}]/u;

/** One box for all terms, beside whichever is pointed at. `terms()` gives them in the present words. */
function tooltip(terms) {
  const tip = make("div", { class: "ts-app ts-tip", role: "tooltip", id: "ts-tip", hidden: true });
  let shown;
  function show({ target }) {
    if (tip.contains(target)) return;
    const term = target.closest?.(".ts-term");
    if (term === shown) return;
    shown?.removeAttribute("aria-describedby");
    tip.hidden = !(shown = term);
    if (!term) return;
    const { name, meaning } = terms()[term.dataset.term];
    term.setAttribute("aria-describedby", tip.id);
    tip.replaceChildren(make("b", {}, `${name}. `), meaning);
    tip.classList.toggle("ts-present", Boolean(term.closest(".ts-present")));
    moveBeside(tip, term);
  }
  for (const type of ["pointerover", "focusin", "click"]) document.addEventListener(type, show);
  document.addEventListener("keydown", ({ key }) => key === "Escape" && show({ target: document }));
  document.addEventListener("scroll", () => shown && moveBeside(tip, shown), true);
  document.body.append(tip);
}

/** Underline each term where it first appears, and let the keyboard reach it there. Start here explains its own. */
function underlineFirstUses(scope) {
  const seen = new Set();
  for (const term of scope.querySelectorAll(".ts-term:not(.ts-field *, h2 *, .ts-legend *, .ts-path *)")) {
    if (scope === document && term.closest(".ts-tab")) continue;
    const first = !seen.has(term.dataset.term);
    seen.add(term.dataset.term);
    if (first === term.classList.contains("ts-first-use")) continue;
    term.classList.toggle("ts-first-use", first);
    term.tabIndex = first ? 0 : -1;
  }
}

/** From now on `explain` marks each term once in whatever it is given. */
function installTerms(terms) {
  if (globalThis.theseusExplain) return;
  const index = new Map(terms().flatMap(({ forms }, i) => forms.map((form) => [form, i])));
  const inProse = [...index.keys()].filter((form) => !/^[a-z]$/i.test(form)).sort((a, b) => b.length - a.length);
  const pattern = new RegExp(inProse.join("|"), "giu");
  const termOf = (text) => index.get(text) ?? index.get(text[0].toLowerCase() + text.slice(1));

  function found(node) {
    if (node.parentElement.tagName === "I" && index.has(node.data)) return [{ 0: node.data, index: 0 }];
    const whole = (match) => ![match.index - 1, match.index + match[0].length].some((i) => LETTER.test(node.data[i] ?? ""));
    return [...node.data.matchAll(pattern)].filter((match) => whole(match) && termOf(match[0]) !== undefined);
  }

  globalThis.theseusExplain = (root) => {
    const seen = new Set([...root.querySelectorAll(".ts-term")].map((term) => Number(term.dataset.term)));
    const walker = document.createTreeWalker(root, NodeFilter.SHOW_ALL, (node) =>
      node.nodeType === Node.TEXT_NODE ? NodeFilter.FILTER_ACCEPT : node.matches?.(NEVER_INSIDE) ? NodeFilter.FILTER_REJECT : NodeFilter.FILTER_SKIP,
    );
    const nodes = [];
    while (walker.nextNode()) nodes.push(walker.currentNode);
    for (const node of nodes) {
      const symbol = node.parentElement.tagName === "I";
      const fresh = found(node).filter((match) => (symbol || !seen.has(termOf(match[0]))) && seen.add(termOf(match[0])));
      for (const { 0: text, index: start } of fresh.reverse()) {
        const word = node.splitText(start);
        word.splitText(text.length);
        const tabindex = symbol && !root.closest(".ts-path") ? 0 : -1;
        word.replaceWith(make("span", { class: "ts-term", tabindex, "data-term": termOf(text) }, text));
      }
    }
    underlineFirstUses(root.closest(".ts-tab") ?? document);
  };
  tooltip(terms);
  document.querySelectorAll("[data-explained], [data-voila] .jp-RenderedMarkdown").forEach(globalThis.theseusExplain);
}

/** All terms in a list. */
function openGlossary(terms, parent) {
  const list = make("dl", { tabindex: 0 }, ...terms.flatMap(({ name, meaning }) => [make("dt", {}, name), make("dd", {}, meaning)]));
  openDialog("Glossary", parent, list);
}
