"""Every input, ranked by how far a small change of it moves an outcome, and the chart of that."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from theseus_core.analysis.charts.axes import fitted, open_axis, round_number_below
from theseus_core.analysis.charts.chart import Chart, Columns, as_text, stacked
from theseus_core.analysis.charts.marks import bars, error_bars
from theseus_core.analysis.charts.palette import BLUE, ORANGE
from theseus_core.display.formatting import number, percent
from theseus_core.model.mechanism.design import OFTEN_CALLED_OFF, design_of
from theseus_core.model.scenario import Scenario

from .design_arrays import evaluate_each, has_array_formula
from .factors import FACTORS, factors_of, with_factors
from .outcomes import OUTCOMES, Measurement, outcome_named, with_enough_trials

NUDGE = 0.05
_SHARE_OF_TRIALS = 0.2
"""Differences on common random numbers, with control variates, need few rounds."""

_MOVE_NO_OUTCOME = ("budget", "truth_range")

_RANKED = 7
_PLAIN_NAMES = {"prior_shape_p": "Rarity of the able, p", "prior_shape_q": "Rarity of the noisy, q"}


@dataclass(frozen=True)
class Effect:
    """How far an outcome moves, ± a margin, when an input goes down and up by `step`.

    `input` is its key, and `values` are where it goes.
    """

    input: str
    values: tuple[float, float]
    step: str
    changes: tuple[float, float]
    margins: tuple[float, float]

    @property
    def size(self) -> float:
        """The larger move."""
        return max((abs(change) for change in self.changes if not math.isnan(change)), default=0.0)


@dataclass(frozen=True)
class Ranking:
    """Effects on an outcome that now stands at `base`, the largest first."""

    scenario: Scenario
    outcome: str
    base: float
    effects: list[Effect]
    called_off: float
    progress: float


def refine_ranking(scenario: Scenario, outcome: str) -> Iterator[Ranking]:
    """Nudge each input of the model both ways. A count moves by at least one.

    No share of zero is a move, so an input that stands at zero moves by `NUDGE` itself.
    """
    outcome_named(outcome)
    scenario = with_enough_trials(scenario, _SHARE_OF_TRIALS)
    design = design_of(scenario)
    idle = _MOVE_NO_OUTCOME + ("tasks", "shared_noise") * (outcome != "mae")
    scenarios: list[Scenario | None] = [scenario]
    nudges = []
    for key, factor in factors_of(design, model_only=True).items():
        now = factor.value(design)
        step = max(round(NUDGE * now), 1) if factor.whole else NUDGE * (abs(now) or 1)
        said = percent(NUDGE) if math.isclose(step, NUDGE * abs(now)) else f"{step:,}"
        nudged = now - step, now + step
        nudges.append((key, nudged, said))
        scenarios += [
            scenario if factor.field in idle else with_factors(scenario, (factor, x))
            for x in nudged
        ]
    distinct = list(dict.fromkeys(scenarios))
    place = {each: i for i, each in enumerate(distinct)}
    pairs = np.reshape([place[each] for each in scenarios[1:]], (-1, 2)).tolist()
    at_once = {i: s for i, s in enumerate(distinct) if s and has_array_formula(s, (), outcome)}
    known = evaluate_each(list(at_once.values()), outcome) if at_once else np.empty(0)
    others = [None if i in at_once else s for i, s in enumerate(distinct)]
    measurement = Measurement(others, outcome, adjusted=True)
    for progress in measurement.steps():
        values = measurement.results()[0]
        values[list(at_once)] = known
        changes = values - values[0]
        changes[np.abs(changes) <= 1e-9 * abs(values[0])] = 0
        effects = [
            Effect(
                *nudge,
                (float(changes[down]), float(changes[up])),
                (measurement.margin_between(down, 0), measurement.margin_between(up, 0)),
            )
            for nudge, (down, up) in zip(nudges, pairs, strict=True)
        ]
        effects.sort(key=lambda effect: -effect.size)
        off = design.equilibrium.called_off
        yield Ranking(scenario, outcome, float(values[0]), effects, off, progress)


def ranking_chart(ranking: Ranking) -> Chart:
    """The inputs with the largest effects, each nudged down and up."""
    outcome = OUTCOMES[ranking.outcome].worded(ranking.scenario)
    moving = [effect for effect in ranking.effects if effect.size > 0]
    top = (moving or ranking.effects)[:_RANKED][::-1]
    names = [_name(e) + f" ±{e.step}" * (e.step != percent(NUDGE)) for e in top]
    data = []
    for side, (name, colour, pattern) in enumerate((("lower", ORANGE, "/"), ("higher", BLUE, ""))):
        changes = np.array([effect.changes[side] for effect in top])
        trace = bars(f"input {percent(NUDGE)} {name}", changes, names, colour, orientation="h")
        trace["marker"]["pattern"] = {"shape": pattern, "size": 5}
        margins = np.nan_to_num([effect.margins[side] for effect in top])
        data.append(trace | ({"error_x": error_bars(margins)} if margins.any() else {}))
    reach = max((e.size + np.nan_to_num(e.margins).max() for e in top), default=0)
    reach = max(reach, outcome.least_move) or 1
    tick = round_number_below(reach)  # Three labels fit side by side on a phone.
    layout = {
        "xaxis": fitted(
            f"change in {as_text(outcome.unit) or outcome.label.lower()}",
            [-reach, reach],
            tickvals=[-tick, 0, tick],
            tickformat="~%" if outcome.is_share else "",
        ),
        "yaxis": open_axis("", type="category", showgrid=False, dtick=1),
        "barmode": "group",
        "margin": {"l": 146, "r": 22, "t": 4, "b": 42},
    }
    title = f"Which input moves {outcome.noun} most?"
    return Chart(title, _sentence(ranking), data, layout, table=partial(_table, ranking))


def _table(ranking: Ranking) -> Columns:
    """Two rows for every input, also for those that have no bar."""
    rows = (
        {"input": e.input, "move": ["lower", "higher"], "value": e.values}
        | {ranking.outcome: np.add(ranking.base, e.changes), "change": e.changes}
        | {"margin": e.margins}
        for e in ranking.effects
    )
    return stacked(*rows)


def _name(effect: Effect) -> str:
    return _PLAIN_NAMES.get(effect.input, FACTORS[effect.input].label)


def _side(effect: Effect) -> int:
    """0 if lowering the input makes the larger move, and 1 if raising it does."""
    return int(np.argmax(np.abs(np.nan_to_num(effect.changes))))


def _margin(effect: Effect) -> float:
    """The margin of its larger move. A closed form has none."""
    return float(np.nan_to_num(effect.margins[_side(effect)]))


def _sentence(ranking: Ranking) -> str:
    """It names the longest bar, and the next if the two are within their margins."""
    outcome, (first, second, *_) = (
        OUTCOMES[ranking.outcome].worded(ranking.scenario),
        ranking.effects,
    )
    if ranking.progress < 1 and (ranking.outcome != "mae" or not first.size):
        return "Computing…"
    if np.isnan(ranking.base):
        return f"It cannot be said, since {outcome.noun} has no value in this scenario."
    side = _side(first)
    change, base = first.changes[side], ranking.base
    if first.size <= outcome.least_move:
        much = " by much" * bool(first.size)
        sentence = f"None: no small change of one input moves it{much} from {outcome.text(base)}."
    elif first.size <= _margin(first):
        sentence = (
            "The longest bar may be the luck of the simulated rounds. More trials would tell."
        )
    else:
        move = "from {} to {}".format(*outcome.pair(base, base + change))
        if base and not outcome.is_share:
            move = f"by {number(100 * first.size / abs(base), 2)}%, from {outcome.text(base)}"
        name = _name(first) + " (under Prior shape)" * (first.input in _PLAIN_NAMES)
        sentence = (
            f"{name}: {('lowering', 'raising')[side]} it by {first.step} "
            f"{'raises' if change > 0 else 'lowers'} {outcome.noun} {move}."
        )
        if (
            second.size
            and first.size - second.size <= _margin(first) + _margin(second) + 1e-9 * first.size
        ):
            sentence += f" {_name(second)} may matter as much."
    if ranking.outcome == "mae" and ranking.called_off > OFTEN_CALLED_OFF:
        sentence += f" That leaves out the {percent(ranking.called_off)} of rounds called off."
    return sentence
