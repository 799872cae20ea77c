"""Steps of Start here on how readings become a result, and what can spoil it."""

import numpy as np
from markupsafe import Markup

from theseus_core.analysis.design.utility_charts import peer_variance_of
from theseus_core.dashboard.course import page_address
from theseus_core.dashboard.crowd_icons import figure
from theseus_core.dashboard.widgets.board import joined, tag
from theseus_core.display.formatting import degrees, number, percent
from theseus_core.model.common.arrays import Floats
from theseus_core.model.common.inputs import Input
from theseus_core.model.discovery.algorithm import Discovery, discover, iterate
from theseus_core.model.discovery.readings import Readings
from theseus_core.model.mechanism.design import Design
from theseus_core.model.simulation.single_round import SimulatedRound

from .pictures import Case, error_cases, number_line, placed, standing, titled
from .rounds import CALLED_OFF, round_with
from .screen import Screen, Situation, Step

CHEATING_LESSON = page_address("lessons/6-break-it.ipynb")

_CARELESS = Input("real", "Noise of the careless one", limits=(1, 8), step=0.1, unit="°C"), 5
_OFFSET = Input("real", "A faulty thermometer adds", limits=(-5, 5), step=0.1, unit="°C"), 2

_TRUTH = 22

_EXAMPLE_SEED = 103
"""With this seed, the first room's readings stand apart, and each error is about one noise."""


def _estimate(now: Situation) -> Screen:
    """Four careful workers, with a noise of 1 °C, and a careless one measure ten rooms."""
    errors = np.random.default_rng(_EXAMPLE_SEED).standard_normal((5, 10))
    readings = _TRUTH + errors * np.array([[1], [1], [1], [1], [now.value]])
    start, first, *_, last = iterate(Readings.of(readings), tolerance=1e-3)
    passes = {
        "Start with the plain average": start,
        "Pass 1": first,
        f"Pass {last.iterations}, the last": last,
    }
    paragraphs = [
        Markup(
            "Nobody knows whom to trust. So <b>truth discovery</b> gives more weight to workers "
            "who are close to the average over all rooms, and averages again."
        ),
        "A better average gives better weights, so it repeats until the result stops moving.",
        Markup("<b>Weights never change the pay,</b> so they give nobody a reason to try."),
    ]
    result = "Weights help most if workers differ a lot. They cannot mend a crowd where none try."
    picture = joined(_pass(name, readings[:, 0], found) for name, found in passes.items())
    key = tag("small", "One room, five readings. The error is the distance from result to truth.")
    task = "Give her a noise of 1 °C, like the rest."
    return Screen(paragraphs, joined([picture, key]), task, result)


def _pass(name: str, readings: Floats, found: Discovery) -> Markup:
    """The first room, with the weights and the result of one pass."""
    span, looks = (_TRUTH - 4, _TRUTH + 8), [*[("keen", "you")] * 4, ("idle", "idler")]
    figures = [figure(*x, 0.7 + 4 * w) for x, w in zip(looks, found.weights, strict=True)]
    figures[-1] = tag("small", f"weight {percent(round(found.weights[-1], 2))}") + figures[-1]
    result = placed(span, found.estimates[0], "found", "▲ result")
    marks = placed(span, _TRUTH, "marker", "hidden truth"), standing(span, readings, figures, 1)
    note = f"error {degrees(abs(found.estimates[0] - _TRUTH))}"
    return titled(name, number_line(span, "", *marks, result), note=note)


def _faults(now: Situation) -> Screen:
    played = round_with(now)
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
    if not played.steps:
        return Screen(paragraphs, CALLED_OFF, task, needs)
    key = tag("small", "The errors are those of one round, averaged over its rooms.")
    return Screen(paragraphs, joined([_spoilt(now.design, played, now.value), key]), task, needs)


def _spoilt(design: Design, played: SimulatedRound, offset: float) -> Markup:
    """The round as it was, with `offset` added to one worker's readings or all, and with a pact."""
    s, readings, count = design.scenario, played.readings, len(played.readings)
    pay = design.contract.b - 2 * design.contract.a * peer_variance_of(design)
    lost = design.contract.a * offset**2  # Whenever one of a pair is faulty and the other is not.
    usual, pact = (f"average pay {number(x)}" for x in (pay, design.contract.b))
    hers = f"her pay {number(pay - lost)}, others' {number(pay - lost / (count - 1))}"
    first, guess = np.arange(count)[:, None] == 0, round(sum(s.truth_range) / 2)

    def error(reported: Floats) -> float:
        return float(np.abs(discover(reported, s.method).estimates - played.truths).mean())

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
