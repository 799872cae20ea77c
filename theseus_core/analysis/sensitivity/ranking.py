"""Every input, ranked by how far an outcome ranges while it alone moves, and the chart of that."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from theseus_core.analysis.charts.axes import fitted, open_axis
from theseus_core.analysis.charts.chart import Chart, Columns, Spec, stacked
from theseus_core.analysis.charts.marks import LABEL_MARGIN, line, marker_line
from theseus_core.analysis.charts.palette import BLUE
from theseus_core.display.formatting import capital
from theseus_core.model.common.arrays import Floats
from theseus_core.model.common.inputs import Input
from theseus_core.model.mechanism.design import design_of
from theseus_core.model.scenario import Scenario

from .design_arrays import evaluate_each, has_array_formula
from .factors import FACTORS, factors_of, with_factors
from .outcomes import OUTCOMES, Measurement, outcome_named, with_enough_trials

SPAN = Input(
    "choice",
    "Each input moves",
    meaning="One at a time, as far as it may. Click a bar to sweep its input.",
    choices=(("wide", "½ to 2×"), ("small", "±5%")),
)

_SPANS = {
    "wide": ("from half to double", np.geomspace(0.5, 2, 5), 0.05),
    "small": ("by 5% each way", np.array([0.95, 1, 1.05]), 0.2),
}
"""Its words, the multiples that are tried, and the share of the trials that they need."""

_MOST_CALLED_OFF = 0.5
"""Past this share of rounds, an error would rest on too few, and luck would lengthen its bar."""

_MOST_BARS = 10


@dataclass(frozen=True)
class Effect:
    """The outcome's `results` where an input, named by its key, takes these `values`.

    They run from `low` to `high`, a distance that is known up to `margin`.
    """

    input: str
    values: Floats
    results: Floats
    low: float
    high: float
    margin: float

    @property
    def size(self) -> float:
        """The length of its bar. Rounding errors count as none."""
        return self.high - self.low if self.high - self.low > 1e-9 * abs(self.high) else 0.0


@dataclass(frozen=True)
class Ranking:
    """Effects on an outcome that now stands at `base`, the largest first."""

    scenario: Scenario
    outcome: str
    span: str
    base: float
    effects: list[Effect]
    progress: float

    @property
    def shown(self) -> list[Effect]:
        """The effects that have a bar, from the top down."""
        return [effect for effect in self.effects[:_MOST_BARS] if effect.size]


def refine_ranking(scenario: Scenario, outcome: str, span: str = "wide") -> Iterator[Ranking]:
    """Move each slider of the model along the span. Values that fit no scenario are left out."""
    simulated, span = not outcome_named(outcome).formula, SPAN.checked("span", span)
    scenario = with_enough_trials(scenario, _SPANS[span][2])
    design = design_of(scenario)
    idle = ("budget", "cost_spread", *(() if simulated else ("tasks", "shared_noise")))
    places, tried = {scenario: 0}, {}
    for key, factor in factors_of(design, model_only=True).items():
        values = [] if key in idle else factor.multiples(design, _SPANS[span][1]).tolist()
        moved = {x: each for x in values if (each := with_factors(scenario, (factor, x)))}
        if moved:
            rows = [places.setdefault(each, len(places)) for each in moved.values()]
            tried[key] = np.array(list(moved)), np.array(rows)
    at_once = {i: s for s, i in places.items() if has_array_formula(s, (), outcome)}
    known = evaluate_each(list(at_once.values()), outcome) if at_once else np.empty(0)
    others = [None if i in at_once else s for s, i in places.items()]
    measurement = Measurement(others, outcome, adjusted=True)
    for progress in measurement.steps():
        results = measurement.results()[0]
        results[list(at_once)] = known
        for i, moved_design in measurement.designs.items() if simulated else ():
            if moved_design.equilibrium.called_off > _MOST_CALLED_OFF:
                results[i] = np.nan
        effects = []
        for key, (xs, at) in tried.items():
            if np.isfinite(results[at]).any():
                low, high = (int(at[pick(results[at])]) for pick in (np.nanargmin, np.nanargmax))
                margin = float(np.nan_to_num(measurement.margin_between(low, high)))
                effects.append(Effect(key, xs, results[at], results[low], results[high], margin))
        effects.sort(key=lambda effect: -effect.size)
        yield Ranking(scenario, outcome, span, float(results[0]), effects, progress)


def ranking_chart(ranking: Ranking) -> Chart:
    """A bar for each input, from the least outcome to the greatest. Row 0 is the top one."""
    outcome, top = OUTCOMES[ranking.outcome].worded(ranking.scenario), ranking.shown
    ends = [x for effect in top for x in (effect.low, effect.high, np.nan)]
    # Thick lines are redrawn faster than plotly's bars.
    bars = line("range", ends, np.arange(len(top)).repeat(3), BLUE, width=11, showlegend=False)
    names = [FACTORS[effect.input].label for effect in top]
    rows = {"tickvals": list(range(len(top))), "ticktext": names, "tickfont": {"size": 12}}
    shown = ".1~%" if outcome.is_share else ",.3~r"
    ticks: Spec = {"nticks": 5, "tickformat": shown, "hoverformat": shown}
    layout = {
        "xaxis": fitted(outcome.axis_title, ends, [ranking.base, outcome.least_move], **ticks),
        "yaxis": open_axis("", range=[max(len(top), 1) - 0.5, -0.5], zeroline=False, **rows),
        "shapes": [marker_line(ranking.base, "now", "dot")] if np.isfinite(ranking.base) else [],
        "hovermode": "y",
        "margin": LABEL_MARGIN | {"l": 136, "r": 22, "b": 42},
    }
    title, table = f"Which input moves {outcome.noun} most?", partial(_table, ranking)
    return Chart(title, _sentence(ranking), [bars | {"hoverinfo": "x"}], layout, table=table)


def _table(ranking: Ranking) -> Columns:
    """A row for each value that was tried, also of the inputs that have no bar."""
    rows = (
        {"input": e.input, "value": e.values, ranking.outcome: e.results} for e in ranking.effects
    )
    return stacked(*rows)


def _sentence(ranking: Ranking) -> str:
    """It names the longest bar, and the next if the two are within their margins."""
    outcome, moves = OUTCOMES[ranking.outcome].worded(ranking.scenario), _SPANS[ranking.span][0]
    if ranking.progress < 1 and (outcome.formula or not ranking.shown):
        return "Computing…"
    if not ranking.effects:
        why = outcome.missing if outcome.formula else "most rounds are called off"
        return f"It cannot be said: at each value tried, {why}."
    first, *others = ranking.effects
    if first.size <= outcome.least_move:
        return (
            f"None: it hardly moves from {outcome.text(first.low)} as any one input moves {moves}."
        )
    if first.size <= first.margin:
        return "The longest bar may be the luck of the simulated rounds. More trials would tell."
    low, high = outcome.pair(first.low, first.high)
    sentence = (
        f"{FACTORS[first.input].label}. {capital(outcome.noun)} ranges from {low} to {high} as "
        f"this one input moves {moves}."
    )
    if (
        others
        and first.size - others[0].size <= first.margin + others[0].margin + 1e-9 * first.size
    ):
        sentence += f" {FACTORS[others[0].input].label} may matter as much."
    return sentence
