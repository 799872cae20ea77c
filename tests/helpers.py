"""Scenarios with reference values, and plain computations to hold the package against."""

from pathlib import Path

import numpy as np
from hypothesis import strategies as st

from theseus_core import Scenario
from theseus_core.scenario import INPUTS, THRESHOLDS

ROOT = Path(__file__).parent.parent
QUARTER = Scenario(delta_t=0.25)
BAND = Scenario(information="incomplete", delta_l=0.2, delta_h=0.3)


def trace(chart, name):
    return next(t for t in chart.figure()["data"] if t.get("name", "").startswith(name))


def plain_crh(readings, tolerance=1e-8):
    """Algorithm 1 with Equation (29), on complete data."""
    estimates = readings.mean(axis=0)
    spread = np.sqrt(np.mean((readings - estimates) ** 2))
    for _ in range(100):
        distance = np.maximum(((readings - estimates) ** 2).sum(axis=1), 1e-12 * spread**2)
        weights = np.log(distance.sum() / distance)
        previous, estimates = estimates, weights @ readings / weights.sum()
        if np.sqrt(np.mean((estimates - previous) ** 2)) <= tolerance * spread:
            break
    return estimates


def _between(low, high, log=False):
    inside = st.floats(0, 1).map(
        lambda u: low * (high / low) ** u if log else low + (high - low) * u
    )
    return st.sampled_from([low, high]) | inside.map(lambda x: min(max(x, low), high))


@st.composite
def scenarios(draw, trials=50, limits=False):
    """Any position of the sliders, ends included; with `limits`, anything that can be typed."""
    fields = {"trials": trials}
    for name, described in INPUTS.items():
        if name in fields or name in THRESHOLDS or draw(st.integers(0, 3)) == 0:
            continue
        if described.kind == "choice":
            fields[name] = draw(st.sampled_from([key for key, _ in described.choices]))
            continue
        low, high = described.slider
        if limits and name not in ("workers", "tasks", "worst_noise"):
            low, high = described.limits
        one = _between(low, high, log=low > 0 and (described.log or limits))
        if described.kind in ("range", "pair"):
            pair = (draw(one), draw(one))
            fields[name] = tuple(sorted(pair)) if described.kind == "range" else pair
        else:
            fields[name] = round(draw(one)) if described.kind == "whole" else draw(one)
    low, high = fields.get("best_noise", Scenario().best_noise)
    if high < 1.01 * low:
        low, high = fields["best_noise"] = (low / 1.01, high) if low > 1 else (low, high * 1.01)
    fields["worst_noise"] = tuple(max(x, high) for x in fields.get("worst_noise", (5, 10)))
    for name in THRESHOLDS:
        fields[name] = draw(st.none() | _between(low, high, log=True))
    return Scenario(**fields)
