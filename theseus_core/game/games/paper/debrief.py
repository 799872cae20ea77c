"""The debrief: error and pay in each stage, with every round beside the theory as details."""

from collections.abc import Callable, Sequence

import numpy as np

from theseus_core.analysis.charts.axes import axis, fitted
from theseus_core.analysis.charts.chart import MARGIN, Chart, Spec
from theseus_core.analysis.charts.marks import line, shade
from theseus_core.analysis.charts.palette import BLUE, GREY, ORANGE, PURPLE
from theseus_core.display.formatting import amount, degrees
from theseus_core.game.common.game_state import GameState, Round
from theseus_core.game.common.html_templates import result_wall, whole_coins, whole_percent
from theseus_core.game.common.shared_charts import BarPanel, bar_panels
from theseus_core.model.common.arrays import Floats

from .stages import FLAT_PAY, PAID_TO_AGREE, STAGES, TALKING

_COLOURS = {FLAT_PAY: GREY, TALKING: PURPLE}


def debrief_wall(state: GameState, run: int) -> str:
    """The debrief of a run with at least one round."""
    stages: dict[int, list[Round]] = {}
    for each in state.run(run):
        stages.setdefault(each.terms["stage"], []).append(each)
    errors, paid = _stage_means(stages, "error"), [*map(_paid_out, stages.values())]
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
    charts = {
        "effort": _history(stages, "effort", "How hard did the class try?", whole_percent),
        "turnout": _history(stages, "turnout", "How many joined?", whole_percent),
        "error": _history(stages, "error", "How far off were the estimates, in °C?", degrees),
        "spend": _history(stages, "spend", "What was the net pay, in coins?", whole_coins),
    }
    return result_wall(state, chart, charts)


def _headline(errors: dict[int, float]) -> str:
    flat, paid = (errors.get(stage, np.nan) for stage in (FLAT_PAY, PAID_TO_AGREE))
    if np.isnan(flat + paid):
        return "How good were the estimates in each stage, and what did they cost?"
    return f"Paying for agreement took the error from {degrees(flat)} to {degrees(paid)}."


def _paid_out(rounds: Sequence[Round]) -> float:
    """The mean over rounds of all pay above 0. One wild answer would swamp the net pay."""
    players = (own for each in rounds for own in each.outcome.get("players", {}).values())
    return sum(max(own["pay"], 0) for own in players) / len(rounds)


def _bonus(rounds: Sequence[Round]) -> str:
    """The bonus of a stage, which explains much of what the stage cost."""
    bonuses = sorted(each.terms["b"] for each in rounds)
    return "bonus " + "–".join(dict.fromkeys(map(amount, (bonuses[0], bonuses[-1]))))


def _values(rounds: Sequence[Round], side: str, key: str) -> Floats:
    return np.array([each.outcome[side][key] for each in rounds], dtype=float)


def _stage_means(stages: dict[int, list[Round]], key: str) -> dict[int, float]:
    """The mean over each stage's rounds, or NaN if none of them has a value."""
    values = {stage: _values(rounds, "class", key) for stage, rounds in stages.items()}
    return {
        stage: np.nan if np.isnan(each).all() else float(np.nanmean(each))
        for stage, each in values.items()
    }


def _history(
    stages: dict[int, list[Round]], key: str, title: str, text: Callable[[float], str]
) -> Chart:
    """One measure in every round, for the class and in theory."""
    played = [each for rounds in stages.values() for each in rounds]
    seen, expected = _values(played, "class", key), _values(played, "theory", key)
    x, marked = np.arange(1, len(played) + 1), "lines+markers"
    data = [
        line("this class", x, seen, BLUE, mode=marked, marker={"size": 10}),
        line("in theory", x, expected, ORANGE, "dash", mode=marked, marker={"size": 7}),
    ]
    vertical = fitted("", seen, expected, nticks=4)
    if text is whole_percent:
        vertical = axis("", -0.1, 1.1, tickformat=".0%", dtick=0.5)
    means = [
        f"{text(mean)} in stage\N{NO-BREAK SPACE}{STAGES[stage].number}"
        for stage, mean in _stage_means(stages, key).items()
        if not np.isnan(mean)
    ]
    sentence = f"{', '.join(means)}." if means else "Those rounds were called off."
    layout = _stage_axis(stages) | {"yaxis": vertical, "margin": MARGIN | {"l": 40, "b": 24}}
    return Chart(title, sentence, data, layout)


def _stage_axis(stages: dict[int, list[Round]]) -> Spec:
    """An axis of rounds, named and shaded by stage."""
    edges = 0.5 + np.cumsum([0, *map(len, stages.values())])
    names = [f"stage {STAGES[stage].number}" for stage in stages]
    ticks: Spec = {"tickvals": (edges[:-1] + edges[1:]) / 2, "ticktext": names, "tickangle": 0}
    bands = [shade(low, high, GREY) for low, high in zip(edges[1::2], edges[2::2], strict=False)]
    return {"xaxis": axis("", edges[0], edges[-1], showgrid=False, **ticks), "shapes": bands}
