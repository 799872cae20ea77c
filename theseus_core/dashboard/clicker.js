// Keys for Start here and The paper: the arrows, and a clicker's Page Down and Page Up, press Next and Back.

const ACTION_OF_KEY = { ArrowRight: "next", PageDown: "next", ArrowLeft: "back", PageUp: "back" };

/** `exit` is called on Escape. The listeners stay until `signal` aborts. */
function listenToClicker(pageOf, exit, signal) {
  function onKey(event) {
    if (event.altKey || event.ctrlKey || event.metaKey || document.querySelector("dialog[open]")) return;
    if (event.key === "Escape" && !document.querySelector(".ts-tip:not([hidden])")) return exit();
    const pressed = pageOf()?.querySelector(`.ts-tab:not(.ts-hidden) .ts-path-steps [data-action="${ACTION_OF_KEY[event.key]}"]`);
    if (!pressed?.offsetParent) return;
    // Page Down steps even from a slider, but the arrows belong to whatever takes them itself.
    if (event.key.startsWith("Arrow") && event.target.matches("input, select, textarea, [role=tab], [contenteditable]")) return;
    event.preventDefault();
    event.stopPropagation();
    if (event.target.closest(".ts-tab")) pressed.focus(); // The next step may not have her control.
    if (!event.repeat) pressed.click();
  }
  /** On a phone, Next is pressed at the bottom of a step, and the next one starts at its top. */
  function onClick({ target }) {
    const page = pageOf();
    if (target.closest?.(".ts-path-steps button") && page?.getBoundingClientRect().top < 0) page.scrollIntoView();
  }
  /** On a phone the slider stays at the bottom, and would hide its own effect below the words. */
  function onInput({ target, key }) {
    const slider = !key?.startsWith("Page") && target.closest?.(".ts-path-slider");
    if (slider && getComputedStyle(slider).position === "sticky") slider.closest(".ts-path").scrollIntoView({ block: "end" });
  }
  /** In Present, the mouse leaves no focus on a slider or a tab, where it would take a clicker's arrows. */
  function onPointerUp() {
    const focused = document.activeElement;
    if (focused.matches(".ts-present :is(.ts-path [type=range], .ts-paper :is([type=range], [type=radio], [type=checkbox]), [role=tab])")) focused.blur();
  }
  document.addEventListener("keydown", onKey, { capture: true, signal });
  document.addEventListener("click", onClick, { capture: true, signal });
  for (const type of ["input", "keyup"]) document.addEventListener(type, onInput, { signal });
  document.addEventListener("pointerup", onPointerUp, { signal });
}
