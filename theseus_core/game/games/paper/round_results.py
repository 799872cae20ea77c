"""The wall after a round and in the debrief: a sentence, a picture that makes it, and details.

Every sentence is true of whatever the class did. A typical profit is a median, so that a few
players who answer wildly cannot move it.
"""

from collections.abc import Callable, Sequence
from statistics import mode

import numpy as np

from theseus_core.analysis.charts.axes import axis, fitted
from theseus_core.analysis.charts.chart import Chart, Spec
from theseus_core.analysis.charts.marks import line
from theseus_core.analysis.charts.palette import BLUE, GREY, ORANGE, PURPLE
from theseus_core.display.formatting import amount, coins, degrees
from theseus_core.game.common.game_state import GameState, Round
from theseus_core.game.common.html_templates import shared
from theseus_core.game.common.shared_charts import (
    BarPanel,
    bar_panels,
    estimates_chart,
    player_markers,
    whole_coins,
)
from theseus_core.model.common.arrays import Floats
from theseus_core.model.lesson_game import BEST_NOISE, expected_net, noise_at

from . import theory
from .paper_rules import has_joined
from .stages import FLAT_PAY, PAID_TO_AGREE, STAGES, TALKING, contract_of, stage_of

_FIGURES: list[tuple[str, str, Callable[[float], str]]] = [
    ("effort", "Average effort", "{:.0%}".format),
    ("turnout", "Joined", "{:.0%}".format),
    ("error", "Error", degrees),
    ("spend", "Total pay", whole_coins),
]

_MAX_SPREAD = 4
_PROFIT, _THEORY = "profit, coins", "in theory, among these peers"

_COLOURS = {FLAT_PAY: GREY, TALKING: PURPLE}


def round_wall(state: GameState, played: Round) -> str:
    """The wall of a run's last round, which took place."""
    stage = stage_of(played.terms)
    charts = {"estimates": estimates_chart(played, "reading", "room", "temperature, °C", degrees)}
    if stage.typing:
        headline = _typing_chart(played)
    elif not stage.private:
        headline = _effort_chart(played, _effort_sentence(played))
    elif played.terms.get("full_effort") and not _unravels(played):
        headline, charts["players"] = _saving_chart(state.run(played.run)), _joining_chart(played)
    else:
        headline = _joining_chart(played)
    return shared.result(state, headline, charts, [beside_theory([played])])


def beside_theory(rounds: Sequence[Round]) -> list[tuple[str, str, str]]:
    """Each figure's label, its mean over the rounds that have it, and the same in theory."""

    def mean(side: str, key: str, text: Callable[[float], str]) -> str:
        values = [each.result[side][key] for each in rounds if each.result[side][key] is not None]
        return text(float(np.mean(values))) if values else "–"

    return [
        (label, mean("class", key, text), f"in theory {mean('theory', key, text)}")
        for key, label, text in _FIGURES
    ]


def _unravels(played: Round) -> bool:
    """Whether joining pays in theory, but among these peers not even with the best sensor."""
    contract, result = contract_of(played.terms), played.result
    now, planned = (theory.threshold(contract, result[x]["variance"]) for x in ("class", "theory"))
    return stage_of(played.terms).private and now is None and planned is not None


def _joining_sentence(played: Round) -> str:
    """For whom joining paid on average among this round's peers."""
    if _unravels(played):
        return "In theory, these peers make joining a loss on average, even with the best sensor."
    contract, result = contract_of(played.terms), played.result
    now, planned = (theory.who_gains(contract, result[x]["variance"]) for x in ("class", "theory"))
    return f"Among these peers, joining should pay for {now}; among ideal peers, for {planned}."


def _effort_sentence(played: Round) -> str:
    contract, summary = contract_of(played.terms), played.result["class"]
    average, best = summary["effort"], float(theory.best_effort(contract, BEST_NOISE))
    if not best:
        return f"With this pay, effort only costs you coins: the class made {average:.0%} effort."
    none, most = expected_net(contract, noise_at([0, best]), summary["variance"])
    return (
        f"The class made {average:.0%} effort; in theory, {best:.0%} effort earns "
        f"{coins(most - none)} more than none."
    )


def _saving_chart(rounds: Sequence[Round]) -> Chart:
    """The volunteers against the whole class, averaged over the rounds with the last one's terms.

    Error and pay are expectations for the players' sensors, because a few rounds are mostly luck.
    """
    terms, contract = rounds[-1].terms, contract_of(rounds[-1].terms)
    alike = [
        _selection(each)
        for each in rounds
        if each.has_readings
        and all(each.terms.get(key) == terms[key] for key in ("full_effort", "a", "b"))
    ]
    turnout, *figures = np.mean(alike, axis=0).tolist()
    errors, spends = figures[:2], figures[2:]
    headline = (
        f"Expect an error of {degrees(errors[0])} for {whole_coins(spends[0])} from those who "
        f"joined, against {degrees(errors[1])} for {whole_coins(spends[1])} from everybody."
    )
    volunteers = f"the {turnout:.0%} who joined"
    bonuses = [
        f"{volunteers}<br>(bonus {amount(contract.b)})",
        f"everybody<br>(needs bonus {amount(theory.everybody_in(contract, 1)[0])})",
    ]
    over, colours = f", over {len(alike)} rounds" * (len(alike) > 1), [BLUE, ORANGE]
    return bar_panels(
        headline,
        BarPanel(f"Expected error{over}", [volunteers, "everybody"], errors, colours, degrees),
        BarPanel("Expected pay for a round", bonuses, spends, colours, whole_coins),
    )


def _selection(played: Round) -> list[float]:
    """A round's turnout, then the expected error and spend of its volunteers and of everybody."""
    contract, answers = contract_of(played.terms), played.answers.values()
    everybody = tuple(answer["ability"] for answer in answers)
    joined = tuple(answer["ability"] for answer in answers if has_joined(answer))
    return [
        len(joined) / len(everybody),
        theory.expected_error(joined),
        theory.expected_error(everybody),
        theory.expected_spend(contract, len(joined), played.result["class"]["variance"]),
        theory.everybody_in(contract, len(everybody))[1],
    ]


def _typing_chart(played: Round) -> Chart:
    """Those who typed the most common number, against an honest class."""
    contract, result = contract_of(played.terms), played.result
    typed, profit = _choices_and_profits(played, "typed")
    if np.isnan(typed).all():
        sentence = f"Nobody typed; had all typed one number, each would make {coins(contract.b)}."
        return _effort_chart(played, sentence)
    agreed = mode(typed[~np.isnan(typed)])
    honest = theory.best_profit(contract, BEST_NOISE, result["theory"]["variance"])
    profits = [float(np.median(profit[typed == agreed])), float(honest)]
    errors = [result["class"]["error"], result["theory"]["error"]]
    rival, colours = "an honest class,<br>in theory", [PURPLE, ORANGE]
    typists = f"the {np.sum(typed == agreed):,} who<br>typed {degrees(agreed, 4)}"
    return bar_panels(
        f"Typing {degrees(agreed, 4)} typically made {coins(profits[0])}; an honest class expects "
        f"{coins(profits[1])}. The pay never looks at the truth.",
        BarPanel("A typical player's profit", [typists, rival], profits, colours, coins),
        BarPanel("Error of the estimates", ["this class", rival], errors, colours, degrees),
    )


def _choices_and_profits(played: Round, key: str) -> tuple[Floats, Floats]:
    """For each volunteer, one field of her answer (NaN without it), and her profit."""
    profits = played.profits()
    chosen = [played.answers[who].get(key) for who in profits]
    return np.array(chosen, dtype=float), np.array(list(profits.values()))


def _effort_chart(played: Round, sentence: str) -> Chart:
    """Each player's profit by her effort, and what theory expects among these peers."""
    contract, (effort, profit) = contract_of(played.terms), _choices_and_profits(played, "effort")
    grid = np.linspace(0, 1, 21)
    expected = expected_net(contract, noise_at(grid), played.result["class"]["variance"])
    data = [
        player_markers("a player", _spread(100 * effort), profit),
        line(_THEORY if contract.a else "in theory", 100 * grid, expected, ORANGE, "dash"),
    ]
    ticks: Spec = {"tickvals": [0, 50, 100], "ticktext": ["none", "50%", "full"]}
    across = axis("effort", -8, 108, zeroline=False, **ticks)
    layout = {"xaxis": across, "yaxis": fitted(_PROFIT, profit, expected, nticks=6)}
    return Chart("What did each player make?", sentence, data, layout)


def _joining_chart(played: Round) -> Chart:
    """Each player's profit by her sensor, and what theory expects among these peers."""
    (sensor, profit), grid = _choices_and_profits(played, "ability"), theory.SENSORS[::50]
    out = np.array([each["ability"] for each in played.answers.values() if not has_joined(each)])
    variance = played.result["class"]["variance"]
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
    return Chart("For whom did joining pay?", _joining_sentence(played), data, layout)


def _spread(efforts: Floats) -> Floats:
    """Move equal efforts a little apart, so that their markers do not hide one another."""
    moved = efforts.astype(float)
    for value, count in zip(*np.unique(efforts, return_counts=True), strict=True):
        moved[efforts == value] += np.linspace(-1, 1, count) * min((count - 1) / 2, _MAX_SPREAD)
    return moved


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
