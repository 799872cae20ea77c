"""The debrief: error and pay in each stage, with every round beside the theory as details."""

from collections.abc import Sequence

import numpy as np

from theseus_core.analysis.charts.axes import axis, fitted
from theseus_core.analysis.charts.chart import MARGIN, Chart, Spec
from theseus_core.analysis.charts.marks import line, shade
from theseus_core.analysis.charts.palette import BLUE, GREY, ORANGE, PURPLE
from theseus_core.display.formatting import amount, degrees
from theseus_core.game.common.game_state import GameState, Round
from theseus_core.game.common.html_templates import shared
from theseus_core.game.common.shared_charts import BarPanel, bar_panels, whole_coins

from .stages import FLAT_PAY, PAID_TO_AGREE, STAGES, TALKING

_COLOURS = {FLAT_PAY: GREY, TALKING: PURPLE}
_HISTORIES = {
    "effort": "How hard did the class try, round by round?",
    "turnout": "How many joined?",
    "error": "How far off were the estimates, in °C?",
    "spend": "What was the net pay, in coins?",
}


def debrief_wall(state: GameState, run: int) -> str:
    """The debrief of a run with at least one round."""
    stages: dict[int, list[Round]] = {}
    for each in state.run(run):
        stages.setdefault(each.terms["stage"], []).append(each)
    errors = {stage: _mean_error(rounds) for stage, rounds in stages.items()}
    paid = [*map(_paid_out, stages.values())]
    names = ["<br>".join(STAGES[stage].title.rsplit(" ", 1)) for stage in stages]
    priced = [
        f"{name}<br><sub>{_bonus(rounds)}</sub>"
        for name, rounds in zip(names, stages.values(), strict=True)
    ]
    colours = [_COLOURS.get(stage, BLUE) for stage in stages]
    chart = bar_panels(
        _headline(errors),
        BarPanel("Error of the estimates", names, [*errors.values()], colours, degrees),
        BarPanel(
            "Paid out in a round (pay below 0 counts as 0)", priced, paid, colours, whole_coins
        ),
    )
    charts = {key: _history(stages, key, title) for key, title in _HISTORIES.items()}
    return shared.result(state, chart, charts)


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


def _bonus(rounds: Sequence[Round]) -> str:
    """The bonus of a stage, which explains much of what the stage cost."""
    bonuses = sorted(each.terms["b"] for each in rounds)
    return "bonus " + "–".join(dict.fromkeys(map(amount, (bonuses[0], bonuses[-1]))))


def _mean_error(rounds: Sequence[Round]) -> float:
    """The mean over the rounds that took place, or NaN if none did."""
    errors = [each.result["class"]["error"] for each in rounds if each.has_readings]
    return float(np.mean(errors)) if errors else np.nan


def _history(stages: dict[int, list[Round]], key: str, title: str) -> Chart:
    """One measure in every round, for the class and in theory."""
    played = [each for rounds in stages.values() for each in rounds]
    seen, expected = ([each.result[side][key] for each in played] for side in ("class", "theory"))
    x, marked = np.arange(1, len(played) + 1), "lines+markers"
    data = [
        line("this class", x, seen, BLUE, mode=marked, marker={"size": 10}),
        line("in theory", x, expected, ORANGE, "dash", mode=marked, marker={"size": 7}),
    ]
    vertical = fitted("", seen, expected, nticks=4)
    if key in ("effort", "turnout"):
        vertical = axis("", -0.1, 1.1, tickformat=".0%", dtick=0.5)
    layout = _stage_axis(stages) | {"yaxis": vertical, "margin": MARGIN | {"l": 40, "b": 24}}
    return Chart(title, "", data, layout)


def _stage_axis(stages: dict[int, list[Round]]) -> Spec:
    """An axis of rounds, named and shaded by stage."""
    edges = 0.5 + np.cumsum([0, *map(len, stages.values())])
    names = [f"stage {STAGES[stage].number}" for stage in stages]
    ticks: Spec = {"tickvals": (edges[:-1] + edges[1:]) / 2, "ticktext": names, "tickangle": 0}
    bands = [shade(low, high, GREY) for low, high in zip(edges[1::2], edges[2::2], strict=False)]
    return {"xaxis": axis("", edges[0], edges[-1], showgrid=False, **ticks), "shapes": bands}
