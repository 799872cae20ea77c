"""The six rules of `rivals.py` side by side, computed fast enough for Lesson 7's sliders.

Each rule pays base + stake × score, where the stake is its penalty rate, pot or slope. So the
scores are simulated once, and a new stake needs only arithmetic. The base is set so that a round
of honest volunteers costs the same under every rule.

Her best cheat is searched over effort and shading together. The audit also tries stretching and a
bias, which add nothing under these six rules.
"""

from dataclasses import dataclass
from functools import cache, partial

import numpy as np

from theseus_core import rivals
from theseus_core.analysis.audit.audit_game import AuditGame, Strategy, effort_name
from theseus_core.analysis.audit.experiment import SharedRounds
from theseus_core.analysis.audit.rule_runner import Rule
from theseus_core.model.common.arrays import Floats
from theseus_core.model.common.numerics import spline_weights
from theseus_core.model.lesson_game import (
    BEST_NOISE,
    GAME,
    MEAN_TRUTH,
    VOLUNTEERS,
    WORST_NOISE,
    effort_cost,
)

_GAME = AuditGame(GAME)
WAGE = _GAME.design.contract.b - 2 * _GAME.design.contract.a * _GAME.peer_variance
"""The mean pay of an honest volunteer under Theseus, and so under every rival."""

NOISES = np.linspace(BEST_NOISE, WORST_NOISE, 81)
_SIMULATED_NOISES = np.array([1, 1.4, 2, 2.8, 3.8, 5])
_SCALES = np.linspace(0.1, 1, 451)
_SIMULATED_SCALES = np.array([0.1, 0.25, 0.45, 0.7, 0.87, 1])
_ROUNDS, _SHADING_ROUNDS = 3000, 400


@dataclass(frozen=True)
class Rival:
    """A rule with a stake of 1 and a base of 0, whose pay is therefore the score.

    `stake` names its slider.
    """

    label: str
    stake: str
    rule: Rule
    draws_a_peer: bool = False

    def score(self, reports: Floats) -> Floats:
        """The player's score in each round, with a column for each peer that she may draw."""
        tables = reports[:, None]
        if self.draws_a_peer:  # in a table of two, her peer is certain
            tables = reports[:, [(0, peer) for peer in range(1, VOLUNTEERS)]]
        return np.asarray(self.rule(tables, np.random.default_rng(0)))[..., 0]


RIVALS = {
    "flat_pay": Rival("Flat pay", "", partial(rivals.flat_pay, wage=0.0)),
    "theseus": Rival(
        "Random peer (Theseus)", "a", partial(rivals.theseus, a=1, b=0), draws_a_peer=True
    ),
    "mean_distance": Rival("Mean of the others", "a", partial(rivals.mean_distance, a=1, b=0)),
    "crh_distance": Rival("CRH estimate", "a", partial(rivals.crh_distance, a=1, b=0)),
    "crh_share": Rival("Share of the weights", "pot", partial(rivals.crh_share, pot=1)),
    "correlation": Rival(
        "Correlation", "slope", partial(rivals.correlation, slope=1, base=0), draws_a_peer=True
    ),
}


@dataclass(frozen=True)
class Standing:
    """A rival at one stake.

    At each of `NOISES`, `nets` is the player's net if she reports honestly, and `shading_gains` is
    what the best shading adds to it. `pay` is a sample of her pay at full effort.
    """

    key: str
    nets: Floats
    pay: Floats
    shading_gains: Floats
    constant_gain: float
    pattern_gain: float

    @property
    def noise(self) -> float:
        """The noise that nets her most if she reports honestly."""
        return float(NOISES[np.argmax(self.nets)])

    @property
    def effort(self) -> str:
        """Her best effort if she reports honestly, in words."""
        return effort_name(_GAME.effort(self.noise))

    @property
    def cheating_effort(self) -> str:
        """Her best effort if she may shade too, in words."""
        return effort_name(_GAME.effort(NOISES[np.argmax(self.nets + self.shading_gains)]))

    @property
    def best_gain(self) -> float:
        """What her best effort and shading together add to honest full effort."""
        return float((self.nets + self.shading_gains).max() - self.nets[0])

    @property
    def pay_std(self) -> float:
        """The deviation of her pay at full effort."""
        return float((self.pay - self.pay[0]).std())


def standing(key: str, stake: float) -> Standing:
    """How a rival does with this penalty rate, pot or slope."""
    curve, sample, shading, usual = _scores(key)
    base = WAGE - stake * usual
    nets = base + stake * curve - effort_cost(NOISES)
    idle = base - float(effort_cost(WORST_NOISE) + nets[0])
    gains = (idle + stake * score for score in collusion_scores(key))
    return Standing(key, nets, base + stake * sample, stake * shading, *gains)


@cache
def _rounds(count: int) -> SharedRounds:
    return SharedRounds(_GAME, count, np.random.default_rng(0))


@cache
def _scores(key: str) -> tuple[Floats, Floats, Floats, float]:
    """Her mean score by noise, a sample of it, what shading adds, and a volunteer's mean."""
    rounds, score = _rounds(_ROUNDS), RIVALS[key].score
    samples = [score(rounds.reports(Strategy(noise))) for noise in _SIMULATED_NOISES]
    means = np.array([rounds.mean(x.mean(axis=1)).value for x in samples])
    volunteers = BEST_NOISE + (_GAME.marginal_noise - BEST_NOISE) * np.arange(0.0005, 1, 0.001)
    curve, usual = (spline_weights(_SIMULATED_NOISES, at) @ means for at in (NOISES, volunteers))
    return curve, samples[0].ravel(), _shading_scores(RIVALS[key]), float(usual.mean())


@cache
def collusion_scores(key: str) -> list[float]:
    """Her score if all report the truths' mean, and if all report their two ends in turn."""
    lies = (np.resize(np.array(x, float), GAME.tasks) for x in (MEAN_TRUTH, GAME.truth_range))
    return [float(RIVALS[key].score(np.tile(lie, (1, VOLUNTEERS, 1)))[0, 0]) for lie in lies]


def _shading_scores(rival: Rival) -> Floats:
    """What the best shading adds to her mean score, at each of `NOISES`."""
    rounds = _rounds(_SHADING_ROUNDS)

    def mean(noise: float, scale: float) -> float:
        return rounds.mean(rival.score(rounds.reports(Strategy(noise, scale))).mean(axis=1)).value

    means = [[mean(noise, scale) for scale in _SIMULATED_SCALES] for noise in _SIMULATED_NOISES]
    by_noise = spline_weights(_SIMULATED_NOISES, NOISES) @ np.array(means)
    surface = by_noise @ spline_weights(_SIMULATED_SCALES, _SCALES).T
    return np.asarray(np.round(surface.max(axis=1) - surface[:, -1], 9))
