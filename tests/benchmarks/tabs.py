"""How long each tab takes to settle after a move, against Explore after the same move."""

import numpy as np
from playwright.sync_api import sync_playwright

from tests.browser.servers import launch_chromium, theseus
from tests.browser.visit import Visit

TURNS = {"Workers S": 15, "Budget B": 15, "Seed": 7}
SENSITIVITY, CLOSED = "?tab=sensitivity", ["sweep", "ranking", "map"]
OTHER_INPUTS = {"Input": "alpha", "Across": "theta"}

# For each page: its link, the choices that are made in it, and its closed-form plots.
PAGES = {
    "Explore": ("", {}, ["utility", "feasible", "budget"]),
    "Sensitivity": (SENSITIVITY, {}, CLOSED),
    "Sensitivity, of the error": (SENSITIVITY, {"Outcome": "mae"}, []),
    "The paper": ("?tab=paper&step=theorems-1", {}, []),
}

# S is on no axis here, so that each move of it computes a whole new map.
MAPS = {
    "known costs": (SENSITIVITY, OTHER_INPUTS, ["map"]),
    "unknown costs": (SENSITIVITY + "&information=incomplete", OTHER_INPUTS, ["map"]),
}

# From the next key until the named plots are current, and until nothing at all is left to do.
WATCH = """(names) => {
  const busy = (selector) => [...document.querySelectorAll(selector)].some((e) => e.offsetParent);
  const waiting = () => document.querySelector("[data-ts-waiting]");
  const closed = names.map((name) => `[data-panel=${name}][aria-busy=true]`).join() || ":not(*)";
  window.timed = Promise.all([closed, "[aria-busy=true]"].map((selector) => new Promise((done) => {
    addEventListener("keydown", ({ timeStamp }) => {
      const look = () => waiting() || busy(selector)
        ? setTimeout(look, 4)
        : requestAnimationFrame(() => done(performance.now() - timeStamp));
      setTimeout(look, 10);
    }, { once: true, capture: true });
  })));
}"""


def opened(browser, url, query, choices, plots):
    v = Visit(browser.new_context(viewport={"width": 1366, "height": 768}).new_page())
    v.open(url + query)
    for name, key in choices.items():
        v.control(name, "combobox").select_option(key)
    for more in v.page.get_by_text("More", exact=True).locator("visible=true").all():
        more.click()
    return v.idle(), plots


def move(v, plots, slider):
    """Time a key press, which goes to a new value, so that nothing is cached."""
    v.control(slider).focus()
    v.page.evaluate(WATCH, plots)
    v.page.keyboard.press("ArrowRight")
    times = v.page.evaluate("window.timed")
    v.idle().page.wait_for_timeout(400)
    return times


def medians(pages, slider, turns):
    """For each page, the time until its closed-form plots are current, and until it has settled."""
    return np.median([[move(*page, slider) for page in pages] for _ in range(turns)], axis=0).T


def main():
    with sync_playwright() as playwright, theseus() as server:
        browser = launch_chromium(playwright)
        pages = {name: opened(browser, server.url, *page) for name, page in PAGES.items()}
        for slider, turns in TURNS.items():
            offered = {
                name: page for name, page in pages.items() if page[0].control(slider).count()
            }
            closed, settled = medians(offered.values(), slider, turns)
            print(f"  after a move of {slider}:")
            for name, first, whole in zip(offered, closed, settled, strict=True):
                print(f"    {name}: settled in {whole:.0f} ms, {whole / settled[0]:.2f}×")
                if PAGES[name][2]:
                    print(f"      closed forms in {first:.0f} ms, {first / closed[0]:.2f}×")
        maps = [opened(browser, server.url, *page) for page in MAPS.values()]
        closed, settled = medians([pages["Explore"], *maps], "Workers S", 7)
        print(f"  a whole new map, against Explore settled in {settled[0]:.0f} ms:")
        for name, took in zip(MAPS, closed[1:], strict=True):
            print(f"    with {name}: {took:.0f} ms, {took / settled[0]:.2f}×")
        print(f"    Explore's closed forms in the same turns: {closed[0]:.0f} ms")
