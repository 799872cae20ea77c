import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.spatial.distance import pdist

from theseus_core.analysis.charts.chart import stacked
from theseus_core.analysis.data import data_charts, peers
from theseus_core.analysis.data.aggregation import aggregate, suitable_contract
from theseus_core.analysis.data.dot_pictures import pictures
from theseus_core.model.discovery.readings import Readings
from theseus_core.model.mechanism.contract import Contract
from theseus_core.tables.table import Table

GAP = np.nan


def table(matrix):
    readings = Readings.of(matrix)
    names = [
        [f"{kind}{i}" for i in range(n)] for kind, n in zip("wt", np.shape(matrix), strict=True)
    ]
    return Table(readings, *names, np.full(readings.tasks, GAP), [])


def warnings(aggregation):
    return " ".join(aggregation.warnings)


def pairwise(matrix):
    """Mean squared differences on shared tasks; NaN with herself, and with no task in common."""
    squares = (matrix[:, None] - matrix[None]) ** 2
    shared = (~np.isnan(squares)).sum(axis=2) * (1 - np.eye(len(matrix)))
    return np.where(shared > 0, np.nansum(squares, axis=2) / np.maximum(shared, 1), GAP)


@given(st.integers(1, 12), st.integers(1, 6), st.floats(0, 0.9), st.integers(0, 99))
def test_peers_are_compared_on_the_tasks_they_share(workers, tasks, gaps, seed):
    rng = np.random.default_rng(seed)
    matrix = rng.normal(1000, 3, (workers, tasks))
    hidden = rng.random(matrix.shape) < gaps
    hidden[np.arange(workers), rng.integers(tasks, size=workers)] = False
    matrix[hidden] = GAP
    expected, readings = pairwise(matrix), Readings.of(matrix)
    means = [row[~np.isnan(row)].mean() if not np.isnan(row).all() else GAP for row in expected]
    assert peers.mean_disagreement(readings)[0] == approx(means, nan_ok=True)
    draw = peers.draw_peers(readings, rng)
    assert ((draw.peer < 0) == np.isnan(means)).all()
    assert draw.disagreement == approx(expected[np.arange(workers), draw.peer], nan_ok=True)


def test_every_peer_is_equally_likely_however_many_tasks_she_shares():
    readings = Readings.of(
        [[1, 1, 1, GAP], [1, 1, 1, 1], [1, GAP, GAP, GAP], [GAP, GAP, GAP, 1], [GAP, 1, 1, GAP]]
    )
    rng = np.random.default_rng(0)
    drawn = np.bincount([peers.draw_peers(readings, rng).peer[0] for _ in range(3000)]) / 3000
    assert drawn == approx([0, 1 / 3, 1 / 3, 0, 1 / 3], abs=0.03)


def test_chunks_and_sampling_agree_with_all_pairs(monkeypatch):
    rng = np.random.default_rng(0)
    matrix = np.where(rng.random((80, 12)) < 0.2, GAP, rng.standard_normal((80, 12)))
    expected = np.nanmean(pairwise(matrix), axis=1)
    assert peers.mean_disagreement(Readings.of(matrix)) == (approx(expected), True)
    monkeypatch.setattr(peers, "_MOST_WORK", 0)
    assert peers.mean_disagreement(Readings.of(matrix)) == (approx(expected, rel=0.5), False)


def test_a_lone_worker_has_no_peer():
    aggregation = aggregate(table([[3, 7]]))
    assert aggregation.estimates.tolist() == [3, 7]
    assert "has no peer: worker “w0”" in warnings(aggregation)


def test_uneven_tasks_get_a_warning_and_can_be_standardised():
    even = np.random.default_rng(0).normal(1, 0.2, (8, 4))
    uneven = even * [1, 1, 5000, 1]
    assert not warnings(aggregate(table(even)))
    assert "unless you standardise: task “t2”" in warnings(aggregate(table(uneven)))
    first, second = (aggregate(table(m), standardise=True) for m in (even, uneven))
    assert second.estimates == approx(first.estimates * [1, 1, 5000, 1])
    assert not warnings(second)


def test_a_lucky_single_answer_is_pointed_out():
    matrix = np.random.default_rng(0).standard_normal((9, 30))
    matrix[8] = [matrix[:8, 0].mean(), *[GAP] * 29]
    assert "may be luck, which CATD discounts: worker “w8”" in warnings(aggregate(table(matrix)))


def test_a_run_that_hits_the_cap_is_reported(monkeypatch):
    monkeypatch.setattr("theseus_core.model.discovery.algorithm.MOST_ITERATIONS", 2)
    assert "not converged in 2 iterations" in warnings(
        aggregate(table([[1, 10], [2, 12], [9, 30]]))
    )


def test_estimated_noise_and_coverage():
    noise = np.linspace(1, 3, 20)
    matrix = noise[:, None] * np.random.default_rng(0).standard_normal((20, 3000))
    matrix[0, :1500] = GAP
    aggregation = aggregate(table(matrix))
    assert aggregation.noise == approx(noise, rel=0.08)
    assert aggregation.coverage[:2].tolist() == [0.5, 1]


@pytest.mark.parametrize("scale", [1e-12, 1, 1e8])
def test_the_first_contract_suits_any_scale(scale):
    disagreement = scale * np.linspace(1, 5, 30)
    contract = suitable_contract(disagreement, 60)
    pay = contract.b - contract.a * disagreement
    assert 30 < pay.sum() <= 60
    assert pay.max() > 1.5 * pay.min() > 0


def test_dots_are_seeded_and_never_touch():
    first, again, other = pictures(1), pictures(1), pictures(2)
    assert all((first[name] == again[name]).all() for name in first)
    assert list(map(len, first.values())) != list(map(len, other.values()))
    assert min(pdist(dots).min() for dots in first.values()) > 2 * 0.26


def test_each_chart_saves_its_real_values():
    found = aggregate(table([[1, 10], [3, GAP]]), "mean")
    pay = np.array([4.0, 5.0])
    charts = (
        data_charts.tasks_chart(found),
        data_charts.weights_chart(found.discovery.weights, ["Al", "Bo"]),
        data_charts.methods_chart({"Mean": 0.25}),
        data_charts.payments_chart(pay, -pay, ["Al", "Bo"], Contract(2, 7), 100),
    )
    tasks, weights, methods, payments = (stacked(chart.table()) for chart in charts)
    rows = zip(*(tasks[name] for name in ("worker", "task", "reading", "estimate")), strict=True)
    assert list(rows) == [("w0", "t0", 1, 2), ("w0", "t1", 10, 10), ("w1", "t0", 3, 2)]
    assert weights == {"worker": ["Al", "Bo"], "weight": [0.5, 0.5]}
    assert methods == {"method": ["Mean"], "mae": [0.25]}
    assert (payments["drawn_pay"], payments["a"], payments["b"]) == ([-4, -5], [2, 2], [7, 7])
