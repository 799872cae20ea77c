"""The checks of Lab 1, Theseus from scratch. Each tries an answer on many seeded cases."""

from collections.abc import Callable
from typing import Any

import numpy as np

from theseus_core.model.common.arrays import Floats
from theseus_core.model.mechanism.utility import best_response, expected_penalty

from .feedback import compare_answer

_NUMERICAL_ERROR = 0.051
"""A best response that was found by trial may be this far off: half a step of a grid of 0.1."""


def _mae(function: Any) -> str:
    rng = np.random.default_rng(0)
    cases = [tuple(rng.normal(20, 3, (2, tasks))) for tasks in (5, 2, 8, 30, 13, 4)]
    slips: dict[str, Callable[[Floats, Floats], Any]] = {
        "Errors above and below the truth cancel: take np.abs first.": lambda x, t: (x - t).mean(),
        "That squares the errors. Take their absolute values.": lambda x, t: ((x - t) ** 2).mean(),
    }
    general = "Subtract, take absolute values, and then average over as many tasks as there are."
    compare_answer(function, cases, lambda x, t: abs(x - t).mean(), slips, general)
    return "This is the error that every plot of the dashboard reports."


def _ideal_estimates(function: Any) -> str:
    rng = np.random.default_rng(0)
    sizes = ((3, 5), (5, 30), (7, 4), (2, 3))
    cases = [(rng.normal(20, 5, size), rng.uniform(0.3, 4, size[0])) for size in sizes]

    def weighted(power: int) -> Callable[[Floats, Floats], Any]:
        return lambda readings, noise: np.average(readings, 0, noise**power)

    slips = {
        "That is the plain mean, which trusts everyone alike.": weighted(0),
        "Nearly: the weight is one over the variance, so square the noise.": weighted(-1),
    }
    general = "Use Equation (2), with 1 / noise**2 for the weights, and divide by their sum."
    compare_answer(function, cases, weighted(-2), slips, general)
    return "No weights do better on average. CRH has to guess them, since nobody tells it δ."


def _expected_pay(function: Any) -> str:
    cases = np.random.default_rng(0).uniform((0.2, 60, 0.5, 0.5), (2, 90, 4, 3), (8, 4)).tolist()
    slips: dict[str, Callable[[float, float, float, float], float]] = {
        "Her peer errs too, and that widens the gap.": lambda a, b, d, r: b - a * d**2,
        "Variances add, not noises: square each one.": lambda a, b, d, r: b - a * (d + r),
        "Put the sum of both variances in brackets.": lambda a, b, d, r: b - a * d**2 - r**2,
        "That is the penalty. Take it from the bonus b.": lambda a, b, d, r: a * (d**2 + r**2),
    }
    general = "The truth cancels in the gap. What is the variance of a difference of errors?"
    compare_answer(
        function, cases, lambda a, b, d, r: b - expected_penalty(a, d, r**2), slips, general
    )
    return "The truth has dropped out: she is fined for her own noise, though nobody can see it."


def _best_response(function: Any) -> str:
    low, high = (0.5, 0.5, 1.0, 4.0), (8.0, 8.0, 2.0, 5.0)
    drawn = np.random.default_rng(0).uniform(low, high, (30, 4)).tolist()
    # These two peaks lie far below the best noise.
    drawn += [[0.2, 1.5, 1.2, 4.5], [0.35, 3.0, 1.1, 4.2]]
    cases = [(c1 / (2 * peak), c1, best, worst) for peak, c1, best, worst in drawn]
    slips: dict[str, Callable[[float, float, float, float], Any]] = {
        "She cannot go below her best noise or above her worst: try np.clip.": (
            lambda a, c1, best, worst: c1 / (2 * a)
        ),
        "Python reads c1 / 2 * a as (c1 / 2) * a. Put 2 * a in brackets.": (
            lambda a, c1, best, worst: np.clip(c1 / 2 * a, best, worst)
        ),
    }
    general = "Set the derivative, c₁ − 2aδ, to zero, and keep δ from best to worst."
    compare_answer(function, cases, best_response, slips, general, _NUMERICAL_ERROR)
    return "Neither b nor her peers appear in it. So a ≥ c₁ / 2δ̲ buys everyone's full effort."


EXERCISES: dict[str, Callable[[Any], str]] = {
    "mae": _mae,
    "ideal_estimates": _ideal_estimates,
    "expected_pay": _expected_pay,
    "best_response": _best_response,
}
