"""The debrief: error and pay in each stage, with the class beside the theory as details."""

from collections.abc import Sequence

import numpy as np

from theseus_core.analysis.charts.palette import BLUE, GREY, PURPLE
from theseus_core.display.formatting import degrees
from theseus_core.game.common.game_state import GameState, Round
from theseus_core.game.common.html_templates import shared
from theseus_core.game.common.shared_charts import BarPanel, bar_panels, whole_coins

from .round_results import beside_theory
from .stages import FLAT_PAY, PAID_TO_AGREE, STAGES, TALKING

_COLOURS = {FLAT_PAY: GREY, TALKING: PURPLE}


def debrief_wall(state: GameState, run: int) -> str:
    """The debrief of a run with at least one round."""
    stages: dict[int, list[Round]] = {}
    for each in state.run(run):
        stages.setdefault(each.terms["stage"], []).append(each)
    errors = {stage: _mean_error(rounds) for stage, rounds in stages.items()}
    paid = [*map(_paid_out, stages.values())]
    names = ["<br>".join(STAGES[stage].title.rsplit(" ", 1)) for stage in stages]
    colours = [_COLOURS.get(stage, BLUE) for stage in stages]
    chart = bar_panels(
        _headline(errors),
        BarPanel("Error of the estimates", names, [*errors.values()], colours, degrees),
        BarPanel(
            "Paid out in a round (pay below 0 counts as 0)", names, paid, colours, whole_coins
        ),
    )
    figures = [
        [("Stage", STAGES[stage].number, STAGES[stage].title), *beside_theory(rounds)]
        for stage, rounds in stages.items()
    ]
    return shared.result(state, chart, {}, figures)


def _headline(errors: dict[int, float]) -> str:
    flat, paid = (errors.get(stage, np.nan) for stage in (FLAT_PAY, PAID_TO_AGREE))
    if np.isnan(flat + paid):
        return "How good were the estimates in each stage, and what did they cost?"
    before, after = STAGES[FLAT_PAY].title, STAGES[PAID_TO_AGREE].title
    return f"The error was {degrees(flat)} in “{before}”, and {degrees(paid)} in “{after}”."


def _paid_out(rounds: Sequence[Round]) -> float:
    """The mean over rounds of all pay above 0. One wild answer would swamp the net pay."""
    players = (own for each in rounds for own in each.result.get("players", {}).values())
    return sum(max(own["pay"], 0) for own in players) / len(rounds)


def _mean_error(rounds: Sequence[Round]) -> float:
    """The mean over the rounds that took place, or NaN if none did."""
    errors = [each.result["class"]["error"] for each in rounds if each.has_readings]
    return float(np.mean(errors)) if errors else np.nan
