"""One plain round, against the paper's algorithms."""

import numpy as np
from pytest import approx

from tests.helpers import BAND, QUARTER, plain_crh
from theseus_core import Scenario, design, discover
from theseus_core.model.simulation.single_round import play_round


def test_a_round_follows_the_papers_algorithms():
    played = play_round(design(QUARTER))
    crowd, who = played.choices.crowd, played.volunteers
    assert who.tolist() == np.flatnonzero(crowd.best <= 0.25).tolist()
    a = crowd.c1[who] / 0.2
    b = a * (0.25**2 + 0.0325) - 0.25 * crowd.c1[who] + crowd.c2[who]
    assert (played.peers != np.arange(len(who))).all()
    assert played.pay == approx(
        b - a * ((played.readings - played.readings[played.peers]) ** 2).mean(axis=1)
    )
    assert discover(played.readings).estimates == approx(plain_crh(played.readings), abs=2e-3)


def test_many_plain_rounds_give_the_reference_values():
    rounds = [play_round(designed, n) for designed in [design(QUARTER)] for n in range(1200)]
    errors = [
        np.abs(discover(r.readings).estimates - r.truths).mean() for r in rounds if r.pay.size
    ]
    assert np.mean(errors) == approx(0.0645, rel=0.03)
    assert np.mean([r.pay.sum() for r in rounds]) == approx(6.173, rel=0.04)
    joined = [
        play_round(designed, n).choices.joined.sum()
        for designed in [design(BAND)]
        for n in range(600)
    ]
    assert np.mean(joined) == approx(5.531, rel=0.05)


def test_flat_pay_gets_the_same_crowd_truths_and_random_numbers():
    ours, flat = (play_round(design(Scenario(penalty_scale=x))) for x in (1, 0))
    assert (flat.choices.noise == ours.choices.crowd.worst).all()
    luck = [((r.readings - r.truths).T / r.choices.noise[r.volunteers]).T for r in (ours, flat)]
    assert luck[0] == approx(luck[1][ours.volunteers])
