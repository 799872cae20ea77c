import numpy as np
import pytest
from pytest import approx

from tests.helpers import BAND, QUARTER
from theseus_core import Scenario, design
from theseus_core.model.simulation.batch import Block, Offer, theseus_batch
from theseus_core.model.simulation.control_variates import adjusted_mae


def plain_and_adjusted(scenario, rounds, batches):
    designed, block = design(scenario), Block(rounds, 0, scenario.tasks)
    drawn = (theseus_batch(scenario, Offer.of(designed), block, i) for i in range(batches))
    return np.hstack([[b.mae(scenario.method), adjusted_mae(designed, b)] for b in drawn])


@pytest.mark.parametrize(
    "scenario",
    [
        QUARTER,
        BAND.replace(method="median"),
        QUARTER.replace(delta_t=0.12),
        Scenario(workers=8, penalty_scale=0),
    ],
)
def test_the_mean_stays_and_the_variance_falls(scenario):
    plain, adjusted = plain_and_adjusted(scenario, 1000, 12)
    assert np.array_equal(np.isnan(plain), np.isnan(adjusted))
    moves = (plain - adjusted)[~np.isnan(plain)]
    assert abs(moves.mean()) < 3 * moves.std() / np.sqrt(len(moves))
    assert np.nanvar(adjusted) < np.nanvar(plain) / 3


def test_short_batches_give_the_known_error_of_a_mean_of_equal_workers():
    """The mean of k readings with noise δ errs by δ √(2 / πk), and k is 2 or 3 here."""
    s = Scenario(workers=3, best_noise=(1, 1.002), delta_t=1.001, method="mean", tasks=10)
    expected = 1.0005 * np.sqrt(2 / np.pi) * (3 * 2**-0.5 + 3**-0.5) / 4
    assert np.nanmean(plain_and_adjusted(s, 200, 60)[1]) == approx(expected, rel=0.003)
