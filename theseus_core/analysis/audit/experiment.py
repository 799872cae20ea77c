"""One payment rule on one sample of rounds: what each of the player's strategies earns.

Every strategy is played on the same rounds, so the sampling error that two strategies share
cancels when they are compared. The player is the worker in row 0, and her peers report honestly.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from theseus_core.model.common.arrays import Floats
from theseus_core.model.common.numerics import t_quantile
from theseus_core.model.lesson_game import RandomDraws

from .audit_game import AuditGame, Strategy, reporting
from .rule_runner import Advance, Rule, RuleRunner

_ALL_HONEST = "all report honestly"
_ROUNDING_ERROR = 1e-10
"""A difference that is this small a share of the pay is only a floating-point error."""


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


class SharedRounds:
    """Rounds of a game, on which strategies are played and means are estimated."""

    def __init__(self, game: AuditGame, rounds: int, rng: np.random.Generator) -> None:
        self.game, self.drawn = game, RandomDraws.draw(rounds, rng, game.volunteers, game.design)

    def reports(self, strategy: Strategy, antithetic: bool = False) -> Floats:
        """What all workers report when the player follows the strategy.

        In `antithetic` rounds the sign of every peer's errors is reversed, which is as likely.
        """
        drawn, centre = self.drawn, self.game.mean_truth
        reports = drawn.readings(-drawn.noise if antithetic else drawn.noise)
        own = drawn.truths[:, 0] + strategy.noise * drawn.unit[:, 0]
        reports[:, 0] = centre + strategy.scale * (own - centre) + strategy.bias
        return reports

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


class Experiment(SharedRounds):
    """Rounds under one rule. It remembers the player's pay under each strategy."""

    def __init__(
        self, rule: Rule, game: AuditGame, rounds: int, rng: np.random.Generator, advance: Advance
    ) -> None:
        super().__init__(game, rounds, rng)
        self.honest = Strategy(game.best_noise)
        self._runner = RuleRunner(rule, rounds, rng, advance)
        self._pay: dict[tuple[Strategy, bool], Floats] = {}

    @property
    def noises(self) -> list[float]:
        """The noises at which she has reported honestly so far, in rising order."""
        return sorted({each.noise for each, _ in self._pay if each == Strategy(each.noise)})

    def check_rule(self) -> None:
        """Raise a `RuleError` for the most common faults of a rule."""
        readings = self.drawn.readings()
        self._runner.payments(readings, _ALL_HONEST)
        self._runner.check_axes(readings, _ALL_HONEST)
        constant = f"the constant {self.game.with_unit(self.game.mean_truth)} on every task"
        situation = f"all report {constant}, which leaves no variance"
        self._runner.payments(np.full_like(readings, self.game.mean_truth), situation)

    def pay(self, strategy: Strategy, antithetic: bool = False) -> Floats:
        """Her pay in each round."""
        if (strategy, antithetic) not in self._pay:
            situation = f"one worker {reporting(strategy, self.game)}"
            payments = self._runner.payments(self.reports(strategy, antithetic), situation)
            self._pay[strategy, antithetic] = payments[:, 0].copy()
        return self._pay[strategy, antithetic]

    def net(self, strategy: Strategy) -> SampleMean:
        """Her expected pay minus her cost."""
        return self.mean(self.pay(strategy) - self.game.cost(strategy.noise))

    def gain(self, strategy: Strategy, over: Strategy | None = None) -> SampleMean:
        """How much more she nets by one strategy than by another, or than by honest full effort.

        Each round is played with its antithetic twin, which cancels most of her peers' errors.
        """
        over = over or self.honest
        extra = np.mean([self.pay(strategy, x) - self.pay(over, x) for x in (False, True)], axis=0)
        saved = self.game.cost(over.noise) - self.game.cost(strategy.noise)
        return self.without_rounding_error(self.mean(extra + saved))

    def net_if_all_report(self, values: Floats, words: str) -> SampleMean:
        """What a worker nets if all make no effort, and report the same `values` for the tasks."""
        reports = np.broadcast_to(values, self.drawn.unit.shape)
        pay = self._runner.payments(reports, f"all report {words}").mean(axis=1)
        return self.mean(pay - self.game.cost(self.game.worst_noise))

    def difference(self, first: SampleMean, second: SampleMean) -> SampleMean:
        """The difference of two means, whose sampling errors are taken as independent."""
        margin = math.hypot(first.margin, second.margin)
        return self.without_rounding_error(SampleMean(first.value - second.value, margin))

    def spend(self) -> SampleMean:
        """The expected total pay of honest volunteers."""
        payments = self._runner.payments(self.drawn.readings(), _ALL_HONEST)
        return self.mean(payments.sum(axis=1))

    def without_rounding_error(self, mean: SampleMean) -> SampleMean:
        """Set a value or a margin to zero if it is only a floating-point error."""
        size = float(np.abs(self.pay(self.honest)).mean()) + abs(self.game.cost(self.honest.noise))
        value, margin = (
            0.0 if abs(x) <= _ROUNDING_ERROR * size else x for x in (mean.value, mean.margin)
        )
        return SampleMean(value, margin)
