"""Scenarios with reference values, and plain computations to compare the package with."""

from pathlib import Path
from types import SimpleNamespace

import numpy as np
from hypothesis import strategies as st

from theseus_core import Scenario
from theseus_core.display.sliders import INPUTS
from theseus_core.model.scenario import THRESHOLDS
from theseus_core.model.simulation import accumulator

ROOT = Path(__file__).parent.parent
QUARTER = Scenario(delta_t=0.25)
BAND = Scenario(information="incomplete", delta_l=0.2, delta_h=0.3)
_RULE = np.polynomial.legendre.leggauss(100)


def clear_cache():
    """Make the next simulation start from nothing."""
    with accumulator._lock:
        accumulator._entries.clear()


def trace(chart, name):
    return next(t for t in chart.figure()["data"] if name in t.get("name", ""))


def plain_moment(s, delta, power):
    """E[δ̲ₛ^power | δ̲ₛ ≤ Δ], by Gauss's rule over an angle, which smooths the density's ends."""
    (bottom, top), (p, q), angle = s.best_noise, s.prior_shape, (_RULE[0] + 1) * np.pi / 4
    x = max((delta - bottom) / (top - bottom), 1e-18) * np.sin(angle) ** 2
    weight = _RULE[1] * np.sin(angle) ** (2 * p - 1) * np.cos(angle) * (1 - x) ** (q - 1)
    return float(np.average((bottom + (top - bottom) * x) ** power, weights=weight))


def plain_contract(s, low, high, c1, c2):
    """The least (a, b) of Conditions (16) and (17), or (22) to (24)."""
    assumed, bottom = plain_moment(s, high, 2), s.best_noise[0]
    if s.information == "complete":
        a = s.penalty_scale * c1 / (2 * bottom)
        return a, a * (low**2 + assumed) - c1 * low + c2
    (c1_low, c1_high), (c2_low, c2_high) = s.cost_slope, s.cost_base
    room = high**2 - low**2 - (assumed - plain_moment(s, low, 2)) * (s.rules == "exact")
    a = c1_high / (2 * bottom)
    if low < high and room > 1e-9 * high**2:
        a = max(a, (c1_high * high - c1_low * low + c2_high - c2_low) / room)
    a *= s.penalty_scale
    return a, a * (low**2 + assumed) - c1_low * low + c2_high


def sampled_crowd(plan, size=20_000):
    """Workers who each do what pays best, among the design's peers or else the keenest."""
    s, rng = plan.scenario, np.random.default_rng(0)
    best = s.best_noise[0] + np.ptp(s.best_noise) * rng.beta(*s.prior_shape, size)
    worst, c1, c2 = (
        rng.uniform(*span, size) for span in (s.worst_noise, s.cost_slope, s.cost_base)
    )
    a, b = plain_contract(s, *plan.thresholds, c1, c2)
    noise = np.clip(c1 / np.maximum(2 * a, 1e-300), best, worst)
    keenest = noise[np.argmax(b - a * noise**2 - c2 + c1 * noise)]
    peers = plan.equilibrium.peer_variance or keenest**2
    joins = b - a * (noise**2 + peers) - c2 + c1 * noise > (
        0 if plan.equilibrium.peer_variance else 1e-6
    )
    return SimpleNamespace(best=best, worst=worst, noise=noise, joins=joins)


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
