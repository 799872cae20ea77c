import re

import numpy as np
import pytest
from hypothesis import given, settings
from pytest import approx

from tests.helpers import QUARTER, sampled_crowd, scenarios
from theseus_core import Scenario, design
from theseus_core.analysis.design.changes import explain_change
from theseus_core.analysis.sensitivity.factors import factors_of, with_factors
from theseus_core.model.scenario.presets import STORY

UNKNOWN_COSTS = Scenario(information="incomplete")


def line_for(start, **changes):
    return explain_change(design(start), design(start.replace(**changes)))


@pytest.mark.parametrize(
    ("start", "changes", "words"),
    [
        (QUARTER, {"workers": 260}, "more join (5 → 10), because the crowd holds more able"),
        (Scenario(penalty_scale=0), {"workers": 260}, "because everybody joins, able or not"),
        (Scenario(), {"alpha": 600}, "because a higher cap on noise makes the automatic Δ looser"),
        (
            Scenario(),
            {"delta_t": 0.4},
            "0.2364 → 0.4: more join (4.5 → 10), because the bonus",
        ),
        (QUARTER, {"alpha": 5}, "the range of Δ is now empty; the same workers join"),
        (QUARTER, {"cost_base": (2, 2.5)}, "the bonus goes 1.27 → 2.27 coins"),
        (QUARTER, {"penalty_scale": 0}, "now nobody tries"),
        (STORY, {"budget": 900}, "nothing changes, because Δ and workers' costs set the pay"),
        (STORY, {"budget": 300}, "no longer covers the worst case, 375 coins"),
        (STORY, {"cost_slope": (0.9, 2.1)}, "goes 1 → 1.5, because dearer effort"),
        (STORY.replace(alpha=400), {"alpha": 900}, "already has room for every worker"),
        (
            STORY.replace(information="incomplete", best_noise=(0.05, 5), cost_base=(0, 3)),
            {"beta": 0.03},
            "because the range closes and the automatic Δ gets looser",
        ),
        (UNKNOWN_COSTS, {"cost_base": (1, 2)}, "workers whose costs differ more"),
    ],
)
def test_a_move_is_explained(start, changes, words):
    assert words in line_for(start, **changes)


def test_dearer_effort_is_not_blamed_where_sorting_the_workers_sets_the_penalty():
    assert "effort takes" not in line_for(UNKNOWN_COSTS, cost_slope=(0.05, 0.2))


@pytest.mark.parametrize("start", [STORY, STORY.replace(information="incomplete")])
def test_every_slider_of_the_story_has_a_short_line(start):
    plan = design(start)
    for factor in factors_of(plan).values():
        for value in factor.grid(plan, 4):
            moved = with_factors(start, (factor, value)) or start
            line = explain_change(plan, design(moved))
            assert len(line.replace("→", "").split()) <= 23, line
            assert "offer and the volunteers stay" not in line


def test_the_luck_in_pay_is_that_of_two_sampled_volunteers():
    """In the story a = 1, and volunteers' noises are uniform on [0.5, 2.028]."""
    noise, rng = np.sqrt(np.mean(np.linspace(0.5, 2.028) ** 2)), np.random.default_rng(0)
    gaps = (np.diff(rng.normal(0, noise, (2, 20_000, tasks)), axis=0) for tasks in (10, 40))
    said = re.search(r"steadier.* ([\d.]+) → ([\d.]+) coins", line_for(STORY, tasks=40))
    assert [float(x) for x in said.groups()] == approx(
        [np.mean(gap**2, axis=-1).std() for gap in gaps], rel=0.04
    )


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
        sampled_crowd(plan).joins.mean() * plan.scenario.workers for plan in (before, after)
    )
    doubt = 0.015 * max(scenario.workers, after.scenario.workers)
    if re.search(
        "as many join|same workers|stay the same|only the|is the same|nothing changes|pay is|pay stays",
        line,
    ):
        assert now == approx(was, abs=doubt)
    if said := re.search(r"(more|fewer) join \(", line):
        assert (now - was) * (1 if said[1] == "more" else -1) > -doubt
    if said := re.search("automatic Δ (?:gets )?(looser|stricter)", line):
        assert (sum(after.thresholds) > sum(before.thresholds)) == (said[1] == "looser")
        if after.scenario.information == "complete":
            held = design(after.scenario.replace(delta_t=before.thresholds[0]))
            left = sampled_crowd(held).joins.mean() * after.scenario.workers - was
            assert left * np.sign(now - was) <= abs(now - was) / 2 + doubt
    if "able workers." in line:
        assert all((c.noise == c.best)[c.joins].all() for c in map(sampled_crowd, (before, after)))
    if "nobody joins" in line:
        assert now <= doubt
