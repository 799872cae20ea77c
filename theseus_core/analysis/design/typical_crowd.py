"""A crowd to draw: workers at evenly spaced quantiles of ability, and what each of them does."""

import math

import numpy as np

from theseus_core.analysis.charts.chart import People
from theseus_core.model.mechanism.design import Design
from theseus_core.model.mechanism.prior import Prior
from theseus_core.model.simulation.batch import between
from theseus_core.model.simulation.single_round import Choices, Crowd, choose

_IRRATIONAL = np.sqrt([[2], [3], [7]])
"""The fractional parts of their multiples spread worst noises and costs evenly over the crowd."""

_BEYOND = 4
"""So many times `most` figures are made, since an axis that holds still may show more of them."""


def typical_people(design: Design, most: int = 40, up_to: float = math.inf) -> People:
    """At most `most` figures have a best noise below `up_to`, so one may stand for several."""
    s, prior = design.scenario, Prior.of(design.scenario)
    each = max(math.ceil(s.workers * float(prior.F(up_to)) / most), 1)
    ranks = np.arange(min(s.workers // each, _BEYOND * most)) + 0.5
    spans = s.worst_noise, s.cost_slope, s.cost_base
    worst, c1, c2 = map(between, spans, ranks * _IRRATIONAL % 1)
    best = prior.draw(ranks * each / s.workers)
    choices = choose(design, Crowd(best, worst, c1, c2, np.zeros_like(best)))
    return People(best.tolist(), moods_of(choices), each)


def moods_of(choices: Choices) -> list[str]:
    """How each worker looks: "plain" if she stays out, or else "keen", "slack" or "idle"."""
    noise, crowd = choices.noise, choices.crowd
    tries = [~choices.joined, noise <= crowd.best * (1 + 1e-9), noise >= crowd.worst]
    return np.select(tries, ["plain", "keen", "idle"], "slack").tolist()
