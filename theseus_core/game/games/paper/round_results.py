"""The wall after a round: a sentence and a picture that make the stage's point, and details.

Every sentence is true of whatever the class did. Verdicts on profit compare medians, so that a few
players who answer wildly cannot reverse them.
"""

from collections.abc import Callable, Sequence

import numpy as np

from theseus_core.analysis.charts.chart import Chart
from theseus_core.analysis.charts.palette import BLUE, ORANGE, PURPLE
from theseus_core.display.formatting import amount, coins, degrees, round_up
from theseus_core.game.common.game_state import Round
from theseus_core.game.common.html_templates import ResultWall, whole_percent
from theseus_core.game.common.shared_charts import (
    BarPanel,
    bar_panels,
    estimates_chart,
    readings_and_errors,
)
from theseus_core.model.common.arrays import Floats
from theseus_core.model.lesson_game import BEST_NOISE, expected_net, noise_at
from theseus_core.model.mechanism.contract import Contract

from . import theory
from .paper_rules import has_joined
from .paper_steps import MAX_BONUS
from .round_charts import choices_and_profits, effort_chart, joining_chart, who_gains
from .stages import contract_of, stage_of

_MIN_GROUP = 5
"""A smaller group's median is mostly luck, so the sentence falls back on theory."""

_HIGH_EFFORT = 0.75
_ACCURACY_WORDS = (
    (0.85, "more accurate than"),
    (1.15, "about as accurate as"),
    (1.35, "nearly as accurate as"),
    (np.inf, "less accurate than"),
)
"""The words for each ratio of two errors, up to the ratio given."""


def _headline_chart(rounds: Sequence[Round]) -> Chart:
    """The picture of a run's last round, which took place, with the headline as its sentence."""
    played = rounds[-1]
    stage = stage_of(played.terms)
    if stage.typing:
        return _typing_chart(played)
    if not stage.private:
        return effort_chart(played, _effort_sentence(played))
    if played.terms.get("full_effort") and not _unravels(played):
        alike = [each for each in rounds if each.has_readings and _same_rules(each, played)]
        return _saving_chart(alike)
    return joining_chart(played, _joining_sentence(played))


def _unravels(played: Round) -> bool:
    """Whether joining pays in theory, but among these peers not even with the best sensor."""
    contract, result = contract_of(played.terms), played.outcome
    now, planned = (theory.threshold(contract, result[x]["variance"]) for x in ("class", "theory"))
    return stage_of(played.terms).private and now is None and planned is not None


def _joining_sentence(played: Round) -> str:
    """For whom joining paid on average among this round's peers."""
    if _unravels(played):
        return "Noisy peers made joining a loss on average, even with the best sensor."
    contract, result = contract_of(played.terms), played.outcome
    now, planned = (who_gains(contract, result[x]["variance"]) for x in ("class", "theory"))
    if now == planned:
        return f"Among these peers, joining should pay for {now}."
    return f"Among these peers, joining should pay for {now}; among ideal peers, for {planned}."


def whole_coins(value: float) -> str:
    """A total of coins, without its decimals."""
    return coins(round(value))


def _same_rules(first: Round, second: Round) -> bool:
    return all(first.terms.get(key) == second.terms[key] for key in ("full_effort", "a", "b"))


def _median(profits: Floats) -> float:
    return round(float(np.median(profits)), 2)


def _effort_sentence(played: Round) -> str:
    contract, summary = contract_of(played.terms), played.outcome["class"]
    average = whole_percent(summary["effort"])
    if not contract.a:
        return f"Under flat pay, effort only costs you coins: the class made {average} effort."
    best = float(theory.best_effort(contract, BEST_NOISE))
    none, most = expected_net(contract, noise_at([0, best]), summary["variance"])
    if round(most - none, 2) == 0:
        return f"The penalty is too small for effort to pay: the class made {average} effort."
    effort, profit = choices_and_profits(played, "effort")
    tried, others = profit[effort >= _HIGH_EFFORT], profit[effort < _HIGH_EFFORT]
    if min(len(tried), len(others)) >= _MIN_GROUP and _median(tried) > _median(others):
        return (
            f"Effort paid: those who tried hard typically made {coins(_median(tried))}, "
            f"and the others {coins(_median(others))}."
        )
    return (
        f"The class made {average} effort; in theory, "
        f"{'full' if best == 1 else whole_percent(best)} effort earns {coins(most - none)} "
        "more than none."
    )


def _saving_chart(rounds: Sequence[Round]) -> Chart:
    """The volunteers against the whole class, averaged over rounds with one contract.

    Error and pay are expectations for the players' sensors, because a few rounds are mostly luck.
    """
    contract = contract_of(rounds[-1].terms)
    turnout, *figures = np.mean([_selection(each) for each in rounds], axis=0).tolist()
    errors, spends = figures[:2], figures[2:]
    volunteers = f"the {whole_percent(turnout)} who joined"
    accuracy = next(words for limit, words in _ACCURACY_WORDS if errors[0] <= limit * errors[1])
    price = f"for {whole_percent(spends[0] / spends[1])} of the pay"
    if spends[0] < spends[1] / 100:
        price = "and penalties to cancel their pay"
    headline = f"We expect {volunteers} to be {accuracy} everybody, {price}."
    if turnout == 1:
        headline = "Everybody who answered joined, so the contract kept no sensor out."
    bonuses = [
        f"{volunteers}<br>(bonus {amount(contract.b)})",
        f"everybody<br>(needs bonus {amount(theory.everybody_in(contract, 1)[0])})",
    ]
    over, colours = f", over {len(rounds)} rounds" * (len(rounds) > 1), [BLUE, ORANGE]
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
        theory.expected_spend(contract, len(joined), played.outcome["class"]["variance"]),
        theory.everybody_in(contract, len(everybody))[1],
    ]


def _typists(played: Round) -> tuple[Floats, str]:
    """The profits and label of those who typed, or of their majority if it agreed on a number."""
    number, profit = choices_and_profits(played, "typed")
    group, what = ~np.isnan(number), ""
    numbers, counts = np.unique(number[group], return_counts=True)
    if counts.max() > group.sum() / 2:
        agreed = numbers[counts.argmax()]
        group, what = number == agreed, f" {degrees(agreed, 4)}"
    return profit[group], f"the {group.sum():,} who<br>typed{what}"


def _typing_chart(played: Round) -> Chart:
    contract, result = contract_of(played.terms), played.outcome
    effort, profit = choices_and_profits(played, "effort")
    measured = profit[~np.isnan(effort)]
    count = len(profit) - len(measured)
    if count < min(_MIN_GROUP, len(measured)):
        few = f"Only {count}" if count else "Nobody"
        sentence = (
            f"{few} typed; had all typed one number, each would have made {coins(contract.b)}."
        )
        return effort_chart(played, sentence)
    typed, typists = _typists(played)
    if len(measured) >= _MIN_GROUP:
        rival, label, colour = _median(measured), f"the {len(measured):,}<br>who measured", BLUE
    else:
        honest = theory.best_profit(contract, BEST_NOISE, result["theory"]["variance"])
        rival, label, colour = round(float(honest), 2), "an honest class,<br>in theory", ORANGE
    errors = [result["class"]["error"], result["theory"]["error"]]
    if _median(typed) <= rival:
        headline = "Typing did not beat measuring: it pays best if your peer types the same number."
    else:
        headline = f"Typing beat measuring, and the estimates were off by {degrees(errors[0])}"
        headline += ": the rule pays for agreement, not truth." if contract.a else "."
    return bar_panels(
        headline,
        BarPanel(
            "A typical player's profit",
            [typists, label],
            [_median(typed), rival],
            [PURPLE, colour],
            coins,
        ),
        BarPanel(
            "Error of the estimates",
            ["this class", "an honest class,<br>in theory"],
            errors,
            [PURPLE, ORANGE],
            degrees,
        ),
    )


_FIGURES: list[tuple[str, str, Callable[[float], str]]] = [
    ("effort", "Average effort", whole_percent),
    ("turnout", "Joined", whole_percent),
    ("error", "Error", degrees),
    ("spend", "Total pay", whole_coins),
]


def round_wall(rounds: Sequence[Round], upcoming: Contract) -> ResultWall:
    """The wall of a run's last round, which took place. `upcoming` is the next contract."""
    played = rounds[-1]
    stage, headline = stage_of(played.terms), _headline_chart(rounds)
    seen, expected = played.outcome["class"], played.outcome["theory"]
    figures = [
        (label, text(seen[key]), f"in theory {text(expected[key])}" if expected["error"] else "")
        for key, label, text in _FIGURES
        if stage.private or key != "turnout"
    ]
    _, alone, together = readings_and_errors(played)
    sentence = (
        f"A typical player alone was off by {degrees(alone)}. The estimates, which trust those "
        f"who agree, were off by {degrees(together)}."
    )
    charts = {"estimates": estimates_chart(played, sentence, "reading", "room", "temperature, °C")}
    note = ""
    if headline.data[0]["type"] == "bar" and stage.private:
        note = "This is what happened. The headline is what these sensors would give without luck."
        charts["players"] = joining_chart(played, _joining_sentence(played))
    elif headline.data[0]["type"] == "bar":
        charts["players"] = effort_chart(played, "Typing costs nothing, but the gap still does.")
    return ResultWall(headline, charts, figures, note, offer=_bonus_offer(played, upcoming))


def _bonus_offer(played: Round, upcoming: Contract) -> tuple[str, str, float] | None:
    """If the crowd unravels, a bonus at which the theory's threshold holds among such peers."""
    contract, result = contract_of(played.terms), played.outcome
    planned = theory.threshold(contract, result["theory"]["variance"])
    if planned is None or not _unravels(played):
        return None
    bonus = round_up(theory.bonus_to_attract(contract, planned, result["class"]["variance"]))
    if not upcoming.b < bonus <= MAX_BONUS:
        return None
    return f"Raise the bonus to {amount(bonus)}", "b", bonus
