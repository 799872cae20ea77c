"""The dashboard against a bare Voila page with one slider and one figure, in one Chromium."""

import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path

import nbformat
import numpy as np
from playwright.sync_api import sync_playwright

from tests.browser.servers import free_port, launch_chromium, running, theseus

BARE = """
import ipywidgets, numpy as np, plotly.graph_objects as go
x = np.linspace(0, 4, 120)
slider, figure = ipywidgets.IntSlider(130, 2, 400), go.FigureWidget(go.Scatter(x=x, y=list(130 * x)))
slider.observe(lambda change: figure.data[0].update(y=list(change.new * x)), "value")
ipywidgets.VBox([slider, figure])
"""

# From the next key press until each group of readings has changed and a frame has been painted.
WATCH = """(groups) => {
  const plot = (name) => document.querySelector(`[data-panel=${name}] .js-plotly-plot`);
  const named = (panel, name) => plot(panel).data.find((trace) => trace.name?.includes(name));
  const read = {
    bare: () => document.querySelector(".js-plotly-plot .js-line").getAttribute("d")
      + document.querySelector(".js-plotly-plot").data[0].y[1],
    verdicts: () => document.querySelector(".ts-intro").textContent,
    feasible: () => String(named("feasible", "feasible range").x),
    utility: () => plot("utility").layout.shapes[0].x0,
    budget: () => named("budget", "worst case").x[0],
    histogram: () => plot("accuracy").layout.meta,
  };
  const all = (names) => names.map((name) => read[name]());
  window.timed = Promise.all(groups.map((names) => new Promise((done) => {
    const before = all(names);
    addEventListener("keydown", ({ timeStamp }) => {
      const look = () => all(names).every((now, i) => now !== before[i])
        ? requestAnimationFrame(() => done(performance.now() - timeStamp))
        : setTimeout(look, 2);
      look();
    }, { once: true, capture: true });
  })));
}"""
LOADS, TURNS, MOVES = 5, 10, 10
AT_REST = "!document.querySelector('[aria-busy=true]')"


def load(browser, url):
    page = browser.new_context(viewport={"width": 1366, "height": 768}).new_page()
    page.goto(url, wait_until="commit")
    drawn = "document.querySelector('.js-plotly-plot .js-line') && performance.now()"
    return page, page.wait_for_function(drawn, timeout=120_000).json_value()


def leave(page):
    page.goto("about:blank")
    page.wait_for_timeout(1000)
    page.context.close()


def moves(page, handle, groups):
    """Time some key presses. Each goes to a new value, so that nothing is cached."""
    page.locator(handle).focus()
    for move in range(MOVES):
        page.evaluate(WATCH, groups)
        page.keyboard.press("ArrowLeft")
        yield page.evaluate("window.timed")
        page.wait_for_timeout(300 + 50 * (move % 7))  # The simulation is running by then.
    page.wait_for_function(AT_REST, polling=200)


def repaints(browser, bare_url, our_url):
    """The pages take turns, so that a change in the machine's speed affects both.

    The dashboard finishes before the bare page's turn. A new seed then starts a simulation again.
    """
    bare, ours = (load(browser, url)[0] for url in (bare_url, our_url + "?trials=100000"))
    ours.get_by_text("More", exact=True).click()
    ours.wait_for_function(AT_REST, polling=200)
    plain, timed = [], []
    for _ in range(TURNS):
        plain += moves(bare, ".noUi-handle", [["bare"]])
        ours.get_by_role("button", name="New crowd").click()
        ours.wait_for_timeout(700)
        groups = [["verdicts", "feasible", "utility", "budget"], ["histogram"]]
        timed += moves(ours, '[data-field="workers"] [type=range]', groups)
    return np.hstack([plain, timed])


@contextmanager
def bare_voila():
    """The bare page has our template, because Voila's own waits for other hosts."""
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(BARE)])
    notebook.metadata.kernelspec = {"name": "python3", "display_name": "", "language": "python"}
    options = [
        "--no-browser",
        f"--port={free_port()}",
        "--Voila.ip=127.0.0.1",
        "--template=theseus",
    ]
    with tempfile.TemporaryDirectory() as folder:
        nbformat.write(notebook, Path(folder) / "bare.ipynb")
        command = [sys.executable, "-m", "voila", "bare.ipynb", *options]
        with running(command, r"http://127\.0\.0\.1:\d+/", folder) as server:
            yield server


def main():
    with sync_playwright() as playwright:
        browser = launch_chromium(playwright)
        with bare_voila() as bare, theseus() as ours:
            loads = []
            for server in (bare, ours) * LOADS:
                page, took = load(browser, server.url)
                loads.append(took)
                leave(page)
            times = repaints(browser, bare.url, ours.url)
    plain, closed, histogram = np.percentile(times, 95, axis=0)
    plain_load, our_load = np.median(loads[::2]), np.median(loads[1::2])
    print(f"  bare page: first plot {plain_load / 1000:.1f} s, repaint p95 {plain:.0f} ms")
    print(f"  load to first plot: {our_load / plain_load:.2f}×")
    print(f"  slider to verdicts and closed-form plots, p95: {closed / plain:.2f}×")
    print(f"  slider to first histogram, p95: {histogram / plain:.2f}×")
