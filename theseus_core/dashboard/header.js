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

/** The Scenario menu, and the buttons beside it. */
function scenarioTools(model, kernel, say, linkBox, present) {
  const { presets, mostBytes } = model.get("state");
  const presetButtons = presets.map(([key, name]) => button(name, () => tell(model, { preset: key })));
  async function copyLink() {
    const link = shareLink(model.get("state"), kernel);
    const box = make("input", { readonly: true, value: link, "aria-label": "Link to this scenario" });
    // The clipboard is out of reach over plain HTTP, as in a classroom.
    const copied = await navigator.clipboard?.writeText(link).then(() => true, () => false);
    const close = button("Close", () => linkBox.replaceChildren());
    linkBox.replaceChildren(copied ? "Link copied:" : "Copy this link:", box, close);
    box.select();
  }
  async function load(file) {
    if (file.size <= mostBytes) tell(model, { load: file.name }, [await file.arrayBuffer()]);
    else say(`“${file.name}” was not loaded: a scenario has at most ${mostBytes.toLocaleString("en")} bytes.`);
  }
  const otherCrowd = () => tell(model, { preset: model.get("state").preset === "default" ? "story" : "default" });
  return make(
    "div",
    { class: "ts-tools" },
    button("", otherCrowd, { class: "ts-other-crowd" }),
    menu(
      "Scenario",
      {},
      button("Save", () => tell(model, { save: true }), { "aria-label": "Save scenario" }),
      filePicker("Load", ".json,.txt", load, { "aria-label": "Load scenario" }),
      make("hr"),
      ...presetButtons,
    ),
    button("Copy link", copyLink),
    button("Reset", () => tell(model, { reset: true }), { class: "ts-reset" }),
    button("Present", present, { class: "ts-present-button" }),
  );
}

/** The way back to her own scenario, after Start here or a preset has replaced it. */
function restoreOffer(model) {
  return make(
    "div",
    { class: "ts-notice ts-info ts-restore", hidden: true },
    make("span", {}, "A ready-made scenario has replaced your own."),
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
  const list = menu("Lessons", {}, ...links, ...buttons);
  list.addEventListener("toggle", () => marks.forEach((mark, i) => setText(mark, progressText(storedLesson(lessons[i][0])))));
  return list;
}

/** The figures that `<use>` refers to, outside any cell, since JupyterLab may detach those. */
function installIcons(drawings) {
  if (document.getElementById("ts-icons")) return;
  const html = `<svg id="ts-icons" width="0" height="0" style="position:absolute" aria-hidden="true"><defs>${drawings}</defs></svg>`;
  document.body.insertAdjacentHTML("beforeend", html);
}

/** A double click counts once. Its second half would skip a step, or undo Compare or Details. */
function ignoreSecondClick(event) {
  if (event.detail === 2 && event.target.closest?.(".ts-page button")) event.stopPropagation();
}

export default {
  render({ model, el }) {
    const { tabs, home, lesson } = model.get("state");
    const { terms, icons } = model.get("guide");
    const kernel = model.widget_manager.kernel;
    const message = make("div", { class: "ts-notice ts-error ts-message", role: "alert" });
    const linkBox = make("div", { class: "ts-notice ts-info ts-link", role: "status" });
    const banner = make("div", { class: "ts-notice ts-error ts-lost", role: "alert" });
    const cut = make("div", { class: "ts-notice ts-warning ts-cut", role: "status" });
    const say = (sentence) => setText(message, sentence);
    const page = () => el.closest(".ts-page");
    const open = (tab) => tell(model, { tab });
    const follow = addressBar((arrived) => tell(model, { arrived }));
    const restore = restoreOffer(model);
    let query, address, shownTab;
    let presenting = IN_VOILA && new URLSearchParams(location.search).get("present") === "1";
    const showAddress = () => address === undefined || follow([address, presenting && "present=1"].filter(Boolean).join("&"));
    const removed = new AbortController();
    const progress = lesson && keepProgress(model, lesson, removed.signal);

    function setPresenting(on) {
      presenting = on;
      page()?.classList.toggle("ts-present", on);
      showAddress();
    }

    function present() {
      setPresenting(true);
      tell(model, { present: true });
    }

    const bar = make(
      "header",
      { class: "ts-bar" },
      make(tabs ? "h1" : "span", { class: "ts-brand" }, "Theseus"),
      tabs ? tabList(tabs, open) : make("a", { href: home }, "Dashboard"),
      lessonMenu(model.get("state"), progress?.buttons),
      button("Glossary", () => openGlossary(terms, el), { class: "ts-plain" }),
      button("Live game", () => openLiveGame(el, kernel, home), { class: "ts-plain" }),
      ...(tabs ? [scenarioTools(model, kernel, say, linkBox, present), button("Exit", () => setPresenting(false), { class: "ts-exit" })] : []),
    );
    el.classList.add("ts-app", "ts-header");
    el.classList.toggle("ts-in-lesson", !tabs);
    el.append(bar, banner, cut, message, linkBox, progress?.notice ?? restore);
    globalThis.theseusDashboard = kernel && dashboardAddress(model.get("state"), kernel); // for the links in saved tables
    installIcons(icons);
    installTerms(terms);

    watch(model, el, (state) => {
      say(state.message);
      if (query !== state.query) linkBox.replaceChildren();
      ({ query, address } = state);
      showAddress();
      if (!tabs) return;
      markOpenTab(bar, state.tab ?? "explore");
      setText(bar.querySelector(".ts-other-crowd"), state.preset === "default" ? "Ten rooms" : "Paper's crowd");
      bar.classList.toggle("ts-no-scenario", state.tab === "data");
      restore.hidden = !state.setAside;
      // The full dashboard does not fit a screen in large type.
      if (state.tab && state.tab !== shownTab) setPresenting(presenting && state.tab !== "explore");
      shownTab = state.tab;
    });
    const stopClicker = tabs && listenToClicker(page, () => setPresenting(false));
    if (tabs) document.addEventListener("click", ignoreSecondClick, true);
    if (tabs) tell(model, { arrived: IN_VOILA ? location.search : "" });

    const offer = (words, label) => [make("span", {}, words), button(label, () => comeBack(model.get("state"), kernel))];
    const stopWatching = kernel && watchKernel(kernel, (state) => {
      banner.replaceChildren(...(state === "gone" ? offer(LOST, "Reconnect") : []));
      cut.replaceChildren(...(state === "cut" ? offer(CUT, "Reload") : []));
    });
    return () => {
      removed.abort();
      if (stopClicker) stopClicker();
      if (stopWatching) stopWatching();
    };
  },
};
