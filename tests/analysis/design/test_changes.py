import re

import numpy as np
import pytest
from hypothesis import given, settings
from pytest import approx

from tests.helpers import QUARTER, sampled_crowd, scenarios
from theseus_core import Scenario, design
from theseus_core.analysis.design.behaviour import NOT_IN_THE_OFFER, explain_change
from theseus_core.analysis.sensitivity.factors import factors_of, with_factors
from theseus_core.model.scenario.presets import STORY

UNKNOWN_COSTS = Scenario(information="incomplete")


def line_for(start, **changes):
    return explain_change(design(start), design(start.replace(**changes)))


@pytest.mark.parametrize(
    ("start", "changes", "words"),
    [
        (QUARTER, {"workers": 260}, "more join (5 → 10), because the crowd holds more able"),
        (Scenario(penalty_scale=0), {"workers": 260}, "more join (130 → 260)."),
        (STORY, {"workers": 120}, "because a larger crowd makes the automatic Δ stricter"),
        (Scenario(), {"alpha": 600}, "because a higher cap on noise makes the automatic Δ looser"),
        (
            Scenario(),
            {"delta_t": 0.4},
            "0.2364 → 0.4: more join (4.5 → 10), because the bonus",
        ),
        (QUARTER, {"alpha": 5}, "the range of Δ moves, but as many join"),
        (QUARTER, {"cost_base": (2, 2.5)}, "the bonus goes 1.27 → 2.27 coins"),
        (QUARTER, {"penalty_scale": 0}, "now nobody tries"),
        (STORY, {"budget": 900}, "the budget is only checked"),
        (STORY, {"cost_slope": (0.9, 2.1)}, "the penalty rate goes 1 → 1.5; as many join"),
        (STORY.replace(alpha=400), {"alpha": 900}, "as many join, for the same typical offer"),
    ],
)
def test_a_move_is_explained(start, changes, words):
    assert words in line_for(start, **changes)


@pytest.mark.parametrize("start", [STORY, STORY.replace(information="incomplete")])
def test_every_slider_of_the_story_has_a_short_line(start):
    designed = design(start)
    for factor in factors_of(designed).values():
        for value in factor.grid(designed, 4):
            moved = with_factors(start, (factor, value)) or start
            line = explain_change(designed, design(moved))
            assert len(line.replace("→", "").split()) <= 23, line
            assert bool(line) == (moved != start)


@pytest.mark.parametrize("name", NOT_IN_THE_OFFER)
def test_what_is_said_to_leave_the_offer_alone_does(name):
    other = {"budget": 1, "truth_range": (-5, 0), "method": "mean"}.get(name, 3)
    before, after = design(UNKNOWN_COSTS), design(UNKNOWN_COSTS.replace(**{name: other}))
    assert (before.contract, before.equilibrium) == (after.contract, after.equilibrium)


@settings(max_examples=120)
@given(scenarios())
def test_the_explanation_is_what_sampled_crowds_do(scenario):
    before = design(scenario)
    factors = list(factors_of(before).values())
    factor = factors[(scenario.tasks + scenario.workers + scenario.seed) % len(factors)]
    moved = with_factors(
        scenario, (factor, factor.grid(before, 5)[scenario.workers % 2 - 2 :][0].item())
    )
    after = design(moved or scenario)
    line = explain_change(before, after)
    assert bool(line) == (after.scenario != scenario)
    was, now = (
        sampled_crowd(designed).joins.mean() * designed.scenario.workers
        for designed in (before, after)
    )
    doubt = 0.015 * max(scenario.workers, after.scenario.workers)
    if re.search("as many join|never change|only the luck", line):
        assert now == approx(was, abs=doubt)
    if said := re.search(r"(more|fewer) join \(", line):
        assert (now - was) * (1 if said[1] == "more" else -1) > -doubt
    if said := re.search("automatic Δ (looser|stricter)", line):
        assert (sum(after.thresholds) > sum(before.thresholds)) == (said[1] == "looser")
        if after.scenario.information == "complete":
            held = design(after.scenario.replace(delta_t=before.thresholds[0]))
            left = sampled_crowd(held).joins.mean() * after.scenario.workers - was
            assert left * np.sign(now - was) <= abs(now - was) / 2 + doubt
    if said := re.search("the bonus (rises|falls) with", line):
        assert (after.contract.b > before.contract.b) == (said[1] == "rises")
    if "able workers." in line:
        assert all((c.noise == c.best)[c.joins].all() for c in map(sampled_crowd, (before, after)))
    if "nobody joins" in line:
        assert now <= doubt
