"""The paper's Figures 2 to 5: each policy's MAE in Settings I to IV, as charts and as a file."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from functools import lru_cache, partial
from html import escape
from statistics import fmean

import numpy as np

from theseus_core.analysis.charts.axes import axis, fitted
from theseus_core.analysis.charts.chart import Chart, Columns, Spec, stacked
from theseus_core.analysis.charts.marks import POLICY_STYLE, line, policy_name
from theseus_core.display.formatting import capital, number, percent
from theseus_core.display.refinement import throttled
from theseus_core.display.sliders import INPUTS
from theseus_core.model.common.arrays import Floats
from theseus_core.model.common.numerics import spline_weights
from theseus_core.model.mechanism.design import design_of
from theseus_core.model.mechanism.feasible import delta_range
from theseus_core.model.mechanism.prior import Prior
from theseus_core.model.scenario import Scenario
from theseus_core.model.simulation.accumulator import Accumulator, advance_all, thread_count
from theseus_core.model.simulation.batch import (
    THRESHOLD_STREAM,
    Block,
    Offer,
    baseline_mae,
    baseline_noise,
    between,
    stream,
    theseus_batch,
)
from theseus_core.model.simulation.policies import POLICIES

TABLE_1_ALPHA = 5
FIGURE_TRIALS = Scenario().trials
_KNOTS = np.linspace(0, 1, 5)


@dataclass(frozen=True)
class Setting:
    """A row of Table 1: the figure that shows it, and the field that varies."""

    figure: int
    information: str
    varies: str
    values: range


SETTINGS = {
    "I": Setting(2, "complete", "workers", range(120, 151, 5)),
    "II": Setting(3, "complete", "tasks", range(10, 41, 5)),
    "III": Setting(4, "incomplete", "workers", range(120, 151, 5)),
    "IV": Setting(5, "incomplete", "tasks", range(10, 41, 5)),
}


@dataclass(frozen=True)
class Point:
    """The mean and deviation of one policy's MAE, over the rounds that took place."""

    setting: str
    workers: int
    tasks: int
    policy: str
    mean: float | None
    std: float | None
    rounds: int
    called_off: float
    seed: int


@dataclass(frozen=True)
class Reproduction:
    """The figures while they refine. `points` reads the latest rounds."""

    progress: float
    _accumulators: list[tuple[str, Scenario, Accumulator, Accumulator]]

    @property
    def points(self) -> list[Point]:
        """Every point of the four figures."""
        points = []
        for setting, s, ours, baselines in self._accumulators:
            both = [*ours.values.T, *baselines.values.T] if ours.done and baselines.done else []
            for policy, mae in zip(POLICIES, both, strict=False):
                held = mae[~np.isnan(mae)]
                mean, std = (float(held.mean()), float(held.std())) if len(held) else (None, None)
                off = 1 - len(held) / len(mae)
                place = setting, s.workers, s.tasks, policy
                points.append(Point(*place, mean, std, len(held), off, s.seed))
        return points


def refine_figures(
    trials: int, seed: int, stop_early: bool = False, only: str = ""
) -> Iterator[Reproduction]:
    """All points grow together, at the default α: Table 1's leaves no Δ to draw.

    The points of one figure share their random numbers. `stop_early` is as for an `Accumulator`.
    `only` names the one setting to compute.
    """
    accumulators, baselines = [], dict[tuple[str, int], Accumulator]()
    shared = partial(baseline_mae, draw=lru_cache(thread_count())(baseline_noise))
    for name in [only] if only else SETTINGS:
        setting = SETTINGS[name]
        base = Scenario(information=setting.information, trials=trials, seed=seed)
        largest = base.replace(**{setting.varies: setting.values[-1]})
        block = Block.fitting(largest.workers, largest.tasks)
        small = Offer.of(design_of(largest)).block(largest)
        for value in setting.values:
            s = base.replace(**{setting.varies: value})
            ours = Accumulator(partial(_theseus_mae, s, small), small.rounds, trials, stop_early)
            theirs = Accumulator(partial(shared, s, block), block.rounds, trials, stop_early)
            accumulators.append(
                (name, s, ours, baselines.setdefault((setting.varies, value), theirs))
            )
    ordered = dict.fromkeys(tally for _, _, *pair in accumulators for tally in pair)
    steps = throttled(advance_all(list(ordered)))
    return (
        Reproduction(share * all(each.done for each in ordered), accumulators) for share in steps
    )


def drawn_offer(scenario: Scenario, uniform: Floats) -> Offer:
    """Thresholds anew for each round, uniform over the range, from 2 × rounds uniforms."""
    feasible, prior = delta_range(scenario), Prior.of(scenario)
    span = (feasible.lower, feasible.upper or feasible.lower)
    if scenario.information == "complete":
        delta = between(span, uniform[0])
        return Offer(delta, delta, prior.A(delta), span[1])
    first, second = np.sort(uniform, axis=0)
    shortfall, noisiest = _equilibria(scenario.workers, span)
    high = between(span, second)
    rows, columns = (spline_weights(_KNOTS, at) for at in (first, (second - first) / (1 - first)))
    variance = (rows @ shortfall * columns).sum(axis=1) * prior.A(high)
    return Offer(between(span, first), high, variance, noisiest)


def _theseus_mae(scenario: Scenario, block: Block, index: int) -> Floats:
    uniform = stream(scenario.seed, THRESHOLD_STREAM, index).random((2, block.rounds))
    batch = theseus_batch(scenario, drawn_offer(scenario, uniform), block, index)
    return batch.mae(scenario.method)[:, None]


@lru_cache(maxsize=8)
def _equilibria(workers: int, span: tuple[float, float]) -> tuple[Floats, float]:
    """The real peer variance over A(Δₕ), at a spline's knots, and a ceiling on volunteers' noise.

    Solving for each round's pair would take minutes. The spline's arguments are the place of
    Δₗ in the range, and that of Δₕ in what is left. Where the two meet, the ratio is 1.
    """
    scenario = Scenario(information="incomplete", workers=workers)
    ratio, noisiest = np.ones((len(_KNOTS), len(_KNOTS))), span[1]
    for i, low in enumerate(between(span, _KNOTS[:-1])):
        for j, high in enumerate(between((low, span[1]), _KNOTS[1:]), start=1):
            crowd = design_of(scenario.replace(delta_l=low, delta_h=high)).equilibrium
            ratio[i, j] = (crowd.peer_variance or 0) / Prior.of(scenario).A(high)
            noisiest = max(noisiest, crowd.noisiest or 0)
    return ratio, 1.05 * noisiest


def caption(trials: int, stop_early: bool = False) -> str:
    """How the figures are made, and why their α is not Table 1's."""
    crowds = SETTINGS["I"].values
    opens = [delta_range(Scenario(workers=s)).alpha_needed for s in (crowds[0], crowds[-1])]
    rounds = (
        f"enough rounds to know each mean within {percent(trials**-0.5)}"
        if stop_early
        else f"{trials:,} rounds a point"
    )
    return (
        "Settings I to IV, with the paper's own crowd: the mean and deviation of the error over "
        f"{rounds}, with Δ drawn anew from its range in each round. They use α = "
        f"{Scenario().alpha:g}, because Table 1's α = {TABLE_1_ALPHA} leaves the range empty: it "
        f"opens at α ≈ {number(opens[0])} for S = {crowds[0]}, and {number(opens[1])} for S = "
        f"{crowds[-1]}."
    )


def setting_chart(name: str, points: Sequence[Point], finished: bool = True) -> Chart:
    """Means with bars of one deviation."""
    setting, data, tops = SETTINGS[name], list[Spec](), list[float]()
    for policy, style in POLICY_STYLE.items():
        own = _measured(points, name, policy)
        x, y = [getattr(p, setting.varies) for p in own], [p.mean or 0 for p in own]
        tops += [(p.mean or 0) + (p.std or 0) for p in own]
        deviations = {"array": [p.std or 0 for p in own], "color": style["colour"]}
        data.append(
            line(policy_name(policy), x, y, style["colour"], style["dash"], mode="lines+markers")
            | {"marker": {"symbol": style["symbol"], "size": 8}}
            | {"error_y": deviations | {"thickness": 1.3, "width": 3}}
        )
    sentence = _sentence(name, points, finished) if data[0]["y"] else "Computing…"
    values = setting.values
    x_axis = axis(INPUTS[setting.varies].title, values[0] - 2, values[-1] + 2, dtick=5)
    layout = {"xaxis": x_axis, "yaxis": fitted("average error", tops)}

    def table() -> Columns:
        """No link is given, since Δ is drawn anew in each round and so fits no scenario."""
        return stacked(*(asdict(point) for point in points if point.setting == name))

    costs = "known" if setting.information == "complete" else "unknown"
    title = f"Figure {setting.figure}, costs {costs}: do more {setting.varies} lower the error?"
    return Chart(title, sentence, data, layout, table=table)


def _sentence(name: str, points: Sequence[Point], finished: bool) -> str:
    ours, idle = (_measured(points, name, policy) for policy in ("theseus", "max_std"))
    ratio = fmean(p.mean or 0 for p in ours) / fmean(p.mean or 0 for p in idle)
    off = fmean(p.called_off for p in ours)
    done = f" {capital(percent(off))} of its rounds are called off." if finished and off > 0 else ""
    trend = _trend(ours[0], ours[-1], SETTINGS[name].varies)
    return f"{trend}. It is {percent(ratio)} of what it is when nobody tries.{done}"


def _measured(points: Sequence[Point], name: str, policy: str) -> list[Point]:
    return [p for p in points if (p.setting, p.policy) == (name, policy) and p.mean is not None]


def _trend(first: Point, final: Point, varies: str) -> str:
    """A change counts only if it is more than two standard errors."""
    change = (final.mean or 0) / (first.mean or 1) - 1
    errors = ((p.std or 0) / (p.mean or 1) / math.sqrt(p.rounds) for p in (first, final))
    span = f"from {getattr(first, varies)} to {getattr(final, varies)} {varies}"
    if abs(change) <= 2 * math.hypot(*errors):
        return f"Not measurably: {span} the error under Theseus stays level"
    answer, direction = ("No", "rises") if change > 0 else ("Yes", "falls")
    return f"{answer}: {span} the error under Theseus {direction} by {abs(change):.0%}"


def offline_page(points: Sequence[Point], trials: int) -> str:
    """One HTML page that needs no network: plotly.js is inside it."""
    from plotly.io import to_html

    config = {"displayModeBar": False, "typesetMath": False, "responsive": True}
    sections: list[str] = []
    for name in SETTINGS:
        chart = setting_chart(name, points)
        figure = chart.figure()
        figure["layout"]["legend"] = {"orientation": "h", "y": 1, "yanchor": "bottom"}
        plot = to_html(
            figure, config, include_plotlyjs=not sections, full_html=False, default_height="270px"
        )
        heading = f"<h2>{escape(chart.title)}</h2><p>{escape(chart.sentence)}</p>"
        sections.append(f"<section>{heading}{plot}</section>")
    return f"""<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><title>Theseus: Figures 2 to 5</title>
<meta name="viewport" content="width=device-width, initial-scale=1"><link rel="icon" href="data:,">
<style>
body {{ max-width: 1200px; margin: auto; padding: 0 16px; font-family: Arial, sans-serif }}
main {{ display: grid; grid-template-columns: repeat(auto-fit, minmax(min(480px, 100%), 1fr)) }}
section {{ min-width: 0; padding-right: 12px }} h2 {{ font-size: 18px; margin-bottom: 0 }}
</style></head><body><h1>Theseus: Figures 2 to 5, reproduced</h1>
<p>{escape(caption(trials))}</p><main>{"".join(sections)}</main></body></html>
"""
