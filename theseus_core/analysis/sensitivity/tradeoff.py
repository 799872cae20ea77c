"""Accuracy against spend as Δ moves, with the gain over Max Std split into effort and selection."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from theseus_core.analysis.charts.axes import fitted, titled
from theseus_core.analysis.charts.chart import Chart, Columns, Spec
from theseus_core.analysis.charts.marks import band, line, now_star, points, policy_name, rule
from theseus_core.analysis.charts.palette import BLUE, GREEN, GREY, INK, PURPLE
from theseus_core.analysis.design.behaviour import CROSS_LEGEND, Effort, effort
from theseus_core.display.formatting import number, percent, told_apart
from theseus_core.display.refinement import last
from theseus_core.display.words import measured
from theseus_core.model.common.arrays import Floats
from theseus_core.model.common.errors import checks_arguments
from theseus_core.model.mechanism.design import OFTEN_CALLED_OFF, Design, design_of, threshold_names
from theseus_core.model.mechanism.prior import Prior
from theseus_core.model.scenario import Scenario, as_scenario
from theseus_core.model.simulation.policies import baseline_accumulator

from .frontier import ERROR, Frontier
from .outcomes import Measurement, cached_design, with_enough_trials

_POINTS = 15

TITLE = "Does spending more buy accuracy?"


@dataclass(frozen=True)
class Tradeoff:
    """A curve over Δₜ, or over Δₗ with Δₕ in proportion; `current` indexes the scenario's own.

    From `max_std` to `all_at_best` is the gain by effort; from there on, the gain by selection.
    `nobody_tries` holds for the whole curve. `frontier` finds the cheapest design for an error.
    """

    design: Design
    delta: Floats
    spend: Floats
    mae: Floats
    margins: Floats
    called_off: Floats
    nobody_tries: bool
    current: int
    max_std: float
    all_at_best: float
    progress: float
    frontier: Frontier

    @property
    def symbol(self) -> str:
        """The threshold that moves, as a sentence names it."""
        return "Δ" if self.design.scenario.information == "complete" else "Δₗ"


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
    return last(refine_tradeoff(as_scenario(scenario), baseline=False)).frontier.cheapest(error)


def refine_tradeoff(scenario: Scenario, baseline: bool = True) -> Iterator[Tradeoff]:
    """The curve, as its rounds come in. Without `baseline`, Max Std is left out."""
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
    baselines = baseline_accumulator(scenario, stop_early=True)
    current = int(np.searchsorted(delta, low))
    for progress in measurement.steps():
        while baseline and baselines.progress < progress:
            baselines.advance()
        mae, margins = measurement.results()
        designs = [measurement.designs.get(i) for i in range(len(delta))]
        spend = np.array([design.budget.expected_spend if design else np.nan for design in designs])
        max_std = float(baselines.values[:, 1].mean()) if baseline and progress else np.nan
        off = np.array([design.equilibrium.called_off if design else np.nan for design in designs])
        curve = (delta, spend, mae[: len(delta)], margins[: len(delta)], np.nan_to_num(off))
        efforts = {effort(design) for design in designs if design} - {Effort.NOBODY}
        idle = efforts == {Effort.IDLE}
        frontier = Frontier(own, [(d, mae[i] + margins[i]) for i, d in measurement.designs.items()])
        yield Tradeoff(own, *curve, idle, current, max_std, mae[-1], progress, frontier)


def _turnouts_missed(own: Design, curve: list[Scenario], grid: list[float]) -> list[float]:
    """Each Δₜ of the grid that is in the range, and brings in fewer or more than the curve does."""
    s, (lower, upper) = own.scenario, own.range.limits
    if s.information == "complete":
        return []
    fewest, most = (cached_design(curve[i]).equilibrium.expected_volunteers for i in (0, -1))
    turnouts = zip(grid, s.workers * Prior.of(s).F(grid), strict=True)
    return [x for x, n in turnouts if lower <= x < upper and not fewest <= n <= most]


def tradeoff_chart(curve: Tradeoff) -> Chart:
    """Each marker is one Δ. The two steps down from Max Std stand at the scenario's own spend."""
    shown = np.isfinite(curve.mae) & (curve.spend > 0)
    usable, now = shown & (curve.called_off <= OFTEN_CALLED_OFF), curve.current
    s, spend, mae, margin = curve.design.scenario, curve.spend, curve.mae, curve.margins
    pairs = zip(curve.delta, curve.called_off, strict=True)
    labels = np.array(
        [f"{curve.symbol} = {number(x)}; {percent(off)} called off" for x, off in pairs]
    )
    lowest = np.maximum(mae - margin, mae / 10)[usable]
    data = band(
        "95% confidence", spend[usable], lowest, (mae + margin)[usable], BLUE, showlegend=False
    )
    along: Spec = {"mode": "lines+markers", "hovertext": labels[usable]}
    loosening = "as Δ loosens" if curve.symbol == "Δ" else "as both cuts loosen"
    data.append(line(loosening, spend[usable], mae[usable], BLUE, **along))
    if (rare := shown & ~usable).any():
        data.append(
            points(CROSS_LEGEND, spend[rare], mae[rare], GREY, "x", 7, hovertext=labels[rare])
        )
    shapes = [rule("y", curve.max_std, policy_name("max_std"), PURPLE, side="right")]
    if math.isfinite(curve.all_at_best):
        side = "below left" if (mae[shown][:1] > curve.all_at_best).any() else "left"
        shapes.append(rule("y", curve.all_at_best, "all join and try", GREY, side=side))
    if shown[now]:
        x, steps = [spend[now]] * 2, (curve.max_std, curve.all_at_best, mae[now])
        if effort(curve.design) is Effort.HARDEST and steps[0] > steps[1] > steps[2]:
            data += [
                line("gain by effort", x, steps[:2], GREEN, width=5),
                line("gain by selection", x, steps[1:], INK, "dot", 3),
            ]
        star = now_star(x[:1], steps[2:]) | {"hovertext": labels[[now]]}
        data.append(star | {"showlegend": False})  # The legend would need a second line.
    levels = [1.3 * curve.max_std, curve.max_std / 2, curve.all_at_best]
    layout = {
        "xaxis": fitted(
            titled("cost of a round", s.currency) + ", log scale", spend[shown], log=True
        ),
        "yaxis": fitted(
            titled("average error", s.unit), mae[shown], 0.7 * mae[shown], levels, log=True
        ),
        "shapes": shapes,
    }
    sentence = "Computing…" if curve.progress < 1 and usable.sum() < 2 else _answer(curve, usable)
    if shown[now] and not usable[now]:
        sentence += f" At the present Δ, {percent(curve.called_off[now])} of rounds are called off."
    return Chart(TITLE, sentence, data, layout, table=partial(_table, curve))


def _table(curve: Tradeoff) -> Columns:
    return {
        threshold_names(curve.design.scenario)[0]: curve.delta,
        "spend": curve.spend,
        "mae": curve.mae,
        "margin": curve.margins,
        "called_off": curve.called_off,
        "mae_max_std": curve.max_std,
        "mae_all_at_best": curve.all_at_best,
    }


def _answer(curve: Tradeoff, usable: np.ndarray) -> str:
    """Only a Δ at which most rounds take place is recommended."""
    if curve.nobody_tries:
        return "No: nobody tries, so the error owes nothing to the pay."
    if usable.sum() < 2:
        return "It cannot be said: too few Δ give rounds that mostly take place, at some cost."
    spend, mae, margin, delta = (
        x[usable] for x in (curve.spend, curve.mae, curve.margins, curve.delta)
    )
    least, dearest, cheapest = int(np.argmin(mae)), int(np.argmax(spend)), int(np.argmin(spend))
    s = curve.design.scenario
    place = f"near {curve.symbol} = {measured(delta[least], s, 3)}"
    if delta[least] > (curve.design.range.upper or 0):
        place += ", looser than the paper allows"

    def worse(i: int) -> bool:
        return bool(mae[i] - mae[least] > margin[i] + margin[least])

    if worse(dearest):
        noisier = delta[dearest] > delta[least] and effort(curve.design) is Effort.HARDEST
        why = ", because it lets noisier workers in" if noisier else ""
        answer = "Only up to a point" if worse(cheapest) else "Not measurably"
        low, high = told_apart(mae[least], mae[dearest], 2)
        return (
            f"{'No' if least == cheapest else answer}: along the line, the error is least, "
            f"{measured(low, s)} {place}. Spending more raises it to {measured(high, s)}{why}."
        )
    if worse(cheapest):
        low, high = told_apart(mae[least], mae[cheapest], 2)
        return (
            f"Yes: a higher spend takes the error from {high} down to {measured(low, s)} {place}."
        )
    low, high = told_apart(mae[least], mae.max(), 2)
    return f"Not measurably: along the line, the error stays between {low} and {measured(high, s)}."
