"""Searches for the best cheat of one player among honest peers, and of a crowd that colludes.

Her noise, her scale and her bias are searched together, since each changes what the others are
worth: shading, for one, makes idling cheaper. A coarse grid gives a start at each of three efforts,
and coordinate ascent improves those. A crowd stays at home, and shares a constant or a pattern.
"""

import math
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from theseus_core.model.common.arrays import Floats

from .audit_game import Strategy
from .experiment import Experiment, SampleMean
from .rule_runner import RuleError

LARGEST_LIE = 100.0
"""The search reaches this scale, and this many half-widths of the truths' range as a bias."""

_SCALES = (1, 0.75, 0.5, 0.25, 0, 1.5, 3, 10, LARGEST_LIE, -1, -LARGEST_LIE)
_BIASES = (0.25, -0.25, 1, -1, 4, -4, LARGEST_LIE, -LARGEST_LIE)
_SWEEPS, _MOST_DOUBLINGS = 2, 6
_NEGLIGIBLE_SHARE = 1e-4
"""A part of a cheat that adds under this share of its gain is not worth naming."""

_TIE = 1e-9


def maximise(payoff: Callable[[float], float], grid: Floats, halvings: int) -> float:
    """The x with the highest payoff. A tie goes to the x that comes first in the grid.

    It tries an even grid, halves the step around the best point `halvings` times, and ends on
    the vertex of a parabola through the best point and its two nearest neighbours.
    """
    low, high, step = float(grid.min()), float(grid.max()), abs(float(grid[1] - grid[0]))
    tried = {float(x): payoff(float(x)) for x in grid}
    for _ in range(halvings):
        best, step = _best(tried), step / 2
        tried |= {x: payoff(x) for x in (best - step, best + step) if low <= x <= high}
    best = _best(tried)
    x = np.array(sorted(tried, key=lambda x: abs(x - best))[:3])
    y = np.array([tried[each] - tried[best] for each in x])
    curve, slope, _ = np.polyfit(x - best, y, 2)
    if curve * step**2 >= -_TIE:
        return best
    return float(np.clip(best - slope / (2 * curve), max(best - step, low), min(best + step, high)))


def _best(tried: Mapping[float, float]) -> float:
    top = max(tried.values())
    return next(x for x, payoff in tried.items() if payoff >= top - _TIE)


class CheatSearch:
    """Looks widely on the `coarse` rounds, and closely on the more numerous `fine` ones.

    A strategy for which the rule fails is left out, and the message is kept in `faults`.
    """

    def __init__(self, coarse: Experiment, fine: Experiment) -> None:
        self._coarse, self._fine, self._game = coarse, fine, coarse.game
        self._bias_unit = max(float(np.ptp(self._game.truth_range)) / 2, self._game.best_noise)
        self.faults: list[str] = []

    def finalists(self, known: list[Strategy]) -> list[Strategy]:
        """The most promising strategies, found from the `known` ones and from a grid."""
        noises = np.linspace(self._game.best_noise, self._game.worst_noise, 3).tolist()
        starts = [self._best_on_grid(noise) for noise in noises]
        peaks = [self._climb(self._coarse, start) for start in starts]
        leaders = self._leaders([*known, *starts, *peaks])
        return [self._simplest(self._climb(self._fine, x, first_step=0.5)) for x in leaders]

    def is_at_limit(self, strategy: Strategy) -> bool:
        """Whether the lie is as large as the search goes."""
        return max(abs(strategy.scale), abs(strategy.bias) / self._bias_unit) >= LARGEST_LIE

    def gain(
        self, experiment: Experiment, strategy: Strategy, over: Strategy | None = None
    ) -> SampleMean:
        """Her gain by the strategy, or minus infinity if the rule fails for it."""
        try:
            return experiment.gain(strategy, over)
        except RuleError as fault:
            self.faults.append(str(fault))
            return SampleMean(-math.inf, 0.0)

    def _best_on_grid(self, noise: float) -> Strategy:
        grid = [Strategy(noise, scale) for scale in _SCALES]
        grid += [Strategy(noise, k, bias * self._bias_unit) for k, bias in product((1, 0), _BIASES)]
        return max(grid, key=lambda each: self.gain(self._coarse, each).low)

    def _leaders(self, strategies: list[Strategy]) -> list[Strategy]:
        """Those that lead by their estimated gain, or by either end of its interval."""
        gains = {x: self.gain(self._fine, x) for x in strategies}
        highest = max(gains, key=lambda x: gains[x].value)
        surest = max(gains, key=lambda x: gains[x].low)
        hopeful = max(gains, key=lambda x: gains[x].high)
        return list(dict.fromkeys([highest, surest, hopeful]))

    def _climb(self, experiment: Experiment, strategy: Strategy, first_step: float = 1) -> Strategy:
        """Coordinate ascent: improve her scale, her noise and her bias in turn."""
        for sweep, name in product(range(_SWEEPS), ("scale", "noise", "bias")):
            strategy = self._best_along(experiment, strategy, name, first_step / 2**sweep)
        return strategy

    def _best_along(self, experiment: Experiment, at: Strategy, name: str, step: float) -> Strategy:
        """A line search in one coordinate. Its step doubles until it has passed the peak."""

        def payoff(x: float) -> float:
            return self.gain(experiment, replace(at, **{name: x})).value

        best = getattr(at, name)
        for doublings in range(_MOST_DOUBLINGS):
            grid = self._neighbours(name, best, step * 2**doublings)
            previous, best = best, max([best, *grid], key=payoff)
            if best == previous:
                break
        if all(math.isfinite(payoff(x)) for x in grid):
            best = max(best, maximise(payoff, np.array(grid), 0), key=payoff)
        return replace(at, **{name: best})

    def _neighbours(self, name: str, x: float, steps: float) -> list[float]:
        """Three evenly spaced values of one coordinate, around x and within its limits."""
        if name == "noise":
            low, high = self._game.best_noise, self._game.worst_noise
            usual_step = (high - low) / 4
        else:
            unit = self._bias_unit if name == "bias" else 1
            low, high = -LARGEST_LIE * unit, LARGEST_LIE * unit
            usual_step = max(unit, abs(x)) / 4
        step = min(steps * usual_step, (high - low) / 2)
        if x - step < low:
            return [low, low + step, low + 2 * step]
        return [high - 2 * step, high - step, high] if x + step > high else [x - step, x, x + step]

    def _simplest(self, strategy: Strategy) -> Strategy:
        """Drop each part of a cheat that adds nothing measurable, so the card names no fluke."""
        ends = ({"noise": self._game.worst_noise}, {"noise": self._game.best_noise})
        for plain in ({"bias": 0.0}, {"scale": 1.0}, *ends):
            simpler = replace(strategy, **plain)
            change = self.gain(self._fine, simpler, over=strategy)
            # The last part stays if it may gain at all, so that fresh rounds can judge it.
            loss = -(change.value if simpler == self._fine.honest else change.high)
            if loss <= _NEGLIGIBLE_SHARE * max(self.gain(self._fine, strategy).value, 0):
                strategy = simpler
        return strategy


@dataclass(frozen=True)
class Collusion:
    """The shared report that pays best, in words, and each worker's gain by it.

    `fault` is the message of a rule that failed for some report, which could not be judged.
    `larger_pays` says that they gain clearly more by the report, exaggerated `LARGEST_LIE` times.
    """

    words: str
    gain: SampleMean
    fault: str
    larger_pays: bool


def constants(experiment: Experiment) -> dict[str, Floats]:
    """The middle and the ends of the truths' range, by their description."""
    game = experiment.game
    return {game.with_unit(x): np.array(x) for x in (game.mean_truth, *game.truth_range)}


def patterns(experiment: Experiment) -> dict[str, Floats]:
    """Reports for each task, by their description. All stay within the range of the truths."""
    game = experiment.game
    (low, high), place = game.truth_range, np.arange(game.tasks)
    least, most = game.with_unit(low), game.with_unit(high)
    if low == high:
        return constants(experiment)
    # A rule never sees the truths, so to it they are numbers that the crowd made up.
    made_up = {f"the same random numbers from {least} to {most}": experiment.drawn.truths}
    if game.tasks == 1:
        return made_up
    return {
        f"{least} and {most} in turn": np.where(place % 2, high, low),
        f"{least} for the first half of the tasks and {most} for the rest": np.where(
            place < game.tasks / 2, low, high
        ),
        **made_up,
    }


def best_collusion(
    experiment: Experiment, reports: dict[str, Floats], honest: SampleMean
) -> Collusion:
    """A later report must be clearly better than the first, which is the easiest to picture."""
    nets, fault = {}, ""
    for words, values in reports.items():
        try:
            nets[words] = experiment.net_if_all_report(values, words)
        except RuleError as error:
            fault = str(error)
    if not nets:
        return Collusion("", SampleMean(math.nan, math.nan), fault, False)
    first = next(iter(nets))
    better = [x for x in nets if experiment.difference(nets[x], nets[first]).low > 0]
    words = max(better, key=lambda x: nets[x].value, default=first)
    centre, larger_pays = experiment.game.mean_truth, False
    with suppress(RuleError):
        far = experiment.net_if_all_report(centre + LARGEST_LIE * (reports[words] - centre), words)
        larger_pays = all(experiment.difference(far, x).low > 0 for x in (nets[words], honest))
    return Collusion(words, experiment.difference(nets[words], honest), fault, larger_pays)
