"""A scenario fitted to a user's table, in which all her workers join and try."""

import math
from dataclasses import replace

import numpy as np

from theseus_core.display.formatting import number, round_down, round_up
from theseus_core.display.refinement import last
from theseus_core.model.common.arrays import Floats, Pair
from theseus_core.model.common.errors import InputError
from theseus_core.model.discovery.algorithm import iterate, worker_noise
from theseus_core.model.discovery.readings import Readings
from theseus_core.model.mechanism.design import design_of
from theseus_core.model.mechanism.feasible import alpha_for
from theseus_core.model.scenario import FIELDS, Scenario
from theseus_core.tables.table import Table

_SIMULATED_READINGS = 10**8
"""A large table gets fewer trials, so that its scenario opens quickly."""

CAVEATS = (
    "The costs and the noise at no effort are invented. The prediction is for up to "
    f"{FIELDS['tasks'].limits[1]:,} tasks with no gaps, and needs truths to include an error that "
    "all share."
)


def fit_scenario(table: Table, method: str = "crh") -> Scenario:
    """The table's crowd, with invented costs, and the α and budget that make its design sound."""
    readings, noise = table.readings, _noises(table.readings)
    low, high = _noise_range(noise)
    estimates = last(iterate(readings, method)).estimates
    truths = np.where(np.isnan(table.truths), estimates, table.truths)
    truths = np.clip(truths, *FIELDS["truth_range"].limits)
    tasks = min(readings.tasks, int(FIELDS["tasks"].limits[1]))
    slope = round_down(min(3 / high, 900), 1)  # No cost is negative, even at the worst noise.
    crowd = Scenario(
        workers=readings.workers,
        tasks=tasks,
        best_noise=(low, high),
        worst_noise=(min(round_up(1.25 * high, 2), FIELDS["worst_noise"].limits[1]),) * 2,
        prior_shape=_beta_shape((np.clip(noise, low, high) - low) / (high - low)),
        shared_noise=_rounded(_shared_noise(table, estimates, noise, method)),
        truth_range=(_rounded(truths.min(), 6), _rounded(truths.max(), 6)),
        cost_slope=(_rounded(0.9 * slope), _rounded(1.1 * slope)),
        cost_base=(5.5, 6.5),
        delta_t=high,
        method=method,
        trials=int(np.clip(round_up(_SIMULATED_READINGS / readings.workers / tasks, 1), 100, 1e4)),
        quantity="",
        unit=table.unit,
        task_noun="tasks",
    )
    crowd = crowd.replace(alpha=round_up(1.001 * alpha_for(crowd, high), 2))
    return crowd.replace(budget=round_up(1.2 * design_of(crowd).budget.required, 2))


def _noises(readings: Readings) -> Floats:
    """Each worker's noise by CRH, drawn towards the crowd's by as much as luck has spread them.

    The logarithm of a deviation from n readings has a sampling variance of about 1/2n. In a small
    crowd the estimates can settle on one worker, so none counts as far below the median.
    """
    noise = worker_noise(readings, last(iterate(readings, "crh")))
    if not (noise > 0).any():
        raise InputError("No two workers disagree on a task, so there is no noise to fit.")
    typical = float(np.median(noise[noise > 0]))
    logs = np.log(np.maximum(np.nan_to_num(noise, nan=typical), typical / readings.workers))
    luck = np.mean(0.5 / readings.per_worker())
    kept = math.sqrt(1 - luck / max(logs.var(), luck))
    drawn = np.exp(kept * (logs - logs.mean()))
    return np.asarray(drawn * np.sqrt(np.mean(np.exp(2 * logs)) / np.mean(drawn**2)))


def _noise_range(noise: Floats) -> Pair:
    (least, most), low, high = FIELDS["best_noise"].limits, noise.min(), noise.max()
    if np.median(noise) < 1.1 * least or high > most:
        raise InputError(
            f"The workers' noises run from {number(low)} to {number(high)}, and a scenario's "
            f"must be within {least:g} to {most:,}: give the readings in a "
            f"{'larger' if high > most else 'smaller'} unit."
        )
    return max(round_down(0.99 * low), least), round_up(high)


def _beta_shape(places: Floats) -> Pair:
    """The method of moments, for numbers from 0 to 1. A limit on p and q costs the variance."""
    (least, most), mean = FIELDS["prior_shape"].limits, float(np.clip(places.mean(), 0.01, 0.99))
    total = mean * (1 - mean) / max(places.var(), 1e-9) - 1
    total = np.clip(total, least / min(mean, 1 - mean), most / max(mean, 1 - mean))
    p, q = np.clip([total * mean, total * (1 - mean)], least, most)
    return _rounded(p), _rounded(q)


def _shared_noise(table: Table, estimates: Floats, noise: Floats, method: str) -> float:
    """The part of the estimates' mean squared error that independent noises do not explain.

    What they explain is measured on simulated tables with the same noises and gaps. A part that
    may be luck counts as none.
    """
    readings, known, rng = table.readings, ~np.isnan(table.truths), np.random.default_rng(0)
    if not known.any():
        return 0.0
    copies = min(math.ceil(300 / known.sum()), math.ceil(1e5 / len(readings.value)), 30)
    errors = noise[readings.worker] * rng.standard_normal((copies, len(readings.value)))
    own = [last(iterate(replace(readings, value=x), method)).estimates[known] for x in errors]
    seen, explained = (estimates - table.truths)[known] ** 2, np.square(own)
    excess = seen.mean() - explained.mean()
    luck = 2.5 * max(seen.std(), explained.std()) / math.sqrt(len(seen))
    return math.sqrt(excess) if excess > luck else 0.0


def _rounded(value: float, digits: int = 3) -> float:
    return float(f"{value:.{digits}g}")
