// The bar on top of every page, with its tabs, menus and buttons, and the banners below it.

const LOST = "This page has lost its Python kernel, so the controls no longer respond.";
const CUT = "No answer from the server. Trying again: the plots will catch up when it is back.";

function tabList(tabs, open) {
  const buttons = tabs.map(([key, title]) =>
    button(title, () => open(key), { role: "tab", "data-tab": key }),
  );
  const list = make("div", { role: "tablist", "aria-label": "Views" }, ...buttons);
  list.addEventListener("keydown", (event) => {
    const step = { ArrowRight: 1, ArrowLeft: -1 }[event.key];
    if (!step) return;
    const next = buttons.at((buttons.indexOf(event.target) + step) % buttons.length);
    next.focus();
    next.click();
  });
  return list;
}

/** Safari lets a page write to the clipboard only during the click, so it gets a promise of the text. */
async function copy(text) {
  if (!globalThis.ClipboardItem) return navigator.clipboard.writeText(await text);
  const blob = text.then((ready) => new Blob([ready], { type: "text/plain" }));
  return navigator.clipboard.write([new ClipboardItem({ "text/plain": blob })]);
}

/** A form for the story's words. The browser refuses one that is too long, and keeps what she typed. */
function openWords(model, parent) {
  const fields = model.get("guide").words.map(([name, label, most, value]) =>
    make("label", {}, label, make("input", { type: "text", name, value, pattern: `.{0,${most}}`, title: `At most ${most} characters.` })),
  );
  const onsubmit = () => tell(model, { words: Object.fromEntries(new FormData(form)) });
  const form = make("form", { method: "dialog", onsubmit }, ...fields, make("button", { class: "ts-primary" }, "Use these words"));
  openDialog("The story's words", parent, make("p", {}, "They travel in links and files, change no number, and may be empty."), form);
  form.querySelector("input").select();
}

/** The Scenario menu, and the buttons beside it. */
function scenarioTools(model, kernel, say, linkBox, present) {
  const { presets, mostBytes } = model.get("state");
  const presetButtons = presets.map(([key, name]) => button(name, () => tell(model, { preset: key })));
  async function copyLink() {
    const link = until(upToDate).then(() => shareLink(model.get("state"), kernel));
    // The clipboard is out of reach over plain HTTP, as in a classroom.
    const copied = await copy(link).then(() => true, () => false);
    const box = make("input", { readonly: true, value: await link, "aria-label": "Link to this scenario" });
    const close = button("Close", () => linkBox.replaceChildren());
    linkBox.replaceChildren(copied ? "Link copied:" : "Copy this link:", box, close);
    box.select();
  }
  async function load(file) {
    if (file.size <= mostBytes) tell(model, { load: file.name }, [await file.arrayBuffer()]);
    else say(`“${file.name}” was not loaded: a scenario has at most ${mostBytes.toLocaleString("en")} bytes.`);
  }
  return make(
    "div",
    { class: "ts-tools" },
    menu(
      "Scenario",
      {},
      button("Save", () => tell(model, { save: true }), { "aria-label": "Save scenario" }),
      filePicker("Load", ".json,.txt", load, { "aria-label": "Load scenario" }),
      button("Words…", ({ target }) => openWords(model, target.closest(".ts-header"))),
      make("hr"),
      ...presetButtons,
    ),
    button("Copy link", copyLink),
    button("Reset", () => tell(model, { reset: true }), { class: "ts-reset" }),
    button("Present", present, { class: "ts-present-button" }),
  );
}

/** The way back to her own scenario, after another has replaced it. */
function restoreOffer(model) {
  // Either button hides the notice, which would lose the keyboard's focus.
  const focusOpenTab = ({ target }) => target.closest(".ts-header").querySelector("[aria-selected=true]").focus();
  return make(
    "div",
    { class: "ts-notice ts-info ts-restore", hidden: true, onclick: focusOpenTab },
    make("span", {}, "Your scenario was replaced."),
    button("Bring mine back", () => tell(model, { restore: true })),
    button("Close", () => tell(model, { restore: false })),
  );
}

function markOpenTab(bar, open) {
  for (const tab of bar.querySelectorAll("[role=tab]")) {
    const chosen = tab.dataset.tab === open;
    tab.setAttribute("aria-selected", chosen);
    tab.tabIndex = chosen ? 0 : -1;
  }
}

/** The lessons, each with how far she has come when the menu is opened. */
function lessonMenu({ lessons }, buttons = []) {
  const marks = lessons.map(() => make("span", { class: "ts-progress" }));
  const links = lessons.map(([, href, title], i) => make("a", { href }, `${i + 1}. ${title}`, marks[i]));
  const list = menu("Lessons", {}, ...links, ...onBinder("The labs, on Binder", "lab/tree/notebooks/index.ipynb"), ...buttons);
  list.addEventListener("toggle", () => marks.forEach((mark, i) => setText(mark, progressText(storedLesson(lessons[i][0])))));
  return list;
}

/** The icons that `<use>` refers to, outside any cell, since JupyterLab may detach those. */
function installIcons(drawings) {
  if (document.getElementById("ts-icons")) return;
  const html = `<svg id="ts-icons" width="0" height="0" style="position:absolute" aria-hidden="true"><defs>${drawings}</defs></svg>`;
  document.body.insertAdjacentHTML("beforeend", html);
}

/** A double click counts once. Its second half would skip a step, or undo Compare or Details. */
function ignoreSecondClick(event) {
  if (event.detail === 2 && event.target.closest?.(".ts-page button")) event.stopPropagation();
}

/** The opening sentences make room after her first move. These events come when she has let go. */
function makeRoom({ type, target }) {
  const moved = target.closest?.(type === "change" ? ".ts-side .ts-track" : ".ts-explore .ts-handles");
  moved?.closest(".ts-page").querySelector(".ts-intro")?.classList.add("ts-brief");
}

/** Put the focus on the open tab's main button, or else on its first control. */
function enterTab(page) {
  const first = (selector) => page.querySelector(`.ts-tab:not(.ts-hidden) :is(${selector})`);
  const control = first(".ts-primary") ?? first("select, button");
  control?.focus();
  return control;
}

export default {
  render({ model, el }) {
    const { tabs, home, lesson } = model.get("state");
    const terms = () => model.get("guide").terms;
    const kernel = model.widget_manager.kernel;
    const message = make("div", { class: "ts-notice ts-error ts-message", role: "alert" });
    const linkBox = make("div", { class: "ts-notice ts-info ts-link", role: "status" });
    const banner = make("div", { class: "ts-notice ts-error ts-lost", role: "alert" });
    const cut = make("div", { class: "ts-notice ts-warning ts-cut", role: "status" });
    const say = (sentence) => setText(message, sentence);
    const page = () => el.closest(".ts-page");
    // While she presents, Start here keeps her scenario.
    const open = (tab) => tell(model, presenting && tab === "start" ? { present: tab } : { tab });
    const showAddress = tabs && addressBar(model);
    const restore = restoreOffer(model);
    let link, shownTab, pressedIn;
    let presenting = IS_WHOLE_PAGE && new URLSearchParams(location.search).get("present") === "1";
    const removed = new AbortController();
    const { signal } = removed;
    const progress = lesson && keepProgress(model, lesson, signal);

    function setPresenting(on) {
      presenting = on;
      page()?.classList.toggle("ts-present", on);
      showAddress(on);
    }

    function present() {
      setPresenting(true);
      tell(model, { present: shownTab ?? "start" });
    }

    const bar = make(
      "header",
      { class: "ts-bar" },
      button("", () => enterTab(page()), { class: "ts-skip", "aria-label": "Skip to the content", hidden: !tabs }),
      make(tabs ? "h1" : "span", { class: "ts-brand" }, "Theseus"),
      tabs ? tabList(tabs, open) : make("a", { href: wayBack(home) }, "Dashboard"),
      lessonMenu(model.get("state"), progress?.buttons),
      button("Glossary", () => openGlossary(terms(), el), { class: "ts-plain" }),
      button("Live game", () => openLiveGame(el, kernel, home), { class: "ts-plain" }),
      ...(tabs ? [scenarioTools(model, kernel, say, linkBox, present), button("Exit", () => setPresenting(false), { class: "ts-exit" })] : []),
    );
    el.classList.add("ts-app", "ts-header");
    el.classList.toggle("ts-in-lesson", !tabs);
    el.append(bar, banner, cut, message, linkBox, progress?.notice ?? restore);
    globalThis.theseusDashboard = (kernel || ON_SITE) && dashboardAddress(model.get("state"), kernel); // for the links in saved tables
    if (ON_SITE && tabs) globalThis.theseusFrameCode = (embed, title) => frameCode(model.get("state"), embed, title);
    installIcons(model.get("guide").icons);
    installTerms(terms);
    for (const type of ["change", "lostpointercapture"]) document.addEventListener(type, makeRoom, { signal });

    watch(model, el, (state) => {
      say(state.message);
      if (!tabs) return;
      if (link !== state.link) linkBox.replaceChildren();
      link = globalThis.theseusLink = state.link;
      markOpenTab(bar, state.tab ?? "explore");
      bar.classList.toggle("ts-no-scenario", state.tab === "data");
      restore.hidden = !el.classList.toggle("ts-offers-way-back", Boolean(state.setAside));
      // The full dashboard does not fit a screen in large type.
      if (state.tab && state.tab !== shownTab) setPresenting(presenting && state.tab !== "explore");
      const left = state.tab !== shownTab && pressedIn;
      if (left) until(() => !left.offsetParent && enterTab(page()));
      shownTab = state.tab;
      showAddress(presenting);
    });
    if (tabs) listenToClicker(page, () => setPresenting(false), signal);
    if (tabs) document.addEventListener("click", ignoreSecondClick, { capture: true, signal });
    // A button that opens another tab is hidden with its own, and would drop the focus.
    document.addEventListener("focusin", ({ target }) => (pressedIn = target.closest(".ts-tab")), { signal });

    const offer = (words, label) => [make("span", {}, words), button(label, () => comeBack(model.get("state"), kernel))];
    if (kernel) watchKernel(kernel, signal, (state) => {
      banner.replaceChildren(...(state === "gone" ? offer(LOST, "Reconnect") : []));
      cut.replaceChildren(...(state === "cut" ? offer(CUT, "Reload") : []));
    });
    return () => removed.abort();
  },
};
