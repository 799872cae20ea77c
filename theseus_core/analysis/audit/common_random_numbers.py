"""Common random numbers: every strategy is played on the same rounds.

The sampling error that two strategies share then cancels when they are compared. The player is
the worker in row 0, and her peers report honestly.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from theseus_core.model.common.arrays import Floats
from theseus_core.model.common.numerics import t_quantile
from theseus_core.model.lesson_game import RandomDraws

from .audit_game import AuditGame, Strategy


@dataclass(frozen=True)
class SampleMean:
    """An estimated expectation, and the half-width of its 95% confidence interval."""

    value: float
    margin: float

    @property
    def low(self) -> float:
        """The lower end of the interval."""
        return self.value - self.margin

    @property
    def high(self) -> float:
        """The upper end of the interval."""
        return self.value + self.margin


@dataclass(frozen=True)
class SharedRounds:
    """Rounds of a game, on which strategies are played and means are estimated."""

    game: AuditGame
    drawn: RandomDraws

    @classmethod
    def draw(cls, game: AuditGame, rounds: int, rng: np.random.Generator) -> Self:
        """New rounds of the game."""
        return cls(game, RandomDraws.draw(rounds, rng, game.volunteers, game.design))

    def reports(self, strategy: Strategy) -> Floats:
        """What all workers report when the player follows the strategy."""
        reports, centre = self.drawn.readings(), self.game.mean_truth
        own = self.drawn.truths[:, 0] + strategy.noise * self.drawn.unit[:, 0]
        reports[:, 0] = centre + strategy.scale * (own - centre) + strategy.bias
        return reports

    @cached_property
    def antithetic(self) -> "SharedRounds":
        """The same rounds with the sign of every peer's errors reversed, which is as likely."""
        unit = -self.drawn.unit
        unit[:, 0] *= -1
        return SharedRounds(self.game, replace(self.drawn, unit=unit))

    def mean(self, values: Floats) -> SampleMean:
        """The expectation of a quantity with one value for each round, by control variates.

        It is the intercept of a regression on statistics of each round whose true mean is zero.
        That removes most of the sampling error, and all of it if pay is quadratic in the reports.
        """
        controls, inverse, leverage = self._regression
        centred = values - values[0]  # so that a constant comes out exact
        fit = inverse @ centred
        influence = inverse[0] * (centred - controls @ fit) / (1 - leverage)  # HC3
        quantile = t_quantile(len(values) - len(fit))
        return SampleMean(float(values[0] + fit[0]), float(quantile * np.linalg.norm(influence)))

    @cached_property
    def _regression(self) -> tuple[Floats, Floats, Floats]:
        game, drawn = self.game, self.drawn
        t, z = drawn.truths[:, 0] - game.mean_truth, drawn.unit[:, 0]
        errors = drawn.noise * drawn.unit
        own, others = errors[:, 0], errors[:, 1:].mean(axis=1)
        variance, half = game.peer_variance, game.tasks / 2
        digamma = np.sum(1 / np.arange(half - 1, 0, -1)) - np.euler_gamma - half % 1 * np.log(16)
        zero_on_average = [
            z**2 - 1,
            np.log((z**2).mean(axis=1, keepdims=True) * half) - digamma,
            t**2 - np.ptp(game.truth_range) ** 2 / 12,
            own**2 - variance,
            (errors[:, 1:] ** 2).mean(axis=1) - variance,
            others**2 - variance / (game.volunteers - 1),
            *(t, z, t * z, t * others, z * others, own * others),
        ]
        statistics = [x.mean(axis=1) for x in zero_on_average]
        controls = np.column_stack([np.ones(len(t)), *(x / x.std() for x in statistics if x.std())])
        inverse = np.linalg.pinv(controls, 1e-10)
        return controls, inverse, np.einsum("rc,cr->r", controls, inverse)
