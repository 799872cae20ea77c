"""What stands in for SciPy is held to SciPy, over the limits of the fields."""

import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given, settings
from pytest import approx
from scipy import interpolate, optimize, special, stats

from tests.helpers import scenarios
from theseus_core import design
from theseus_core.model.common import numerics, without_scipy
from theseus_core.model.mechanism import equilibrium, feasible, prior
from theseus_core.model.mechanism.feasible import safe_rank
from theseus_core.model.scenario.fields import FIELDS
from theseus_core.model.simulation.control_variates import expected_scale


def spread(rng, low, high, size):
    """Both limits, and numbers between them at every order of magnitude."""
    return rng.permutation([low, high, *np.geomspace(low, high, 10_000)[rng.choice(10_000, size - 2)]])  # fmt: skip


def shapes(use, rng, size=60):
    """The (a, b) of each use of the Beta distribution, and the relative error allowed."""
    low, high = FIELDS["prior_shape"].limits
    if use == "prior":  # Its moments add up to 2 to p.
        return spread(rng, low, high + 2, size), spread(rng, low, high, size), 1e-11
    if use == "whole prior":
        return rng.integers(1, 4, size), rng.integers(1, 4, size), 1e-11
    if use == "turnout":
        workers = spread(rng, 1, FIELDS["workers"].limits[1], size).round()
        return rng.integers(1, 3, size), workers.astype(np.int32), 1e-9
    return np.full(size, 0.5), spread(rng, 1, FIELDS["trials"].limits[1], size).round() / 2, 1e-7


@pytest.mark.parametrize("use", ["prior", "whole prior", "turnout", "Student's t"])
@pytest.mark.parametrize("name", ["betainc", "betaincinv"])
def test_the_beta_distribution_agrees_for_numbers_and_arrays(name, use):
    rng = np.random.default_rng(0)
    a, b, error = shapes(use, rng)
    tail = spread(rng, 1e-9, 0.5, 20)
    x = np.array([0, 1, *tail, *(1 - tail), *rng.random(20)])
    x = np.tile(x, (len(a), 1))
    if name == "betainc":  # The continued fraction is slowest here.
        x[:, -1] = (a + 1) / (a + b + 2) * (1 + 1e-9)
        x[:, -2] = (a + 1) / (a + b + 2) * (1 - 1e-9)
    ours = getattr(without_scipy, name)
    expected = approx(getattr(special, name)(a[:, None], b[:, None], x), rel=error, abs=1e-300)
    rows = list(zip(a.tolist(), b.tolist(), x, strict=True))
    assert ours(a[:, None], b[:, None], x) == expected
    assert np.array([ours(p, q, row) for p, q, row in rows]) == expected
    assert np.array([[ours(p, q, each) for each in row] for p, q, row in rows]) == expected


@pytest.mark.parametrize("chance", [0.001, 0.025, 0.1, 0.9, 0.999])
def test_the_gamma_quantile_agrees_for_any_number_of_readings(chance):
    half = spread(np.random.default_rng(0), 1, 1e6, 60).round().reshape(3, -1) / 2
    assert without_scipy.gammaincinv(half, chance) == approx(special.gammaincinv(half, chance), rel=1e-9)  # fmt: skip
    assert without_scipy.gammaincinv(15.0, chance).shape == ()


@pytest.mark.parametrize("find_root", [numerics.find_root, without_scipy.find_root])
@pytest.mark.parametrize(
    "f",
    [
        lambda x, root: x - root,
        lambda x, root: x**8 - root**8,
        lambda x, root: np.log(root / x),
        lambda x, root: np.sign(x - root),
        lambda x, root: np.minimum(x, 2 * root) - root,
    ],
)
def test_a_root_is_found_alone_and_among_many_also_at_an_end(find_root, f):
    roots = spread(np.random.default_rng(0), 0.001, 1000, 30)
    assert find_root(f, 0.001, 1000, roots) == approx(roots, rel=1e-10)
    assert [find_root(f, 0.001, 1000, root) for root in roots] == approx(roots, rel=1e-10)


def test_a_smooth_root_takes_about_as_few_steps_as_by_brents_method():
    calls = []

    def f(x):
        calls.append(x)
        return x**3 + x - 5

    without_scipy.find_root(f, 0.1, 4)
    assert len(calls) <= optimize.brentq(f, 0.1, 4, full_output=True)[1].function_calls + 2


@pytest.mark.parametrize("betainc", [special.betainc, without_scipy.betainc])
def test_the_safe_rank_is_a_binomial_quantile(monkeypatch, betainc):
    monkeypatch.setattr("theseus_core.model.mechanism.feasible.betainc", betainc)
    for beta in spread(np.random.default_rng(0), *FIELDS["beta"].limits, 20):
        for crowds in (2**10, 2**13, 2**17):
            expected = max(stats.binom.ppf(0.00135, crowds, beta) - 1, 0)
            assert safe_rank.__wrapped__(crowds, beta) == expected


def test_students_t_agrees():
    freedom = spread(np.random.default_rng(0), 1, 1e6, 40).round()
    assert list(map(numerics.t_quantile, freedom)) == approx(stats.t.ppf(0.975, freedom), rel=1e-9)


@pytest.mark.parametrize("workers", [2, 130, 10_000])
@pytest.mark.parametrize("share", [1e-12, 0.03, 0.999999999, 1])
def test_the_expected_scale_is_a_binomial_mean(workers, share):
    k = np.arange(2, workers + 1)
    expected = np.average(k**-0.5, weights=stats.binom.pmf(k, workers, share))
    assert expected_scale(workers, share) == approx(expected, rel=1e-9)


@pytest.mark.parametrize("count", [4, 5, 6])
def test_the_spline_agrees(count):
    rng = np.random.default_rng(count)
    knots, values = np.cumsum(rng.uniform(0.1, 1, count)), rng.normal(size=count)
    x = np.linspace(knots[0], knots[-1], 50)
    expected = interpolate.CubicSpline(knots, values)(x)
    assert numerics.spline_weights(knots, x) @ values == approx(expected, abs=1e-10)


def design_numbers(scenario):
    equilibrium._volunteers.cache_clear()
    found = design(scenario)
    crowd = found.equilibrium
    return [*found.range.limits, *found.thresholds, crowd.expected_volunteers, crowd.called_off]


@settings(max_examples=100)
@given(scenarios(limits=True))
def test_a_design_is_the_same_without_scipy(scenario):
    scenario = scenario.replace(rules="printed")  # The exact rules sample, and that is cached.
    expected = design_numbers(scenario)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(numerics, "HAS_SCIPY", False)
        for module in (prior, feasible):
            patch.setattr(module, "betainc", without_scipy.betainc)
            patch.setattr(module, "betaincinv", without_scipy.betaincinv)
        found = design_numbers(scenario)
    equilibrium._volunteers.cache_clear()
    assert found[:4] == approx(expected[:4], rel=1e-8, nan_ok=True)
    # If Δ all but equals δ̲, rounding errors decide who joins, with SciPy or without it.
    if min(expected[2:4]) > 1.01 * scenario.best_noise[0]:
        assert found[4:] == approx(expected[4:], rel=1e-4, abs=1e-5)


def test_the_pages_need_no_library_that_a_browser_lacks():
    program = """
import sys
sys.modules.update(dict.fromkeys(["scipy", "psutil", "tqdm", "tornado", "jinja2"]))
import theseus_core.dashboard.lessons
print(theseus_core.design(theseus_core.Scenario()).range.lower, "plotly" in sys.modules)
"""
    lower, plotly = subprocess.check_output([sys.executable, "-c", program], text=True).split()
    assert (float(lower), plotly) == (approx(0.1 + 3.9 * (1 - 0.1 ** (1 / 130))), "False")
