"""One payment rule on one sample of rounds: what each of the player's strategies earns."""

import math
from collections.abc import Callable

import numpy as np

from theseus_core.model.common.arrays import Floats

from .audit_game import AuditGame, Strategy, reporting
from .common_random_numbers import SampleMean, SharedRounds
from .rule_runner import Rule, RuleRunner

_ALL_HONEST = "all report honestly"
_ROUNDING_ERROR = 1e-10
"""A difference that is this small a share of the pay is only a floating-point error."""


class Experiment:
    """Draws the rounds once, and remembers the player's pay under each strategy."""

    def __init__(
        self,
        rule: Rule,
        game: AuditGame,
        rounds: int,
        rng: np.random.Generator,
        advance: Callable[[int], None],
    ) -> None:
        self.game, self.honest = game, Strategy(game.best_noise)
        self._rounds = SharedRounds.draw(game, rounds, rng)
        self._runner = RuleRunner(rule, rounds, rng, advance)
        self._pay: dict[tuple[Strategy, bool], Floats] = {}

    @property
    def noises(self) -> list[float]:
        """The noises at which she has reported honestly so far, in rising order."""
        return sorted({each.noise for each, _ in self._pay if each == Strategy(each.noise)})

    @property
    def truths(self) -> Floats:
        """The truths, as rounds × 1 × tasks."""
        return self._rounds.drawn.truths

    def check_rule(self) -> None:
        """Raise a `RuleError` for the most common faults of a rule."""
        readings = self._rounds.drawn.readings()
        self._runner.payments(readings, _ALL_HONEST)
        self._runner.check_axes(readings, _ALL_HONEST)
        constant = f"the constant {self.game.with_unit(self.game.mean_truth)} on every task"
        situation = f"all report {constant}, which leaves no variance"
        self._runner.payments(np.full_like(readings, self.game.mean_truth), situation)

    def pay(self, strategy: Strategy, antithetic: bool = False) -> Floats:
        """Her pay in each round."""
        if (strategy, antithetic) not in self._pay:
            rounds = self._rounds.antithetic if antithetic else self._rounds
            situation = f"one worker {reporting(strategy, self.game)}"
            payments = self._runner.payments(rounds.reports(strategy), situation)
            self._pay[strategy, antithetic] = payments[:, 0].copy()
        return self._pay[strategy, antithetic]

    def net(self, strategy: Strategy) -> SampleMean:
        """Her expected pay minus her cost."""
        return self._rounds.mean(self.pay(strategy) - self.game.cost(strategy.noise))

    def gain(self, strategy: Strategy, over: Strategy | None = None) -> SampleMean:
        """How much more she nets by one strategy than by another, or than by honest full effort.

        Each round is played with its antithetic twin, which cancels most of her peers' errors.
        """
        over = over or self.honest
        extra = np.mean([self.pay(strategy, x) - self.pay(over, x) for x in (False, True)], axis=0)
        saved = self.game.cost(over.noise) - self.game.cost(strategy.noise)
        return self.without_rounding_error(self._rounds.mean(extra + saved))

    def net_if_all_report(self, values: Floats, words: str) -> SampleMean:
        """What a worker nets if all make no effort, and report the same `values` for the tasks."""
        reports = np.broadcast_to(values, self._rounds.drawn.unit.shape)
        pay = self._runner.payments(reports, f"all report {words}").mean(axis=1)
        return self._rounds.mean(pay - self.game.cost(self.game.worst_noise))

    def difference(self, first: SampleMean, second: SampleMean) -> SampleMean:
        """The difference of two means, whose sampling errors are taken as independent."""
        margin = math.hypot(first.margin, second.margin)
        return self.without_rounding_error(SampleMean(first.value - second.value, margin))

    def spend(self) -> SampleMean:
        """The expected total pay of honest volunteers."""
        payments = self._runner.payments(self._rounds.drawn.readings(), _ALL_HONEST)
        return self._rounds.mean(payments.sum(axis=1))

    def without_rounding_error(self, mean: SampleMean) -> SampleMean:
        """Set a value or a margin to zero if it is only a floating-point error."""
        size = float(np.abs(self.pay(self.honest)).mean()) + abs(self.game.cost(self.honest.noise))
        value, margin = (
            0.0 if abs(x) <= _ROUNDING_ERROR * size else x for x in (mean.value, mean.margin)
        )
        return SampleMean(value, margin)
