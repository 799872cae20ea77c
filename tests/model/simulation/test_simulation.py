"""The batched simulation, against reference values and plain loops."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from tests.helpers import BAND, QUARTER, clear_cache, plain_crh
from theseus_core import Scenario, design, discover, simulate
from theseus_core.model.simulation.batch import (
    Block,
    Offer,
    baseline_batch,
    gaussian,
    stream,
    theseus_batch,
)
from theseus_core.model.simulation.fast_discovery import estimation_errors
from theseus_core.model.simulation.policies import refine

METHODS = ["crh", "catd", "mean", "median"]


def test_reference_errors():
    result = simulate(QUARTER.replace(trials=30_000))
    expected = {"theseus": (0.0645, 0.021), "random_std": (0.321, 0.046), "max_std": (0.520, 0.071)}
    for policy, (mean, std) in expected.items():
        assert result.policies[policy].mean == approx(mean, rel=0.01)
        assert result.policies[policy].std == approx(std, rel=0.03)
    ours = result.theseus
    assert ours.called_off / 30_000 == approx(0.037849, abs=0.004)
    assert (ours.volunteers.mean(), ours.payments.mean()) == approx((5, 6.173), rel=0.01)
    assert not ours.payments[np.isnan(ours.mae)].any()


@pytest.mark.parametrize(("tasks", "share", "within"), [(30, 0.0010, 0.0003), (5, 0.024, 0.002)])
def test_reference_negative_payments(tasks, share, within):
    ours = simulate(BAND.replace(tasks=tasks, trials=30_000)).theseus
    assert ours.negative_share == approx(share, abs=within)
    assert ours.volunteers.mean() == approx(5.531, rel=0.01)


def test_rounds_at_the_lower_end():
    volunteers = simulate(Scenario(alpha=5, tasks=1, trials=50_000)).theseus.volunteers
    assert np.bincount(volunteers)[:2] / 50_000 == approx([0.100, 0.232], abs=0.006)


def test_flat_pay_is_max_std():
    assert simulate(Scenario(penalty_scale=0, trials=4000)).theseus.mean == approx(0.520, rel=0.01)


def test_reference_errors_with_two_workers():
    """At the lower end of the range, from the mean and from the paper's random start."""
    rng = np.random.default_rng(0)
    crowds = rng.uniform(0.1, 0.2, (400, 2, 1)) * rng.standard_normal((400, 2, 30))
    errors = [
        np.mean([np.abs(discover(c, rng=start).estimates) for c in crowds]) for start in (None, rng)
    ]
    assert errors == approx([0.085, 0.119], rel=0.04)


def test_a_skewed_prior_agrees_with_a_plain_loop():
    s, rng = (
        Scenario(workers=20, tasks=8, prior_shape=(2, 5), delta_t=0.8),
        np.random.default_rng(0),
    )
    ours, random_std = [], []
    for _ in range(3000):
        best = 0.1 + 3.9 * rng.beta(2, 5, 20)
        for maes, noise in (
            (ours, best[best <= 0.8]),
            (random_std, rng.uniform(best, rng.uniform(5, 10, 20))),
        ):
            if len(noise) > 1:
                maes.append(
                    np.abs(
                        plain_crh(noise[:, None] * rng.standard_normal((len(noise), 8)), 1e-5)
                    ).mean()
                )
    result = simulate(s)
    assert (result.theseus.mean, result.random_std.mean) == approx(
        (np.mean(ours), np.mean(random_std)), rel=0.025
    )


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("tasks", [2, 30])
@pytest.mark.parametrize("policy", ["theseus", "many volunteers", "baselines"])
def test_the_fast_path_matches_algorithm_1_on_the_same_readings(method, tasks, policy):
    s, block = (
        Scenario(tasks=tasks, delta_t=0.25 if policy == "theseus" else 1.5),
        Block(60, 130, tasks),
    )
    if policy == "baselines":
        unit, noise = baseline_batch(s, block, 0)
    else:
        batch = theseus_batch(s, Offer.of(design(s)), block, 0)
        held = batch.joined.sum(axis=1) >= 2
        unit, noise = batch.unit[held], batch.noise[held, None]
    truths = np.linspace(0, 10, tasks)
    for z, deltas, fast in zip(unit, noise, estimation_errors(unit, noise, method), strict=True):
        for delta, errors in zip(deltas, fast, strict=True):
            plain = discover(truths + (delta[:, None].astype(float) * z)[delta > 0], method)
            assert truths + errors == approx(plain.estimates, abs=1e-3 * float(delta.max()))


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    "scenario",
    [Scenario(delta_t=0.11), QUARTER, BAND, Scenario(delta_t=1)],
    ids=["mostly called off", "a handful", "gaps in the ranks", "about thirty"],
)
def test_each_round_of_a_batch_has_the_error_of_algorithm_1(scenario, method):
    batch = theseus_batch(scenario, Offer.of(design(scenario)), Block(100, 130, 30), 0)
    crowds = [(d[:, None] * z)[d > 0] for d, z in zip(batch.noise, batch.unit, strict=True)]
    plain = [np.abs(discover(c, method).estimates).mean() if len(c) > 1 else np.nan for c in crowds]
    assert len({len(c) for c in crowds}) > 2
    assert batch.mae(method) == approx(plain, abs=2e-4, nan_ok=True)


@pytest.mark.parametrize("method", ["crh", "catd"])
@pytest.mark.parametrize(("workers", "top"), [(400, 1000), (12, 1000), (60, 0.09), (20, 0.09)])
def test_crowds_of_very_unequal_noise_have_the_error_of_algorithm_1(workers, top, method):
    noises = {
        "best_noise": (0.001, top),
        "worst_noise": (1000, 1000),
        "prior_shape": (0.5, 20 if top > 1 else 1),
    }
    s = Scenario(workers=workers, delta_t=top, **noises)
    batch = theseus_batch(s, Offer.of(design(s)), Block(30, workers, 30), 0)
    crowds = [(d[:, None] * z)[d > 0] for d, z in zip(batch.noise, batch.unit, strict=True)]
    plain = [np.abs(discover(c, method).estimates).mean() for c in crowds]
    assert batch.mae(method) == approx(plain, rel=5e-3)


def test_the_noise_is_standard_normal_and_rounds_are_independent():
    noise = gaussian(stream(0, 1), 1_000_001)
    assert stats.kstest(noise, "norm").pvalue > 0.01
    assert stats.kurtosis(noise) == approx(0, abs=0.02)
    for rounds in simulate(Scenario(delta_t=1, trials=4096)).policies.values():
        assert len(np.unique(rounds.mae)) > 4080
        for lag in (1, 128, 256):
            assert abs(np.corrcoef(rounds.mae[lag:], rounds.mae[:-lag])[0, 1]) < 0.06


def test_the_result_depends_on_the_seed_and_not_on_threads_or_the_cache(monkeypatch):
    def run(threads, seed=0):
        monkeypatch.setenv("THESEUS_THREADS", str(threads))
        result = simulate(BAND.replace(trials=5000, seed=seed))
        return np.nan_to_num([*(r.mae for r in result.policies.values()), result.theseus.payments])

    clear_cache()
    one, kept = run(1), run(2)
    clear_cache()
    assert (one == kept).all()
    assert (one == run(3)).all()
    assert (one != run(1, seed=1)).mean() > 0.9


def test_partial_results_grow_into_the_final_one():
    clear_cache()
    steps = list(refine(design(Scenario())))
    progress = [step.progress for step in steps]
    assert progress == sorted(progress)
    assert 0 < progress[0] < 0.1
    assert progress.index(1) == len(steps) - 1
    first = steps[0].max_std.mae
    assert (first == steps[-1].max_std.mae[: len(first)]).all()
