"""Charts of one round of the paper's game, with a marker for each player."""

import numpy as np

from theseus_core.analysis.charts.axes import axis, fitted
from theseus_core.analysis.charts.chart import Chart
from theseus_core.analysis.charts.marks import line
from theseus_core.analysis.charts.palette import GREY, ORANGE, PURPLE
from theseus_core.display.formatting import degrees
from theseus_core.game.common.game_state import Round
from theseus_core.game.common.shared_charts import player_markers
from theseus_core.model.common.arrays import Floats
from theseus_core.model.lesson_game import expected_net, noise_at
from theseus_core.model.mechanism.contract import Contract

from . import theory
from .paper_rules import has_joined
from .stages import contract_of, stage_of

_TYPED_AT = -25
"""The place on the axis of effort for those who typed."""

_MAX_SPREAD = 4
_PROFIT, _THEORY = "profit, coins", "in theory, among these peers"


def choices_and_profits(played: Round, key: str) -> tuple[Floats, Floats]:
    """For each volunteer, one field of her answer (NaN without it), and her profit."""
    profits = played.profits()
    chosen = [played.answers[who].get(key) for who in profits]
    return np.array(chosen, dtype=float), np.array(list(profits.values()))


def who_gains(contract: Contract, variance: float | None) -> str:
    """For whom joining pays on average among such peers, in words."""
    noisiest = theory.threshold(contract, variance)
    if noisiest is None:
        return "nobody"
    if noisiest == theory.SENSORS[-1]:
        return "everybody"
    return f"a noise up to {degrees(noisiest, 3)}"


def effort_chart(played: Round, sentence: str) -> Chart:
    """Each player's profit by her effort, and what theory expects among these peers."""
    contract, (effort, profit) = contract_of(played.terms), choices_and_profits(played, "effort")
    typed, grid = np.isnan(effort), np.linspace(0, 1, 21)
    expected = expected_net(contract, noise_at(grid), played.outcome["class"]["variance"])
    at_typed = _spread(np.full(typed.sum(), _TYPED_AT))
    data = [
        player_markers("a player", _spread(100 * effort[~typed]), profit[~typed]),
        player_markers("one who typed", at_typed, profit[typed], PURPLE, "diamond"),
        line(_THEORY if contract.a else "in theory", 100 * grid, expected, ORANGE, "dash"),
    ]
    ticks = {0: "none", 50: "50%", 100: "full"}
    if stage_of(played.terms).typing:
        ticks[_TYPED_AT] = "typed"
    across = axis(
        "effort", min(ticks) - 8, 108, tickvals=[*ticks], ticktext=[*ticks.values()], zeroline=False
    )
    layout = {"xaxis": across, "yaxis": fitted(_PROFIT, profit, expected, nticks=6)}
    return Chart("What did each player make?", sentence, data, layout)


def joining_chart(played: Round, sentence: str) -> Chart:
    """Each player's profit by her sensor, and what theory expects among these peers."""
    (sensor, profit), grid = choices_and_profits(played, "ability"), theory.SENSORS[::50]
    out = np.array([each["ability"] for each in played.answers.values() if not has_joined(each)])
    variance = played.outcome["class"]["variance"]
    expected = theory.best_profit(contract_of(played.terms), grid, variance)
    data = [
        player_markers("joined", sensor, profit),
        player_markers("stayed out", out, 0 * out, GREY, "x"),
        line(_THEORY, grid, expected, ORANGE, "dash"),
    ]
    layout = {
        "xaxis": axis("a player's noise at full effort, °C", grid[0] - 0.1, grid[-1] + 0.1),
        "yaxis": fitted(_PROFIT, profit, expected, nticks=6),
    }
    return Chart("For whom did joining pay?", sentence, data, layout)


def _spread(efforts: Floats) -> Floats:
    """Move equal efforts a little apart, so that their markers do not hide one another."""
    moved = efforts.astype(float)
    for value, count in zip(*np.unique(efforts, return_counts=True), strict=True):
        moved[efforts == value] += np.linspace(-1, 1, count) * min((count - 1) / 2, _MAX_SPREAD)
    return moved
