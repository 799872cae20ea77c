"""Each warning has its cause and each fix works, by a computation apart from the package's."""

from itertools import product

import numpy as np
import pytest
from hypothesis import example, given, settings
from scipy import stats

from tests.helpers import BAND, plain_contract, plain_moment, sampled_crowd, scenarios
from theseus_core import Scenario, design, simulate
from theseus_core.analysis.design.diagnosis import caveat, fix, fix_text, problems, verdict
from theseus_core.model.scenario.presets import STORY


def found(scenario):
    return problems(design(scenario))


@pytest.mark.parametrize(
    ("scenario", "kind", "changes", "words"),
    [
        (Scenario(alpha=5), "empty", {"alpha": 310}, "opens at α ≈ 195"),
        (STORY.replace(alpha=20), "empty", {"alpha": 79}, "opens at α ≈ 57"),
        (Scenario.preset("setting-3"), "empty", {"alpha": 410}, "opens at α ≈ 185"),
        (Scenario(alpha=5, budget=9), "empty", {"alpha": 310, "budget": 164}, "is empty"),
        (Scenario(alpha=196), "called_off", {"alpha": 310}, "32.8% of rounds lack two volunteers"),
        (Scenario(delta_t=0.25, budget=100), "budget", {"budget": 164}, "could take 164"),
        (Scenario(penalty_scale=0.3), "nobody", {"penalty_scale": 1}, "the bonus is too small"),
        (Scenario(delta_t=0.1), "nobody", {"delta_t": None}, "the bonus is too small"),
        (Scenario(delta_t=0.12), "below", {"delta_t": None}, "in only 48.7% of rounds"),
        (Scenario(delta_t=1), "above", {"delta_t": None}, "too loose"),
        (Scenario(penalty_scale=0.7), "penalty", {"penalty_scale": 1}, "able workers may slack"),
        (Scenario(penalty_scale=0), "penalty", {"penalty_scale": 1}, "nobody tries"),
        (BAND.replace(delta_h=0.15), "crossed", {"delta_l": None, "delta_h": None}, "is not below"),
    ],
)
def test_a_problem_is_explained_with_a_small_fix(scenario, kind, changes, words):
    assert words in found(scenario)[kind]
    assert fix(scenario) == changes


def test_a_fix_reads_as_a_button():
    assert (
        fix_text({"alpha": 196, "delta_t": None, "budget": 163})
        == "Set α = 196, Δ = auto and B = 163"
    )


def test_a_cost_that_is_negative_only_where_nobody_goes_is_no_problem():
    assert not found(Scenario(cost_slope=(0.05, 0.105)))
    assert "negative_costs" in found(Scenario(cost_base=(0, 1), delta_t=0.11))


def test_workers_past_the_cut_are_mentioned_beside_a_sound_design():
    assert not found(BAND)
    assert "as noisy as 0.311\xa0°C join, though Δₕ should stop at 0.3\xa0°C" in caveat(
        design(BAND)
    )
    assert not caveat(design(BAND.replace(rules="exact"))) + caveat(design(Scenario()))


@pytest.mark.parametrize(
    ("scenario", "words"),
    [
        (Scenario(best_noise=[2, 4], cost_slope=[2, 3]), "costs are negative, down to −8.05 coins"),
        (Scenario(cost_base=(0, 1), delta_t=0.11), "may count some pay as negative"),
        (STORY.replace(cost_base=(1, 6.5)), "costs are negative"),
        (Scenario(theta=0.05, alpha=150), "of rounds lack two volunteers"),
        (Scenario(alpha=5), "range of Δ is empty"),
        (Scenario(budget=0), "budget is short"),
    ],
)
def test_a_flaw_is_named_wherever_a_design_is_printed(scenario, words):
    flawed = design(scenario.replace(trials=5))
    assert flawed.sound is False
    for text in (
        " ".join(verdict(flawed)),
        str(flawed),
        flawed._repr_html_(),
        str(simulate(flawed)),
    ):
        assert "A flawed design." in text
        assert words in text
        assert "needs −" not in text


def test_a_sound_design_says_so():
    assert design(STORY).sound is True
    assert "A sound design." in str(design(STORY))
    assert "flawed" not in str(simulate(STORY.replace(trials=5)))


@settings(max_examples=100)
@given(scenarios())
def test_a_fix_leaves_volunteers_to_spare_who_try_at_a_cost_and_are_paid(scenario):
    changes = fix(scenario)
    mended = design(scenario.replace(**changes))
    assert mended.sound
    assert bool(changes) != design(scenario).sound
    s, crowd = mended.scenario, sampled_crowd(mended)
    most = 0.1 if changes.keys() <= {"budget", "cost_base"} else 0.06
    assert mended.equilibrium.called_off <= most
    assert stats.binom.cdf(1, s.workers, min(crowd.joins.mean() * 1.1 + 1e-3, 1)) <= most
    assert (crowd.noise == crowd.best)[crowd.joins].all()
    assert caveat(mended) or (crowd.best[crowd.joins] <= mended.thresholds[1] * (1 + 1e-6)).all()
    assert (s.cost_slope[1] * crowd.noise[crowd.joins] <= s.cost_base[0]).all()
    assert 0 <= mended.budget.expected_spend <= s.budget * (1 + 1e-9)


@settings(max_examples=100)
@given(scenarios(limits=True))
def test_at_the_limits_a_fix_is_sound_or_is_not_offered(scenario):
    changes = fix(scenario)
    assert not changes or design(scenario.replace(**changes)).sound


def least_margin(s, low, high):
    """The least b − 2aδ̲² over the costs, as a share of what b is made of."""
    contracts = (plain_contract(s, low, high, *c) for c in product(s.cost_slope, s.cost_base))
    return min(
        (b - 2 * a * s.best_noise[0] ** 2) / (abs(b) + a * high**2 + 1e-9) for a, b in contracts
    )


@pytest.mark.slow
@settings(max_examples=150)
@given(scenarios())
@example(
    Scenario(
        workers=400,
        cost_slope=(0.01, 0.01),
        cost_base=(0, 0),
        theta=0.05,
        delta_t=0.02,
        best_noise=(0.02, 0.0202),
    )
)
def test_a_fix_leads_to_a_scenario_that_meets_all_the_papers_conditions(scenario):
    assert bool(fix(scenario)) == bool(found(scenario))
    s = scenario.replace(**fix(scenario))
    assert not found(s)
    (low, high), (bottom, top), slack = design(s).thresholds, s.best_noise, 1e-6
    share = stats.beta.cdf(low, *s.prior_shape, bottom, top - bottom)
    assert stats.binom.sf(s.rules == "exact", s.workers, share) >= s.theta - slack
    if s.rules == "printed":  # Equation (21)
        spread = high * np.sqrt(-s.workers * np.log(s.beta) / 2)
        assert s.workers * plain_moment(s, high, 1) + spread <= s.alpha * bottom * (1 + slack)
    a, b = plain_contract(s, low, high, np.mean(s.cost_slope), np.mean(s.cost_base))
    assert s.penalty_scale >= 1
    assert s.workers * (b - 2 * a * bottom**2) <= s.budget * (1 + slack)
    assert least_margin(s, low, high) >= -slack
    if s.information == "incomplete":  # Condition (23)
        peers = plain_moment(s, high if s.rules == "printed" else low, 2)
        assert low < high
        assert b <= a * (high**2 + peers) - s.cost_slope[1] * high + s.cost_base[0] + slack * b


@settings(max_examples=200)
@given(scenarios())
def test_a_warning_has_its_cause(scenario):
    s, designed = scenario, design(scenario)
    warnings, margin = problems(designed), least_margin(scenario, *designed.thresholds)
    assert margin > -1e-6 or "negative_costs" in problems(designed)
    assert "negative_costs" in warnings or margin > -1e-6
    crowd, text = sampled_crowd(designed), " ".join(warnings.values())
    if "Nobody volunteers" in text:
        assert crowd.joins.mean() < 1e-3
    if "nobody tries" in text:
        assert (crowd.noise == crowd.worst)[crowd.joins].all()
    if "slack" in text:
        assert (
            s.cost_slope[1] / 2
            > plain_contract(s, *designed.thresholds, s.cost_slope[1], 0)[0] * s.best_noise[0]
        )


def test_rounding_never_makes_a_printed_design_contradict_itself():
    assert "It opens at α ≈ 195.1." in str(design(Scenario(alpha=195)))
    short = str(design(Scenario(budget=163)))
    assert "The budget is short" in short
    assert "needs 163 of 163" not in short
