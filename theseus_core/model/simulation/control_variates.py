"""Control variates, with which the mean error reaches a given margin in far fewer rounds.

Most of a round's luck shows in three numbers whose expectations are known: how many join, how
noisy they are, and how far their plain mean errs. What these predict is taken out of each MAE.
The size of a shared error, if there is one, is a fourth.
"""

import numpy as np

from theseus_core.model.common.arrays import Floats
from theseus_core.model.mechanism.design import Design

from .batch import Batch

_FEWEST_ROUNDS = 40
"""Coefficients that are fitted on fewer rounds would add more variance than they remove."""


def adjusted_mae(design: Design, batch: Batch) -> Floats:
    """A number for each round that has the MAE's expectation, and less variance.

    Each half of the batch is adjusted with coefficients from the other, which avoids a bias.
    """
    mae = batch.mae(design.scenario.method)
    held = np.flatnonzero(~np.isnan(mae))
    if len(held) < 2 * _FEWEST_ROUNDS:
        return mae
    controls, adjusted = _controls(design, batch), mae.copy()
    for fitted, other in ((held[::2], held[1::2]), (held[1::2], held[::2])):
        centred = controls[fitted] - controls[fitted].mean(axis=0)
        adjusted[other] -= controls[other] @ np.linalg.lstsq(centred, mae[fitted], rcond=1e-8)[0]
    return adjusted


def _controls(design: Design, batch: Batch) -> Floats:
    """A column for each control, with expectation 0 in a round that takes place."""
    workers, crowd = design.scenario.workers, design.equilibrium
    # Designs that share cached rounds must give the same numbers, whatever their rounding errors.
    share, variance = (
        float(f"{x:.9g}") for x in (crowd.expected_volunteers / workers, crowd.peer_variance)
    )
    count = np.maximum(batch.joined.sum(axis=1), 1)
    summed_errors = (batch.noise.astype(np.float32)[:, None] @ batch.unit)[:, 0]
    squares = (summed_errors**2).mean(axis=1), (batch.noise**2).sum(axis=1)
    scale = count**-0.5  # The error of a round is about proportional to this.
    expected = expected_scale(workers, share)
    controls = [scale - expected, *(scale * (each / count / variance - 1) for each in squares)]
    if size := design.scenario.shared_noise:
        controls.append(np.abs(batch.shared).mean(axis=(1, 2)) / size - np.sqrt(2 / np.pi))
    return np.column_stack(controls)


def expected_scale(workers: int, share: float) -> float:
    """E[1/√k | k ≥ 2], for a binomial number k of volunteers."""
    if share >= 1:
        return workers**-0.5
    k = np.arange(2, workers + 1)
    log = np.cumsum(np.log((workers - k + 1) / k * share / (1 - share)))  # of Pr(k) / Pr(1)
    return float(np.average(k**-0.5, weights=np.exp(log - log.max())))
