"""The accuracy chart: a histogram of the mean absolute error for each policy."""

import numpy as np

from theseus_core.analysis.charts.axes import fitted, titled
from theseus_core.analysis.charts.chart import Chart, Columns, Spec, compared, stacked
from theseus_core.analysis.charts.marks import POLICY_STYLE, faint, line, policy_name
from theseus_core.analysis.charts.palette import tint
from theseus_core.display.formatting import capital, number, percent
from theseus_core.display.words import measured, source
from theseus_core.model.common.arrays import Floats, Ints
from theseus_core.model.mechanism.design import Design
from theseus_core.model.scenario.links import to_query
from theseus_core.model.simulation.policies import Rounds, Simulation

from .behaviour import Effort, effort

TITLE = "How accurate is the result?"
_BINS_PER_DECADE = 30


def accuracy_chart(
    design: Design, result: Simulation, pinned: Simulation | None = None, details: bool = True
) -> Chart:
    """Bins lie on one fixed logarithmic grid, so bars stay put as rounds come in.

    `details` adds each policy's mean and deviation to the legend.
    """
    data = [_histogram(result, key, details) for key in result.policies]
    if pinned:
        data = [faint(_histogram(pinned, key, details)) for key in pinned.policies] + data
    seen = np.concatenate([trace["x"][trace["y"] > 0.002] for trace in data])
    layout = {
        "xaxis": fitted(
            titled("average error", design.scenario.unit) + ", log scale", seen, log=True
        ),
        "yaxis": fitted("share of rounds", *(trace["y"] for trace in data), tickformat=".0%"),
        "meta": to_query(result.scenario),
    }

    def table() -> Columns:
        return compared(_table(result), _table(pinned) if pinned else None)

    return Chart(TITLE, _sentence(design, result, details), data, layout, table=table)


def called_off_text(design: Design, rounds: Rounds) -> str:
    """The rounds that were left out, if any, and their expected share."""
    expected = f"in the long run {percent(design.equilibrium.called_off)}"
    share = f"{rounds.called_off:,} of {len(rounds.mae):,}, {expected}"
    return f" Called off (under two volunteers): {share}." if rounds.called_off else ""


def _sentence(design: Design, result: Simulation, details: bool) -> str:
    ours, idle, tries = result.theseus.mean, result.max_std.mean, effort(design)
    if tries is Effort.NOBODY:
        return "There is no result, because nobody joins and so every round is called off."
    if ours is None or not idle:
        return "There is no result: every round lacked two volunteers, and was called off."
    error, idle_error = measured(ours, design.scenario), measured(idle, design.scenario)
    if tries is Effort.IDLE:
        sentence = f"Nobody tries, so it is off by {error}."
    else:
        sentence = f"It is off by {error}, against {idle_error} when nobody tries."
    if details:
        return sentence + called_off_text(design, result.theseus)
    if result.theseus.called_off:
        sentence += f" {capital(percent(design.equilibrium.called_off))} of rounds are called off."
    return sentence


def _histogram(result: Simulation, key: str, details: bool) -> Spec:
    style, mae = POLICY_STYLE[key], result.policies[key].counted
    name = policy_name(key, flat=result.scenario.penalty_scale == 0)
    bins, counts = _binned(mae)
    x, y = 10 ** ((bins + 0.5) / _BINS_PER_DECADE), counts / max(len(mae), 1)
    if details:
        name += f" {number(mae.mean())} ± {number(mae.std(), 2)}" if len(mae) else ": no rounds"
    trace = line(name, x, y, style["colour"], style["dash"], 2, fill="tozeroy")
    trace["line"]["shape"] = "hvh"
    return trace | {"fillcolor": tint(style["colour"], 0.25)}


def _binned(mae: Floats) -> tuple[Ints, Ints]:
    """The numbers of the bins from one below the errors to one above, and the rounds in each."""
    if not len(mae):
        return np.empty(0, int), np.empty(0, int)
    bins = np.floor(_BINS_PER_DECADE * np.log10(np.maximum(mae, 1e-9))).astype(int)
    counts = np.append(np.bincount(bins - bins.min() + 1), 0)
    return np.arange(len(counts)) + bins.min() - 1, counts


def _table(result: Simulation) -> Columns:
    """A row for each bin of each policy, and one for its rounds that were called off."""
    parts: list[Columns] = []
    for policy, rounds in result.policies.items():
        bins, counts = _binned(rounds.counted)
        low, high = (10 ** (edge / _BINS_PER_DECADE) for edge in (bins, bins + 1))
        held = {"status": "held", "mae_from": low, "mae_to": high, "rounds": counts}
        off = {"status": "called off", "rounds": rounds.called_off}
        summary = {"mean_mae": rounds.mean, "std_mae": rounds.std}
        parts += [{"policy": policy, **rows, **summary} for rows in (held, off)]
    return {**stacked(*parts), **source(result.scenario)}
