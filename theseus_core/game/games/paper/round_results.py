"""The wall after a round of the paper's game: its headline, and the details behind it."""

from collections.abc import Callable, Sequence

from theseus_core.display.formatting import amount, degrees, round_up
from theseus_core.game.common.html_templates import whole_percent
from theseus_core.game.common.result_wall import ResultWall
from theseus_core.game.common.rounds import Round
from theseus_core.game.common.shared_charts import estimates_chart, readings_and_errors
from theseus_core.model.mechanism.contract import Contract

from . import theory
from .headlines import headline_chart, joining_sentence, unravels, whole_coins
from .next_contract import MAX_BONUS
from .round_charts import effort_chart, joining_chart
from .stages import contract_of, stage_of

_FIGURES: list[tuple[str, str, Callable[[float], str]]] = [
    ("effort", "Average effort", whole_percent),
    ("turnout", "Joined", whole_percent),
    ("error", "Error", degrees),
    ("spend", "Total pay", whole_coins),
]


def round_wall(rounds: Sequence[Round], upcoming: Contract) -> ResultWall:
    """The wall of a run's last round, which took place. `upcoming` is the next contract."""
    played = rounds[-1]
    stage, headline = stage_of(played.terms), headline_chart(rounds)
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
        charts["players"] = joining_chart(played, joining_sentence(played))
    elif headline.data[0]["type"] == "bar":
        charts["players"] = effort_chart(played, "Typing costs nothing, but the gap still does.")
    return ResultWall(headline, charts, figures, note, offer=_bonus_offer(played, upcoming))


def _bonus_offer(played: Round, upcoming: Contract) -> tuple[str, str, float] | None:
    """If the crowd unravels, a bonus at which the theory's threshold holds among such peers."""
    contract, result = contract_of(played.terms), played.outcome
    planned = theory.threshold(contract, result["theory"]["variance"])
    if planned is None or not unravels(played):
        return None
    bonus = round_up(theory.bonus_to_attract(contract, planned, result["class"]["variance"]))
    if not upcoming.b < bonus <= MAX_BONUS:
        return None
    return f"Raise the bonus to {amount(bonus)}", "b", bonus
