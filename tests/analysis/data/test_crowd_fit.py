"""A scenario fitted to a table."""

import numpy as np
import pytest
from pytest import approx

from theseus_core import InputError, design, discover, simulate
from theseus_core.analysis.data.aggregation import METHODS, aggregate
from theseus_core.analysis.data.crowd_fit import fit_scenario
from theseus_core.dashboard.tabs.data.loading import File, LoadResult, Request, load
from theseus_core.model.discovery.readings import Readings
from theseus_core.tables.table import Table


def table_of(readings, truths=None):
    given = Readings.of(readings)
    known = np.full(given.tasks, np.nan) if truths is None else truths
    return Table(given, [""] * given.workers, [""] * given.tasks, known, [])


def read(content, truths=None):
    request = Request(File("a", content), truths=truths and File("b", truths), method="crh")
    return load(request, LoadResult(), lambda share: None).aggregation


def predicted(scenario):
    return simulate(scenario.replace(trials=300)).theseus.mean


@pytest.mark.parametrize("method", METHODS)
def test_the_real_sensors_error_is_predicted_within_a_quarter(pm25, method):
    found = read((pm25 / "readings.csv").read_bytes(), (pm25 / "truth.csv").read_bytes())
    fitted = fit_scenario(found.table, method)
    assert (fitted.workers, fitted.tasks, fitted.unit, fitted.task_noun) == (36, 33, "", "tasks")
    assert design(fitted).sound
    assert predicted(fitted) == approx(found.maes[method], rel=0.25)


@pytest.mark.parametrize("seed", range(12))
def test_known_noises_are_recovered_and_predict_new_tasks(seed):
    rng, method, shared = (
        np.random.default_rng(seed),
        list(METHODS)[seed % 4],
        (0, 0.5, 3)[seed % 3],
    )
    noise = 1 + 4 * rng.beta(*rng.uniform(1, 3, 2), rng.integers(25, 60))

    def errors(tasks):
        return rng.normal(0, shared, tasks) + rng.normal(0, noise, (tasks, len(noise))).T

    truths = rng.uniform(0, 50, 150)
    fitted = fit_scenario(table_of(truths + errors(150), truths), method)
    assert fitted.best_noise == approx((noise.min(), noise.max()), rel=0.2)
    assert fitted.shared_noise == approx(shared, rel=0.2, abs=0.3)
    real = np.abs(discover(errors(2000), method).estimates).mean()
    assert predicted(fitted) == approx(real, rel=0.2)


@pytest.mark.parametrize("seed", range(60))
def test_any_table_opens_sound_or_is_told_the_limit(seed):
    rng, scale = np.random.default_rng(seed), 10.0 ** (seed % 10 - 3)
    workers, tasks = rng.choice([2, 3, 8, 70]), rng.choice([1, 2, 15, 1100])
    noise = 0.05 * np.exp(rng.uniform(0, 1) * rng.standard_normal((workers, 1)))
    readings = scale * (rng.random(tasks) + noise * rng.standard_normal((workers, tasks)))
    readings[2:, 1:][rng.random((workers - 2, tasks - 1)) < seed % 3 / 3] = np.nan
    try:
        fitted = fit_scenario(table_of(readings))
    except InputError as error:
        assert "within 0.001 to 1,000" in str(error)  # noqa: PT017
        assert not 1 <= scale <= 100
    else:
        assert design(fitted).sound
        assert design(fitted).equilibrium.expected_volunteers == approx(workers)


def test_a_table_without_disagreement_is_refused():
    for readings in ([[1, 2]], [[1, 2], [1, 2]], [[1, np.nan], [np.nan, 2]]):
        with pytest.raises(InputError, match="no noise to fit"):
            fit_scenario(table_of(readings))


@pytest.mark.parametrize(
    ("first", "second", "unit"), [("kg", "kg", "kg"), ("°F", "", "°F"), ("kg", "m", "")]
)
def test_the_unit_is_the_tables_own(first, second, unit):
    rows = "".join(
        f"{n},{x} {first},{2 * x} {second}\n" for n, x in zip("ABC", (4, 5, 7), strict=True)
    )
    fitted = fit_scenario(read(f"name,x,y\n{rows}".encode()).table)
    assert (fitted.quantity, fitted.unit) == ("", unit)


def test_a_discovery_has_the_noises_that_the_page_shows():
    noise = np.linspace(1, 3, 20)
    readings = np.random.default_rng(0).normal(0, noise, (2000, 20)).T
    assert discover(readings).noise == approx(noise, rel=0.08)
    assert discover(readings).noise == approx(aggregate(table_of(readings)).noise)


def test_luck_in_a_sparse_table_is_not_taken_for_a_shared_error():
    found = []
    for rng in map(np.random.default_rng, range(20)):
        truths = rng.uniform(0, 50, 40)
        readings = truths + rng.uniform(1, 6, (60, 1)) * rng.standard_normal((60, 40))
        kept = (rng.random((60, 40)) < 0.08) | (np.arange(60)[:, None] % 40 == np.arange(40))
        found.append(fit_scenario(table_of(np.where(kept, readings, np.nan), truths)).shared_noise)
    assert np.count_nonzero(found) <= 1
