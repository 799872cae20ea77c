"""The prior f over a worker's best noise: a Beta(p, q) stretched over [δ̲, δ̄]."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from theseus_core.model.common.arrays import Floats
from theseus_core.model.common.numerics import betainc, betaincinv
from theseus_core.model.scenario import Scenario

_LOGIT_REACH, _TABLE_STEPS = 20.0, 4096


@dataclass(frozen=True)
class Prior:
    """F, F⁻¹, and the conditional moments R and A of the paper's Section 6."""

    low: float
    high: float
    p: float = 1.0
    q: float = 1.0

    @staticmethod
    def of(scenario: Scenario) -> "Prior":
        """The prior that a scenario describes."""
        return Prior(*scenario.best_noise, *scenario.prior_shape)

    def F(self, delta: ArrayLike) -> Floats:
        """F(Δ) = Pr(δ̲ₛ ≤ Δ)."""
        return np.asarray(betainc(self.p, self.q, self._unit(delta)))

    def quantile(self, share: ArrayLike) -> Floats:
        """F⁻¹(share)."""
        unit = betaincinv(self.p, self.q, np.asarray(share, dtype=float))
        return np.minimum(self.low + (self.high - self.low) * unit, self.high)

    def moments(self, delta: ArrayLike) -> Floats:
        """∫ uᵏ f(u) du from δ̲ to Δ, for k = 0, 1, 2 along the first axis."""
        p, q, x, width = self.p, self.q, self._unit(delta), self.high - self.low
        m0 = betainc(p, q, x)
        m1 = width * p / (p + q) * betainc(p + 1, q, x)
        m2 = width**2 * p * (p + 1) / ((p + q) * (p + q + 1)) * betainc(p + 2, q, x)
        return np.array([m0, self.low * m0 + m1, self.low**2 * m0 + 2 * self.low * m1 + m2])

    def R(self, delta: ArrayLike) -> Floats:
        """R(Δ) = E[δ̲ₛ | δ̲ₛ ≤ Δ]."""
        return self._given_below(delta, 1)

    def A(self, delta: ArrayLike) -> Floats:
        """A(Δ) = E[δ̲ₛ² | δ̲ₛ ≤ Δ]."""
        return self._given_below(delta, 2)

    def draw(self, uniform: Floats) -> Floats:
        """F⁻¹ for sampling: read from a table, since the exact inverse is slow in bulk."""
        if self.p == self.q == 1:
            return self.low + (self.high - self.low) * uniform
        values, slopes = _quantile_table(self)
        with np.errstate(divide="ignore"):
            logit = np.clip(np.log(uniform / (1 - uniform)), -_LOGIT_REACH, _LOGIT_REACH)
        place = (logit + _LOGIT_REACH) * (_TABLE_STEPS / (2 * _LOGIT_REACH))
        cell = place.astype(np.intp)
        drawn: Floats = values[cell] + slopes[cell] * (place - cell)
        return drawn.astype(uniform.dtype)

    def _unit(self, delta: ArrayLike) -> Floats:
        unit = (np.asarray(delta, dtype=float) - self.low) / (self.high - self.low)
        return np.minimum(np.maximum(unit, 0), 1)  # far quicker than np.clip for one number

    def _given_below(self, delta: ArrayLike, power: int) -> Floats:
        moments = self.moments(delta)
        some = moments[0] > 1e-280
        return np.where(some, moments[power] / np.where(some, moments[0], 1), self.low**power)


@lru_cache(maxsize=8)
def _quantile_table(prior: Prior) -> tuple[Floats, Floats]:
    logits = np.linspace(-_LOGIT_REACH, _LOGIT_REACH, _TABLE_STEPS + 1)
    values = prior.quantile(1 / (1 + np.exp(-logits)))
    return values, np.diff(values, append=values[-1])
