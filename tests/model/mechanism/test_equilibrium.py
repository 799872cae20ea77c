import numpy as np
import pytest
from hypothesis import given
from pytest import approx

from tests.helpers import BAND, QUARTER, scenarios
from theseus_core import Scenario, design
from theseus_core.model.mechanism.payments import payment, reference_workers
from theseus_core.model.mechanism.utility import best_response, expected_utility


def test_complete_reference_values():
    designed = design(QUARTER)
    assert (designed.contract.a, designed.contract.b) == approx((0.375, 1.266875))
    assert (designed.budget.required, designed.budget.expected_spend) == approx(
        (163.719, 6.173), abs=5e-4
    )
    crowd = designed.equilibrium
    assert (crowd.expected_volunteers, crowd.peer_variance, crowd.noisiest) == approx(
        (5, 0.0325, 0.25)
    )
    assert crowd.called_off == approx(0.037849, abs=5e-7)
    assert [(c.equation, c.met) for c in designed.conditions] == [
        (16, True),
        (17, True),
        (18, True),
    ]


@pytest.mark.parametrize(
    ("rules", "a", "b", "needed", "variance", "volunteers", "noisiest"),
    [
        ("printed", 10.4, 2.356667, 279.327, 0.036901, 5.531, 0.3106),
        ("exact", 17.33333, 2.934444, 336.411, 0.033681, 5.120, 0.2820),
    ],
)
def test_incomplete_reference_values(rules, a, b, needed, variance, volunteers, noisiest):
    designed = design(BAND.replace(rules=rules))
    assert (designed.contract.a, designed.contract.b, designed.budget.required) == approx(
        (a, b, needed), rel=2e-6
    )
    assert designed.equilibrium.peer_variance == approx(variance, abs=5e-7)
    assert designed.equilibrium.expected_volunteers == approx(volunteers, abs=5e-4)
    # The cheapest worker breaks even at the larger root of aδ² − 0.1δ − (b − 1 − av).
    root = max(np.roots([a, -0.1, -(b - 1 - a * variance)]))
    assert designed.equilibrium.noisiest == approx(root, abs=2e-6)
    assert designed.equilibrium.noisiest == approx(noisiest, abs=1.5e-4)
    assert all(c.met for c in designed.conditions)


def test_a_third_of_rounds_is_called_off_at_the_lower_end():
    assert design(Scenario(alpha=5)).equilibrium.called_off == approx(0.100 + 0.232, abs=5e-4)


def test_a_weak_penalty_unravels_and_flat_pay_brings_everyone():
    def crowd(scale):
        return design(Scenario(penalty_scale=scale)).equilibrium

    assert [crowd(x).expected_volunteers for x in (0.1, 0.54)] == [0, 0]
    assert crowd(0.56).expected_volunteers > 0
    assert (crowd(0).expected_volunteers, crowd(0).peer_variance) == approx((130, 175 / 3))


def test_the_budget_check_is_sharp():
    assert [design(QUARTER.replace(budget=x)).budget.ok for x in (163.71, 163.72)] == [False, True]


@given(scenarios())
def test_a_sampled_crowd_reproduces_the_equilibrium(s):
    """Draw workers, let each answer the peer variance by the paper's formulas, and count."""
    designed, rng, n = design(s), np.random.default_rng(0), 200_000
    variance = designed.equilibrium.peer_variance
    if variance is None:
        return
    low, high = s.best_noise
    best = low + (high - low) * rng.beta(*s.prior_shape, n)
    worst, c1, c2 = (rng.uniform(*span, n) for span in (s.worst_noise, s.cost_slope, s.cost_base))
    a, b = designed.contract.a, designed.contract.b
    if s.information == "complete":
        c1, c2 = np.mean(s.cost_slope), np.mean(s.cost_base)
    noise = worst if a < 1e-200 else np.clip(c1 / (2 * a), best, worst)
    gain = b - a * (noise**2 + variance) + c1 * noise - c2
    joins, share = gain >= -1e-13, designed.equilibrium.expected_volunteers / s.workers
    margin = max(0.003 * share, 5 * np.sqrt((share + 1 / n) / n))
    assert (gain > 1e-13).mean() - margin <= share <= joins.mean() + margin
    if joins.sum() > 100:
        squares = noise[joins] ** 2
        assert squares.mean() == approx(
            variance, rel=0.003, abs=5 * squares.std() / joins.sum() ** 0.5
        )
        assert noise[joins].max() <= designed.equilibrium.noisiest * (1 + 1e-6)


@given(scenarios())
def test_the_exact_rules_keep_theorem_6(scenario):
    s = scenario.replace(information="incomplete", rules="exact", penalty_scale=1)
    designed = design(s)
    if designed.conditions[1].met and designed.equilibrium.noisiest:
        low, high = designed.thresholds
        assert low * (1 - 1e-6) <= designed.equilibrium.noisiest <= high * (1 + 1e-6)


@pytest.mark.parametrize("a", [0, 0.002, 0.1, 5])
def test_the_best_response_beats_every_other_noise(a):
    grid = np.linspace(0.2, 6, 5801)
    utility = 1.3 - a * (grid**2 + 0.03) - (1.25 - 0.075 * grid)
    assert best_response(a, 0.075, 0.2, 6) == approx(grid[np.argmax(utility)], abs=1e-3)
    assert expected_utility(a, 1.3, 0.075, 1.25, grid, 0.03) == approx(utility)


def test_a_reference_worker_is_any_other_volunteer():
    peers = reference_workers(np.full(3000, 1), 4, (np.arange(3000) + 0.5) / 3000)
    assert np.bincount(peers).tolist() == [1000, 0, 1000, 1000]


def test_a_payment_is_not_clipped():
    assert payment(2, 1, np.array([0.0, 0.0]), np.array([1.0, 3.0])) == 1 - 2 * 5
