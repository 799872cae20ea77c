"""`simulate` with any method that `discover` takes."""

import numpy as np
import pytest
from pytest import approx

from theseus_core import InputError, design, discover, simulate
from theseus_core.model.scenario.presets import STORY
from theseus_core.model.simulation.batch import Block, Offer, theseus_batch

SMALL = STORY.replace(trials=200)


def gentle(distance, count):
    return (count * distance.mean() / distance) ** 0.5


def test_a_weight_function_gives_what_discover_gives_round_by_round():
    s = STORY.replace(delta_t=0.9)
    batch = theseus_batch(s, Offer.of(design(s)), Block(60, 40, 10), 0)
    crowds = [(d[:, None] * z)[d > 0] for d, z in zip(batch.noise, batch.unit, strict=True)]
    plain = [abs(discover(x, gentle).estimates).mean() if len(x) > 1 else np.nan for x in crowds]
    assert batch.mae(gentle) == approx(plain, abs=1e-3, nan_ok=True)


def test_a_function_is_never_answered_from_the_cache_nor_left_in_it():
    power = [0]
    before = simulate(SMALL).max_std.mae.copy()

    def changing(distance, count):
        return np.log(distance.sum() / distance) ** power[0]

    for power[0], name in enumerate(["mean", "CRH"]):
        own, named = simulate(SMALL, method=changing), simulate(SMALL, method=name)
        assert named.method == named.scenario.method == name.lower()
        for policy, rounds in own.policies.items():
            assert rounds.mae == approx(named.policies[policy].mae, abs=1e-3)
    assert (simulate(SMALL).max_std.mae == before).all()


@pytest.mark.parametrize(("method", "words"), [(gentle, "“gentle”"), ("catd", "CATD")])
def test_results_and_plots_name_the_method(method, words):
    result = simulate(SMALL, method=method)
    assert words in str(result)
    for name in ("accuracy", "probability"):
        assert words in result.plot(name).layout.title.subtitle.text


@pytest.mark.parametrize(
    ("method", "words"),
    [("vote", "crh, catd"), (lambda d: d, "two arrays"), (lambda d, n: -d, "weights ≥ 0")],
)
def test_a_bad_method_is_named(method, words):
    with pytest.raises(InputError, match=words):
        simulate(SMALL, method=method)
