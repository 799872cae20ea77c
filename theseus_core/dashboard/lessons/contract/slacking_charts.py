"""Why a worker slacks as much as she does: her gain peaks where two slopes are equal."""

import numpy as np

from theseus_core.analysis.charts.axes import axis
from theseus_core.analysis.charts.chart import Chart
from theseus_core.analysis.charts.marks import line, points, rule
from theseus_core.analysis.charts.palette import BLUE, GREEN, INK, RED
from theseus_core.display.formatting import coins, degrees
from theseus_core.model.mechanism.contract import middle_costs
from theseus_core.model.mechanism.utility import best_response
from theseus_core.model.scenario.presets import STORY

_BEST, _WORST = STORY.best_noise[0], STORY.worst_noise[1]
_SAVING = middle_costs(STORY)[0]
"""The coins that a typical worker saves with each degree of noise, c₁."""


def slacking_charts(a: float) -> list[Chart]:
    """The story's ablest worker at the penalty rate `a`: her totals, and their slopes."""
    choice = float(best_response(a, _SAVING, _BEST, _WORST))
    noise = np.union1d(np.linspace(_BEST, _WORST, 46), [choice])
    saved, fined = _SAVING * (noise - _BEST), a * (noise**2 - _BEST**2)
    gain = float((saved - fined)[np.searchsorted(noise, choice)])
    totals = [
        line("cost saved", noise, saved, GREEN, "dash", 2),
        line("penalty added", noise, fined, RED, "dot", 2),
        line("her gain", noise, saved - fined, BLUE, width=3),
        points("her choice", [choice], [gain], INK, size=12, cliponaxis=False),
    ]
    slopes = [
        line("one more degree saves", noise, np.full_like(noise, _SAVING), GREEN, "dash", 2),
        line("and adds in penalty", noise, 2 * a * noise, RED, "dot", 2),
    ]
    does = f"She slacks from {degrees(_BEST)} to {degrees(choice)}, and gains {coins(gain)}."
    why = f"At {degrees(choice)}, more noise would add penalty as fast as it saves cost."
    if choice <= _BEST:
        does = f"She tries her hardest, and keeps her noise at {degrees(_BEST)}."
        why = "From the very start, more noise adds more penalty than it saves cost."
    x = {"xaxis": axis("the noise she picks (°C)", _BEST, _WORST)}
    mark = rule("x", choice, "her choice", side="right" if choice < _WORST - 1 else "left")
    per_degree = {"yaxis": axis("coins per degree", 0, 3), "shapes": [mark]}
    return [
        Chart("How hard does she try?", does, totals, x | {"yaxis": axis("coins", -2, 5)}),
        Chart("Why does she stop there?", why, slopes, x | per_degree),
    ]
