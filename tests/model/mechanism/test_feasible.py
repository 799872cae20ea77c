import math

import numpy as np
import pytest
from hypothesis import given
from pytest import approx
from scipy import stats

from tests.helpers import scenarios
from theseus_core import Scenario, design
from theseus_core.model.mechanism.feasible import delta_range, ratio_bound, ratio_chance
from theseus_core.model.mechanism.prior import Prior


@pytest.mark.parametrize(
    ("fields", "lower", "upper", "within"),
    [
        ({}, 0.168469, 0.304271, 5e-7),
        ({"workers": 120}, 0.1741, 0.3345, 5e-5),
        ({"workers": 150}, 0.1594, 0.2553, 5e-5),
        ({"prior_shape": (2, 5), "workers": 40, "alpha": 400}, 0.360684, 1.279855, 5e-7),
    ],
)
def test_reference_ranges(fields, lower, upper, within):
    found = delta_range(Scenario(**fields))
    assert (found.lower, found.upper) == approx((lower, upper), abs=within)


def test_reference_moments():
    assert Prior(0.1, 4).A(0.25) == approx(0.0325)
    assert Prior(0.1, 4).R(0.25) == approx(0.175)
    assert Prior(0.1, 4, 2, 5).A(0.6) == approx(0.189008, abs=5e-7)


@pytest.mark.parametrize("shape", [(0.5, 0.5), (2, 5), (8, 0.7)])
def test_the_prior_agrees_with_scipy(shape):
    prior, beta = Prior(0.2, 3, *shape), stats.beta(*shape, loc=0.2, scale=2.8)
    shares = np.array([1e-6, 0.01, 0.3, 0.9, 0.9999])
    assert prior.quantile(shares) == approx(beta.ppf(shares))
    assert prior.draw(shares) == approx(beta.ppf(shares), rel=2e-5)
    assert prior.R(2) == approx(beta.expect(lambda u: u, ub=2, conditional=True))
    assert prior.A(2) == approx(beta.expect(np.square, ub=2, conditional=True))


def test_automatic_thresholds():
    assert design(Scenario()).thresholds == approx((0.236370,) * 2, abs=5e-7)
    width = 0.304271 - 0.168469
    quarters = (0.168469 + width / 4, 0.304271 - width / 4)
    assert design(Scenario(information="incomplete")).thresholds == approx(quarters, abs=1e-6)


def test_table_1_is_empty_and_keeps_the_participation_guarantee():
    designed = design(Scenario(alpha=5, information="incomplete"))
    assert (designed.range.empty, designed.range.upper) == (True, None)
    assert designed.range.alpha_needed == approx(195.115, abs=5e-4)
    assert designed.thresholds[0] == designed.range.lower < designed.thresholds[1]
    assert delta_range(Scenario(alpha=195.11)).empty
    assert not delta_range(Scenario(alpha=195.12)).empty


def test_the_upper_end_stops_at_the_top_of_the_prior():
    assert delta_range(Scenario(alpha=1e6)).upper == 4
    assert delta_range(Scenario(alpha=1e6, rules="exact")).upper == 4


@pytest.mark.parametrize(("alpha", "upper"), [(5, 0.1675), (15, 0.2777), (300, 1.317)])
def test_exact_reference_values(alpha, upper):
    found = delta_range(Scenario(rules="exact", alpha=alpha))
    assert found.lower == approx(0.215402, abs=5e-7)
    assert found.upper == approx(upper, rel=0.005)
    assert 8.9 <= found.alpha_needed < 9  # on the safe side


@pytest.mark.parametrize(
    ("workers", "alpha", "beta", "crowds"),
    [
        (2000, 5000, 0.1, 20_000),
        (130, 300, 0.1, 200_000),
        (400, 900, 0.02, 50_000),
        (1200, 3000, 0.001, 20_000),
    ],
)
def test_the_exact_upper_end_errs_on_the_safe_side(workers, alpha, beta, crowds):
    upper = delta_range(Scenario(rules="exact", workers=workers, alpha=alpha, beta=beta)).upper
    rng, reached = np.random.default_rng(0), 0
    for _ in range(crowds // 1000):
        best = 0.1 + 3.9 * rng.random((1000, workers), dtype=np.float32)
        reached += np.sum((best * (best <= upper)).sum(axis=1) >= alpha * best.min(axis=1))
    assert beta / 2 - 0.001 < reached / crowds < beta


def test_table_1_misses_beta_narrowly():
    assert ratio_chance(Prior(0.1, 4), 130, 5, 0.168469) == approx(0.106, abs=0.003)


def test_the_true_chance_agrees_with_whole_crowds():
    best = 0.1 + 3.9 * np.random.default_rng(0).beta(2, 5, (100_000, 40))
    for delta in (0.7, 0.9, 1.1):
        ratio = (best * (best <= delta)).sum(axis=1) / best.min(axis=1)
        assert ratio_chance(Prior(0.1, 4, 2, 5), 40, 40, delta) == approx(
            np.mean(ratio >= 40), abs=0.01
        )


@given(scenarios())
def test_the_ends_solve_the_theorems_and_the_bound_is_sound(scenario):
    s, prior = scenario.replace(rules="printed"), Prior.of(scenario)
    found = delta_range(s)
    share = stats.beta.cdf(found.lower, *s.prior_shape, prior.low, prior.high - prior.low)
    assert 1 - (1 - share) ** s.workers == approx(s.theta, abs=1e-6)
    if found.upper is not None and found.upper < prior.high:
        factor = math.sqrt(-2 / (s.workers * math.log(s.beta)))
        rest = prior.R(found.upper) * s.workers - prior.low * s.alpha
        assert found.upper + factor * rest == approx(0, abs=1e-7)  # Equation (21)
    deltas = np.geomspace(prior.low, prior.high, 9)
    bound, true = (f(prior, s.workers, s.alpha, deltas) for f in (ratio_bound, ratio_chance))
    assert (true <= bound + 0.01).all()
