"""What the labs must show in any JupyterLab."""

import numpy as np
from playwright.sync_api import expect
from pytest import approx

TALL = 9000
"""JupyterLab draws only the cells in view."""


def run_all(v, title):
    v.page.get_by_role("heading", name=title).wait_for()
    v.page.get_by_text("| Idle").wait_for()
    v.page.get_by_role("menuitem", name="Run", exact=True).click()
    v.page.get_by_text("Run All Cells", exact=True).click()


def plotted(v, title):
    """The data of the plot with this title, once it is drawn."""
    found = v.page.wait_for_function(
        """(title) => [...document.querySelectorAll('.js-plotly-plot')].find((plot) => plot.offsetParent
          && plot.layout?.title?.text.includes(title) && plot.querySelector('.trace'))?.data""",
        arg=title,
        timeout=240_000,
        polling=100,
    )
    return found.json_value()


def works_through_lab_2(v):
    """Maths, a result's plot, an exercise, and a stock slider that redraws a plot."""
    run_all(v, "Lab 2: Design a campaign")
    costs = plotted(v, "cost of a round")[0]
    assert costs["y"][4] == approx(200 * 0.3 / 4.5 * (3.581 - 0.6 * 0.43), rel=1e-3)
    expect(v.page.locator("mjx-container:visible").first).to_be_visible()
    expect(v.page.locator("mjx-merror")).to_have_count(0)

    def error():
        histogram = plotted(v, "How accurate is the result")[0]
        return np.dot(histogram["x"], histogram["y"])

    assert error() < 0.14
    readout = v.page.locator(".widget-readout")
    readout.fill("0.6")
    readout.press("Enter")
    expect(v.page.get_by_text("Δ = 0.6")).to_be_visible()
    v.sees(lambda: error() > 0.2, True)

    v.page.locator(".jp-CodeCell .cm-line", has_text="fewest_workers = ...").click()
    v.page.keyboard.press("End")
    v.page.keyboard.type(" and 100")
    v.page.keyboard.press("Control+Enter")
    expect(v.page.get_by_text("Too few: somebody volunteers")).to_be_visible()
    solution = v.page.locator("details pre").locator("visible=true")
    expect(solution).to_have_count(0)
    v.page.locator("summary:visible").first.click()
    expect(solution).to_contain_text("np.ceil")
