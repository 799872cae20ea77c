from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from pytest import approx
from scipy.stats import binomtest

from tests.helpers import BAND, QUARTER, scenarios
from theseus_core import Scenario, check_theorems, design
from theseus_core.analysis.paper import evidence
from theseus_core.analysis.paper.evidence import Evidence, share_of
from theseus_core.analysis.paper.paper_figures import drawn_offer, refine_figures
from theseus_core.analysis.paper.theorems import checks_of
from theseus_core.display.refinement import last
from theseus_core.model.mechanism.contract import terms
from theseus_core.model.mechanism.design import design_within
from theseus_core.model.simulation.accumulator import advance_all

CROWDS = [
    ("I", 120, 30),
    ("I", 130, 30),
    ("I", 140, 30),
    ("I", 150, 30),
    ("II", 130, 10),
    ("II", 130, 40),
]
TABLE = {
    "theseus": [0.0665, 0.0644, 0.0633, 0.0623, 0.0665, 0.0641],
    "random_std": [0.334, 0.321, 0.310, 0.300, 0.322, 0.322],
    "max_std": [0.540, 0.520, 0.501, 0.485, 0.523, 0.521],
}


@pytest.mark.slow
def test_figures_2_and_3_match_the_reference_table():
    points = last(refine_figures(10_000, 0)).points
    means = {(p.setting, p.workers, p.tasks, p.policy): p.mean for p in points}
    assert len(means) == 4 * 7 * 3
    for policy, expected in TABLE.items():
        assert [means[*crowd, policy] for crowd in CROWDS] == approx(expected, rel=0.015)
    falling = [means["III", workers, 30, "theseus"] for workers in range(120, 151, 5)]
    assert falling == sorted(falling, reverse=True)


def test_each_drawn_pair_of_thresholds_gets_its_own_equilibrium():
    scenario = Scenario(information="incomplete")
    offer = drawn_offer(scenario, np.random.default_rng(0).random((2, 30)))
    for low, high, variance in zip(offer.low, offer.high, offer.peer_variance, strict=True):
        assert 0.168469 < low < high < 0.304271
        crowd = design(scenario.replace(delta_l=low, delta_h=high)).equilibrium
        assert variance == approx(crowd.peer_variance, rel=1e-3)
        assert crowd.noisiest < offer.noisiest


def test_theorem_6_fails_as_printed_and_holds_under_the_exact_rules():
    printed, exact = (check_theorems(BAND.replace(rules=rules)) for rules in ("printed", "exact"))
    assert len(printed) == 13
    assert [name for name, check in printed.items() if check.verdict != "holds"] == ["Theorem 6"]
    assert printed["Theorem 6"].verdict == "fails"
    assert printed["Theorem 6"].estimate.value == approx(10.4 * (0.043333 - 0.036901), abs=1e-5)
    assert exact["Theorem 6"].verdict == "holds"


@pytest.mark.parametrize(
    ("fields", "gain"),
    [
        ({"tasks": 1}, 0.069),
        ({"tasks": 90, "seed": 3}, 0.069),
        ({"delta_l": 0.25, "delta_h": 0.27, "budget": 10_000}, 0.072),
    ],
)
def test_theorem_6_fails_whatever_the_tasks_and_the_seed(fields, gain):
    checks = check_theorems(Scenario(trials=1000, **fields))
    assert (checks["Theorem 6"].verdict, checks["Theorem 6"].decided) == ("fails", True)
    assert checks["Theorem 6"].estimate.value == approx(gain, abs=5e-4)
    assert all(checks[f"Theorem {n}"].verdict == "holds" for n in (1, 2, 3, 7, 8))


def test_what_the_rounds_cannot_decide_says_so_and_keeps_its_conditions():
    few = check_theorems(Scenario(delta_t=0.1001, trials=1000))["Theorem 3"]
    edge = check_theorems(Scenario(alpha=5, trials=1000))[
        "Theorem 4"
    ]  # its true chance is θ itself
    for check in (few, edge):
        assert (check.verdict, check.decided, check.unmet) == ("holds", False, ())
    assert few.measured == "too few rounds took place"


def test_lemma_1_is_tested_where_its_bound_is_below_1_and_can_fail(monkeypatch):
    s = QUARTER.replace(trials=1000)
    lemma = check_theorems(s)["Lemma 1"]
    assert (lemma.verdict, lemma.decided) == ("holds", True)
    assert lemma.promise.startswith("an error of 0.7")  # √(2/π) × 5.2 volunteers × 0.175, over 0.99
    monkeypatch.setattr(
        "theseus_core.model.simulation.batch.estimation_errors", lambda unit, *_: 4 + unit
    )
    assert check_theorems(s)["Lemma 1"].verdict == "fails"


def test_a_weak_penalty_loses_full_effort():
    check = check_theorems(Scenario(penalty_scale=0.7))["Theorem 1"]
    assert (check.verdict, check.kept, check.unmet) == (
        "conditions not met",
        False,
        ("Condition 16",),
    )
    assert "slacks" in check.measured


def test_delta_far_above_the_range_loses_theorem_5():
    far, near = (check_theorems(Scenario(delta_t=x, trials=2000)) for x in (2, 0.5))
    assert (far["Theorem 5"].kept, far["Corollary 1"].kept) == (False, False)
    assert (near["Theorem 5"].verdict, near["Theorem 5"].kept) == ("conditions not met", True)


@pytest.mark.parametrize(
    ("name", "scenario"),
    [
        ("Theorem 2", QUARTER.replace(budget=5)),
        ("Theorem 4", Scenario(delta_t=0.12)),
        ("Theorem 7", BAND.replace(budget=5)),
    ],
)
def test_other_claims_can_be_lost(name, scenario):
    assert check_theorems(scenario)[name].kept is False


def test_a_wrong_equilibrium_is_caught_by_the_payments():
    designed = design(QUARTER)
    hopeful = replace(
        designed, equilibrium=replace(designed.equilibrium, peer_variance=0.01, noisiest=0.3)
    )
    evidence = Evidence(hopeful)
    last(advance_all([evidence.accumulator]))
    assert {check.name: check.verdict for check in checks_of(evidence)}["Theorem 3"] == "fails"


@pytest.mark.parametrize(("error", "move"), [(1e-6, "joins"), (-1e-6, "stays out")])
def test_a_bonus_that_is_off_by_a_millionth_fails_theorem_1(monkeypatch, error, move):
    monkeypatch.setattr(evidence, "terms", lambda *given: np.add(terms(*given), (0, error)))
    check = check_theorems(QUARTER.replace(trials=1))["Theorem 1"]
    assert (check.verdict, check.estimate.value) == ("fails", approx(1e-6))
    assert move in check.measured


def test_theorem_1_holds_where_almost_nobody_joins():
    rare = Scenario(prior_shape=[8, 1], delta_t=0.2, trials=100)
    assert check_theorems(rare)["Theorem 1"].verdict == "holds"


@settings(max_examples=300)
@given(scenarios() | scenarios(limits=True))
def test_nobody_gains_by_deviating_where_the_theorems_are_proved(scenario):
    """Those are Theorem 1, and Theorem 6 under the exact rules, with their conditions met."""
    strong = scenario.replace(penalty_scale=max(scenario.penalty_scale, 1), rules="printed")
    known = design(strong.replace(information="complete"))
    assert evidence.best_deviation(known)[0] == 0
    unknown = design_within(strong.replace(information="incomplete", rules="exact"), known.range)
    low, high = unknown.thresholds
    if low <= high and all(condition.met for condition in unknown.conditions[:-1]):
        assert evidence.best_deviation(unknown)[0] <= 0


@pytest.mark.parametrize("seed", range(5))
def test_intervals_cover_the_reference_values(seed):
    checks = check_theorems(QUARTER.replace(seed=seed, trials=4000))
    for name, value in (("Theorem 2", 6.173), ("Theorem 4", 1 - (1 - 5 / 130) ** 130)):
        assert checks[name].estimate.low < value < checks[name].estimate.high
    assert checks["Theorem 1"].verdict == checks["Theorem 3"].verdict == "holds"


def test_wilsons_interval():
    found, expected = share_of(np.arange(50) < 7), binomtest(7, 50).proportion_ci(0.999, "wilson")
    assert (found.low, found.high) == approx(tuple(expected), rel=1e-4)


def test_a_measurement_that_does_not_vary_is_printed_once_and_short():
    """With flat pay all 130 workers join and get the same bonus in every round."""
    checks = check_theorems(Scenario(penalty_scale=0, trials=1000))
    assert checks["Theorem 7"].measured == "a round costs 193.7 coins"


def test_theorem_6_claims_nothing_of_crossed_thresholds():
    """In a crowd of mostly noisy workers, crossed thresholds can meet Conditions 22 to 24."""
    crossed = Scenario(
        rules="exact", prior_shape=(8, 0.5), cost_base=(0, 0), delta_l=4, delta_h=3.4, trials=50
    )
    assert all(c.met for c in design(crossed.replace(information="incomplete")).conditions[:-1])
    assert check_theorems(crossed)["Theorem 6"].unmet == ("Δₗ ≤ Δₕ",)
