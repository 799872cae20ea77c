"""Steps of Start here on how readings become a result, and what can spoil it."""

import numpy as np
from markupsafe import Markup

from theseus_core.analysis.design.utility_charts import pay_and_cost, peer_variance_of
from theseus_core.dashboard.course import page_address
from theseus_core.dashboard.crowd_icons import figure
from theseus_core.dashboard.widgets.board import joined, tag
from theseus_core.display.formatting import degrees, number, percent
from theseus_core.model.common.arrays import Floats
from theseus_core.model.common.inputs import Input
from theseus_core.model.discovery.algorithm import Discovery, discover, iterate
from theseus_core.model.discovery.readings import Readings
from theseus_core.model.mechanism.design import Design

from .pictures import Case, error_cases, number_line, placed, standing, titled
from .screen import Screen, Situation, Step

CHEATING_LESSON = page_address("lessons/6-break-it.ipynb")

_CARELESS = Input("real", "Noise of the careless one", limits=(1, 7), step=0.1, unit="°C"), 5
_OFFSET = Input("real", "A faulty thermometer adds", limits=(-5, 5), step=0.1, unit="°C"), 2

_TRUTH = 22

_EXAMPLE_SEED = 103
"""Chosen so that the five readings that `_estimate` draws stand apart, and none is extreme."""


def _estimate(now: Situation) -> Screen:
    """Four careful workers, with a noise of 1 °C, and a careless one measure ten rooms."""
    errors = np.random.default_rng(_EXAMPLE_SEED).standard_normal((5, 10))
    readings = _TRUTH + errors * np.array([[1], [1], [1], [1], [now.value]])
    start, first, *_, last = iterate(Readings.of(readings), tolerance=1e-3)
    passes = {"Start": start, "Pass 1": first, f"Last pass ({last.iterations})": last}
    paragraphs = [
        Markup(
            "<b>Truth discovery</b> starts with the plain average. It gives more weight to workers "
            "who are close to it over all rooms, and averages again."
        ),
        "Each new average gives new weights, so it repeats until the result stops moving.",
        Markup("<b>Weights never change the pay,</b> so they give nobody a reason to try."),
    ]
    result = (
        "Weights help if workers differ a lot, and can hurt if they are alike. They cannot mend "
        "a crowd in which nobody tries."
    )
    picture = joined(_pass(name, readings[:, 0], found) for name, found in passes.items())
    key = tag("small", "One room. Size shows weight, and the careless worker is asleep.")
    task = "Make the careless worker as good as the rest, at 1 °C."
    return Screen(paragraphs, joined([picture, key]), task, result)


def _pass(name: str, readings: Floats, found: Discovery) -> Markup:
    """The first room, with the weights and the result of one pass."""
    span, looks = (_TRUTH - 4, _TRUTH + 8), [*[("keen", "you")] * 4, ("idle", "idler")]
    figures = [figure(*x, 0.7 + 4 * w) for x, w in zip(looks, found.weights, strict=True)]
    result = placed(span, found.estimates[0], "found", "▲ result")
    marks = placed(span, _TRUTH, "marker", "hidden truth"), standing(span, readings, figures, 1)
    note = f"result off by {degrees(abs(found.estimates[0] - _TRUTH))}"
    heading = f"{name}: her weight is {percent(round(found.weights[-1], 2))}"
    return titled(heading, number_line(span, "", *marks, result), note=note)


def _faults(now: Situation) -> Screen:
    paragraphs = [
        "Independent errors partly cancel out. One faulty thermometer stands out: its owner "
        "loses pay and weight, and whoever is paired with her loses too.",
        Markup(
            "<b>But the platform sees only agreement, never the error.</b> A fault that all share "
            "goes unnoticed, and a secret pact earns the whole bonus."
        ),
    ]
    needs = Markup(
        "So Theseus needs shared tasks, each with one true value, independent errors and no "
        'pacts. <a href="{}" target="_blank">A lesson</a> lets you break it.'
    ).format(CHEATING_LESSON)
    task = "Make the fault larger. Whose pay changes?"
    key = tag("small", "Ten volunteers. Error: their result's average distance from the truth.")
    return Screen(paragraphs, joined([_fault_cases(now.design, now.value), key]), task, needs)


def _fault_cases(design: Design, offset: float) -> Markup:
    """A round of typical volunteers, then with `offset` added by one or by all, and with a pact."""
    s, count = design.scenario, 10
    truths, noise = np.linspace(*s.truth_range, 10), peer_variance_of(design) ** 0.5
    readings = truths + noise * np.random.default_rng(_EXAMPLE_SEED).standard_normal((count, 10))
    pay = float(pay_and_cost(design, noise)[0])
    lost = design.contract.a * offset**2  # Whenever one of a pair is faulty and the other is not.
    usual, pact = (f"average pay {number(x)}" for x in (pay, design.contract.b))
    hers = f"her pay {number(pay - lost)}, others' {number(pay - lost / (count - 1))}"
    first, guess = np.arange(count)[:, None] == 0, round(sum(s.truth_range) / 2)

    def error(reported: Floats) -> float:
        return float(np.abs(discover(reported).estimates - truths).mean())

    keen, agreed = ["keen"] * count, np.full_like(readings, guess)
    return error_cases(
        Case("All is well", usual, keen, error(readings)),
        Case("One is faulty", hers, ["slack", *keen[1:]], error(readings + offset * first)),
        Case("All are faulty", usual, ["slack"] * count, error(readings + offset)),
        Case(f"A pact: all always say {guess}", pact, ["idle"] * count, error(agreed)),
    )


STEPS = {
    "estimate": Step("How do many readings become one?", _estimate, lambda _: _CARELESS),
    "faults": Step("Is agreement always right?", _faults, lambda _: _OFFSET),
}
