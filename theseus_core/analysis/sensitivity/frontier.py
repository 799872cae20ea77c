"""The cheapest sound design for an error, from errors that were simulated at other thresholds.

The error depends on the thresholds only through who joins. A formula gives it for the plain mean.
The ratio of the simulated error to that formula moves slowly with the turnout, and is interpolated.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import cache, cached_property, partial
from itertools import pairwise
from operator import attrgetter

import numpy as np

from theseus_core.analysis.design.diagnosis import problems
from theseus_core.display.formatting import round_up
from theseus_core.display.words import measured
from theseus_core.model.common.errors import InputError
from theseus_core.model.common.inputs import Input
from theseus_core.model.mechanism.design import (
    Design,
    design_within,
    named_thresholds,
    threshold_names,
)
from theseus_core.model.simulation.control_variates import expected_scale

ERROR = Input("real", "The mean error needed", limits=(0, 1e12))

_PLACES, _HALVINGS = np.linspace(0, 1, 17).tolist(), 6

_sound, _spend = attrgetter("sound"), attrgetter("budget.expected_spend")

_MOST_CALLED_OFF = 0.9
"""Past this share of rounds, too few may be left to give an error its margin."""


class Frontier:
    """Answers for any error without simulating. `bounds` has designs with bounds on their errors.

    A place from 0 to 1 stands for thresholds in the range of Δ. Under incomplete information Δₕ
    rises first and Δₗ then follows, since the widest gap for a turnout needs the least penalty.
    """

    def __init__(self, own: Design, bounds: Sequence[tuple[Design, float]]) -> None:
        self._bounds = bounds
        self._own, self._at = own, cache(partial(_design_at, own))
        ratios = {
            design.equilibrium.expected_volunteers: bound / _plain_error(design)
            for design, bound in bounds
            if math.isfinite(bound) and design.equilibrium.called_off < _MOST_CALLED_OFF
        }
        self._turnouts, self._ratios = sorted(ratios), [ratios[n] for n in sorted(ratios)]

    def cheapest(self, error: float) -> Design:
        """The sound design of least spend whose `bound` is at most `error`, or an InputError."""
        error, s = ERROR.checked("error", error), self._own.scenario

        def meets(design: Design) -> bool:
            return design.sound and self.bound(design) <= error

        found: list[Design] = []
        for design in self._passing(meets):
            if found and _spend(design) > _spend(found[-1]):
                break  # The spend may fall while the gap widens, and after that it only rises.
            found.append(design)
        if found := list(filter(meets, [*(found or self._passing(_sound)), *self._measured])):
            return min(found, key=_spend)
        if math.isfinite(least := self.least_error()):
            raise InputError(
                f"No sound design is sure to keep the mean error within {measured(error, s, 6)}: "
                f"the least in reach is {measured(least, s, 3)}."
            )
        why = " ".join(problems(self._own).values()) or "Too few rounds took place."
        raise InputError(f"No error is in reach of a sound design, whatever the thresholds. {why}")

    @cached_property
    def _measured(self) -> list[Design]:
        """Its own design, and the curve's, whose narrower gaps can fit a smaller budget."""
        s, others = self._own.scenario, (design for design, _ in self._bounds)
        cuts = (named_thresholds(d) for d in others if d.scenario.information == s.information)
        return [self._own, *(design_within(s.replace(**each), self._own.range) for each in cuts)]

    def within_budget(self, present: Design, error: float) -> Design:
        """The same under the smaller budget of `present`. That seldom takes a new search."""
        with suppress(InputError):
            if (best := self.cheapest(error)).budget.required <= present.scenario.budget:
                return best
        return Frontier(present, self._bounds).cheapest(error)

    def least_error(self) -> float:
        """The least error that `cheapest` can meet, rounded up; infinite if there is none."""
        sound = filter(_sound, [*self._passing(_sound), *self._measured])
        least = min(map(self.bound, sound), default=math.inf)
        return round_up(least) if math.isfinite(least) else least

    def bound(self, design: Design) -> float:
        """The top of the mean error's 95% interval; infinite below the turnouts measured."""
        turnout = design.equilibrium.expected_volunteers
        if turnout < min(self._turnouts, default=math.inf):
            return math.inf
        return float(np.interp(turnout, self._turnouts, self._ratios)) * _plain_error(design)

    def _passing(self, test: Callable[[Design], bool]) -> Iterator[Design]:
        """The designs that pass, in order: on a grid, and at the edges that bisection finds."""
        for ends in [] if self._own.range.empty else pairwise(_PLACES):
            yield from filter(test, map(self._at, sorted({*ends, self._edge(*ends, test)})))

    def _edge(self, first: float, second: float, test: Callable[[Design], bool]) -> float:
        """If just one of two places passes the test, the last place from it that does."""
        good, bad = (first, second) if test(self._at(first)) else (second, first)
        for _ in range(_HALVINGS * (test(self._at(good)) and not test(self._at(bad)))):
            middle = (good + bad) / 2
            good, bad = (middle, bad) if test(self._at(middle)) else (good, middle)
        return good


def _design_at(own: Design, place: float) -> Design:
    names, (lower, upper) = threshold_names(own.scenario), own.range.limits
    shares = np.clip([place] if len(names) == 1 else [2 * place - 1, 2 * place], 0, 1)
    rounded = [float(f"{x:.4g}") for x in lower * (upper / lower) ** shares]
    thresholds = dict(zip(names, np.clip(rounded, lower, upper), strict=True))
    return design_within(own.scenario.replace(**thresholds), own.range)


def _plain_error(design: Design) -> float:
    """About the standard deviation of the plain mean's error."""
    s, crowd = design.scenario, design.equilibrium
    scale = expected_scale(s.workers, crowd.expected_volunteers / s.workers)
    return math.hypot(math.sqrt(crowd.peer_variance or 0) * scale, s.shared_noise)
