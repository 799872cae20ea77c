"""Accuracy against spend as Δ moves, and the cheapest design for an error."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from theseus_core.analysis.charts.axes import fitted, titled
from theseus_core.analysis.charts.chart import (
    ROOM_FOR_A_HANDLE,
    Chart,
    Columns,
    Handle,
    Spec,
    stacked,
)
from theseus_core.analysis.charts.marks import band, line, now_star, points, rule
from theseus_core.analysis.charts.palette import BLUE, GREY, INK, ORANGE
from theseus_core.display.formatting import number, round_up
from theseus_core.display.refinement import last
from theseus_core.display.sliders import INPUTS, setting_text
from theseus_core.display.words import measured, money
from theseus_core.model.common.arrays import Floats
from theseus_core.model.common.errors import InputError, checks_arguments
from theseus_core.model.mechanism.design import (
    OFTEN_CALLED_OFF,
    Design,
    design_of,
    named_thresholds,
    threshold_names,
)
from theseus_core.model.mechanism.prior import Prior
from theseus_core.model.scenario import Scenario, as_scenario

from .design_arrays import is_short
from .frontier import ERROR, Frontier
from .outcomes import Measurement, cached_design, with_enough_trials

_POINTS, _ABOUT_THE_SAME = 15, 1.05

TITLE = "What does a given accuracy cost?"


@dataclass(frozen=True)
class Tradeoff:
    """Errors over Δₜ, or over Δₗ with Δₕ in proportion; `current` indexes the scenario's own.

    `designs` stays empty until all are worked out. `frontier` finds the cheapest for an error.
    """

    designs: list[Design]
    mae: Floats
    margins: Floats
    current: int
    progress: float
    frontier: Frontier


@dataclass(frozen=True)
class Answer:
    """The cheapest `design` for an `error`, if any, beside the `present` one."""

    present: Design
    sentence: str
    error: float | None = None
    design: Design | None = None


@checks_arguments
def cheapest(scenario: Scenario, error: float) -> Design:
    """Find the thresholds that reach a mean error for the least expected spend.

    Args:
        scenario: The inputs. Only the thresholds are changed. More `trials` narrow the margin.
        error: The mean absolute error needed. The whole of its 95% interval must be within this.

    Returns:
        A sound `Design`. If there is none, an `InputError` names the least error in reach.

    >>> cheapest(Scenario(), error=0.07).sound
    True
    """
    error = ERROR.checked("error", error)
    return last(refine_tradeoff(as_scenario(scenario))).frontier.cheapest(error)


def without_budget(scenario: Scenario) -> Scenario:
    """The scenario with all the money that there is. Its curve serves for any budget."""
    return scenario.replace(budget=INPUTS["budget"].limits[1])


def refine_tradeoff(scenario: Scenario) -> Iterator[Tradeoff]:
    """The curve, as its rounds come in."""
    own, scenario = design_of(scenario), with_enough_trials(scenario)
    (low, high), (bottom, top) = own.thresholds, scenario.best_noise
    grid = [float(f"{x:.2g}") for x in np.geomspace(bottom, top, _POINTS + 1)[1:]]
    delta = np.union1d(np.clip(grid, bottom, top), [low])
    if scenario.information == "complete":
        scenarios = [scenario.replace(delta_t=x) for x in delta]
    else:
        delta = delta[(delta * high / low <= top) | (delta == low)]
        highs = np.clip(delta * high / low, bottom, top)
        pairs = zip(delta, highs, strict=True)
        scenarios = [scenario.replace(delta_l=x, delta_h=y) for x, y in pairs]
    everyone = scenario.replace(information="complete", delta_t=top, penalty_scale=1)
    beyond = [everyone.replace(delta_t=x) for x in _turnouts_missed(own, scenarios, grid)]
    measurement = Measurement([*scenarios, *beyond, everyone], "mae", stop_early=True)
    current, count = int(np.searchsorted(delta, low)), len(delta)
    for progress in measurement.steps():
        (mae, margins), found = measurement.results(), measurement.designs
        designs = [found[i] for i in range(count)] if len(found) >= count else []
        frontier = Frontier(own, [(design, mae[i] + margins[i]) for i, design in found.items()])
        errors = mae[: len(designs)], margins[: len(designs)]
        yield Tradeoff(designs, *errors, current, progress, frontier)


def _turnouts_missed(own: Design, curve: list[Scenario], grid: list[float]) -> list[float]:
    """Each Δₜ of the grid that is in the range, and brings in fewer or more than the curve does."""
    s, (lower, upper) = own.scenario, own.range.limits
    if s.information == "complete":
        return []
    fewest, most = (cached_design(curve[i]).equilibrium.expected_volunteers for i in (0, -1))
    turnouts = zip(grid, s.workers * Prior.of(s).F(grid), strict=True)
    return [x for x, n in turnouts if lower <= x < upper and not fewest <= n <= most]


def answer(curve: Tradeoff, present: Design, error: float | None = None) -> Answer:
    """What an error costs under the budget of `present`. By default it is that design's error."""
    s, frontier = present.scenario, curve.frontier
    if curve.progress < 1:
        return Answer(present, "Computing…", error)
    if error is None:
        own = frontier.bound(present)
        error = round_up(own, 2) if present.sound and math.isfinite(own) else frontier.least_error()
    try:
        best = frontier.within_budget(present, min(error, ERROR.limits[1]))
    except InputError as refusal:
        return Answer(present, str(refusal), error if math.isfinite(error) else None)
    takes = f"An error of {measured(error, s, 6)} or less takes"
    spend, now = best.budget.expected_spend, present.budget.expected_spend
    # Each design has its own luck, so another that is only a little cheaper is not offered.
    if present.sound and curve.mae[curve.current] <= error and now <= _ABOUT_THE_SAME * spend:
        return Answer(present, f"{takes} about {money(now, s)} a round, as now.", error, present)
    place = " and ".join(setting_text(*each) for each in named_thresholds(best).items())
    sentence = f"{takes} {money(spend, s)} a round, with {place}. You now pay {number(now)}."
    return Answer(present, sentence, error, best)


def tradeoff_chart(curve: Tradeoff, found: Answer) -> Chart:
    """Each marker is one Δ at which most rounds take place. The diamond is the answer."""
    s, designs = found.present.scenario, curve.designs
    spend = np.array([design.budget.expected_spend for design in designs])
    off = np.array([design.equilibrium.called_off for design in designs])
    shown = np.isfinite(curve.mae) & (spend > 0) & (off <= OFTEN_CALLED_OFF)
    flawed = np.array([is_short(d.budget.required, s.budget) or not d.sound for d in designs], bool)
    labels = [setting_text(threshold_names(s)[0], design.thresholds[0]) for design in designs]
    x, y, margin = spend[shown], curve.mae[shown], curve.margins[shown]
    along: Spec = {"mode": "lines+markers", "hovertext": np.array(labels)[shown]}
    now = shown & (np.arange(len(designs)) == curve.current)
    level = [found.error] if found.error else []
    best = [found.design.budget.expected_spend] if found.design else []
    reached = [min(curve.frontier.bound(found.design), *level)] if found.design else []
    data = [
        *band(
            "95% confidence", x, np.maximum(y - margin, y / 10), y + margin, BLUE, showlegend=False
        ),
        line("as Δ loosens", x, y, BLUE, **along),
        points("flawed", x[flawed[shown]], y[flawed[shown]], GREY, "x", 10, hoverinfo="skip"),
        now_star(spend[now], curve.mae[now]),
        points("cheapest", best, reached, ORANGE, "diamond", 13, cliponaxis=False),
    ]
    layout = {
        "xaxis": fitted(titled("cost of a round", s.currency) + ", log scale", x, best, log=True),
        "yaxis": fitted(titled("average error", s.unit), y, level, reached, log=True),
        "shapes": [rule("y", error, "error needed", INK, side="below left") for error in level],
        "margin": ROOM_FOR_A_HANDLE,
    }
    handles = tuple(Handle("error", float([*best, *x][0]), e) for e in level if best or len(x))
    table = partial(_table, curve, found)
    return Chart(TITLE, found.sentence, data, layout, handles=handles, table=table)


def _table(curve: Tradeoff, found: Answer) -> Columns:
    """The curve's rows, and then the cheapest design's, which has only a bound on its error."""
    rows: list[Columns] = [
        {"point": "curve", **_row(design), "mae": mae, "margin": margin}
        for design, mae, margin in zip(curve.designs, curve.mae, curve.margins, strict=True)
    ]
    if found.design:
        rows.append({"point": "cheapest", **_row(found.design), "mae_at_most": found.error})
    return stacked(*rows)


def _row(design: Design) -> Columns:
    spend, off = design.budget.expected_spend, design.equilibrium.called_off
    return {**named_thresholds(design), "spend": spend, "called_off": off}
