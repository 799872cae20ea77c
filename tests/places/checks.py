"""The check that must pass in every place. It is in JavaScript, so that any driver can run it."""

import numpy as np
from pytest import approx

from tests.browser.servers import eventually
from tests.browser.visit import IDLE

SLIDER = '[data-field="workers"] [type=range]'
SHOWN = """(() => {
  const plot = (name) => document.querySelector(`[data-panel=${name}] .js-plotly-plot`);
  const named = (panel, name) => plot(panel)?.data.find((trace) => trace.name?.includes(name));
  const histogram = named("accuracy", "(Theseus)");
  return histogram && {
    range: named("feasible", "feasible range").x,
    mae: histogram.x.reduce((sum, x, i) => sum + x * histogram.y[i], 0),
    scenario: plot("accuracy").layout.meta,
    drawn: plot("accuracy").querySelectorAll(".js-fill").length,
    progress: document.querySelector("[data-panel=accuracy] progress").value,
    banners: [...document.querySelectorAll(".ts-lost, .ts-cut")].map((e) => e.textContent).join(""),
  };
})()"""
POLLS = "performance.getEntriesByType('resource').filter((e) => /no_track/.test(e.name)).length"


def settled(evaluate):
    eventually(lambda: evaluate(f"({IDLE})()"), 240)


def follows_a_slider_to_the_last_round(evaluate, press_left):
    """From S = 130 to 120 by the keyboard. The numbers are the paper's range, and the MAE of a
    plain simulation at its middle."""
    settled(evaluate)
    evaluate("performance.clearResourceTimings()")
    assert evaluate(SHOWN)["range"] == approx([0.168469, 0.304271], rel=1e-5)
    for _ in range(10):
        press_left()
    eventually(lambda: evaluate(SHOWN)["scenario"] == "workers=120")
    settled(evaluate)
    eventually(lambda: evaluate(f"document.body.dataset.voila === 'site' || {POLLS} >= 2"))
    assert evaluate(SHOWN) == {
        "range": approx([0.1741, 0.3345], abs=1e-4),
        "mae": approx(0.0665, rel=0.025),
        "scenario": "workers=120",
        "drawn": 3,
        "progress": 1,
        "banners": "",
    }


def works_in_chromium(v):
    v.idle()
    follows_a_slider_to_the_last_round(v.page.evaluate, lambda: v.page.press(SLIDER, "ArrowLeft"))


def has_the_histogram_of_150_workers(v):
    """With nobody trying, their mean error is about 0.485 °C. That of 130 workers is 0.52."""
    histogram = v.idle().trace("accuracy", "(Max Std)")
    assert np.dot(histogram["x"], histogram["y"]) == approx(0.485, rel=0.02)
