"""Measure how well a row or column matches the sum or the mean of the others."""

import numpy as np

from theseus_core.model.common.arrays import Floats

LIKELY_MATCH, SURE_MATCH = 1.0, 3.0
"""Strengths of a match: chance would give one in 10, or in 1,000."""


def match_strength(line: Floats, others: Floats, labelled: bool = False) -> float:
    """How unlikely it is that `line` is the sum or mean of `others` by chance, in powers of ten.

    It is 0 if it is neither. A `labelled` line may be a median, an extreme, a count or a spread.
    """
    counts = np.sum(~np.isnan(others), axis=0)
    if not len(shared := np.flatnonzero(~np.isnan(line) & (counts > 1))[:40]):
        return 0
    line, others, counts = line[shared], others[:, shared], counts[shared]
    total = np.nansum(others, axis=0)
    mean = total / counts
    statistics = [total, mean]
    if labelled:
        extremes = np.nanquantile(others, [0, 0.5, 1], axis=0)
        spread = np.nanstd(others, axis=0, ddof=1)
        statistics += [*extremes, counts, spread, np.nanstd(others, axis=0), spread**2]
    step, best = rounding_steps(line), 0.0
    for statistic in statistics:
        equal = np.abs(line - statistic) <= 0.501 * step + 1e-9 * np.abs(line)
        if not (equal.all() or (equal.sum() > 2 and equal.mean() >= 0.7)):
            continue
        # If it is rounded as coarsely as the data, a careful worker's row may equal the mean.
        spread = np.nanstd(others, axis=0, ddof=1)
        reach = 2.5 * spread + np.abs(statistic - mean) if statistic is total else spread
        odds = np.log10(np.maximum(reach / step, 1))
        odds += (step < rounding_steps(others[:50].ravel()).min()) + (statistic is total) * 0.3
        best = max(best, float(odds[equal].sum()), LIKELY_MATCH * labelled)
    return best


def has_regular_steps(rows: Floats) -> bool:
    """Whether the rows go in a few fixed steps, as made-up numbers do, which match by chance."""
    steps = np.nan_to_num(np.diff(rows[:12, :40], axis=0)).round(9)
    return 2 * len(np.unique(steps, axis=0)) <= len(steps) + 1


def rounding_steps(values: Floats) -> Floats:
    """The place of each number's last digit, such as 0.01 for 2.25."""
    places = 10.0 ** np.arange(9)
    scaled = np.nan_to_num(values)[:, None] * places
    whole = np.abs(scaled - np.round(scaled)) < 1e-6
    return 1 / places[np.where(whole.any(axis=1), whole.argmax(axis=1), -1)]
