"""The dots as a game: the host's steps, and what the wall and the phones show."""

# ruff: noqa: D102  (GameType documents the methods)

from collections.abc import Sequence

import numpy as np

from theseus_core.analysis.charts.chart import Chart
from theseus_core.analysis.data import dot_pictures as pictures
from theseus_core.display.formatting import amount, coins
from theseus_core.game.common.game_state import Data, GameState, Player, Round
from theseus_core.game.common.game_type import (
    BACK_TO_MENU,
    GameType,
    HostStep,
    Steps,
    close_or_reveal,
    sent_number,
)
from theseus_core.game.common.html_templates import (
    ResultWall,
    macros,
    message,
    peer_picture,
    shared_html,
)
from theseus_core.game.common.shared_charts import (
    estimates_chart,
    padded_axis,
    player_markers,
    readings_and_errors,
)

from . import dots_rules

_html = macros("games/dots/dots.html", pictures=pictures, contract=dots_rules.CONTRACT)
_CALLED_OFF = "No picture had guesses from two players, so nobody has a peer to be paid against."


class DotsGame(GameType):
    """Each picture is a round, and only the last one has a result."""

    key = "dots"
    settled_at = "shown"
    readings_label = "guesses"

    def check_answer(self, terms: Data, player: int, sent: Data) -> Data:
        return {"guess": sent_number(sent, "guess", "Your guess", *dots_rules.GUESS_LIMITS)}

    def robot_answer(
        self, kind: str, rounds: Sequence[Round], player: int, rng: np.random.Generator
    ) -> Data:
        return {"guess": dots_rules.robot_guess(kind, rounds[-1].terms, rng)}

    def settle(self, rounds: Sequence[Round], rng: np.random.Generator) -> Data:
        return dots_rules.settle(rounds)

    def menu_steps(self, state: GameState) -> Steps:
        return {"dots": HostStep("Start the dots", "rules", coming={"game": self.key, "number": 1})}

    def rules_steps(self, coming: Data) -> Steps:
        return {"open": HostStep("Show picture 1", coming=coming)}

    def round_steps(self, current: Round) -> Steps:
        if current.revealed:
            return {"menu": BACK_TO_MENU}
        number = current.terms["number"]
        if number == pictures.PICTURES:
            return close_or_reveal(current)
        coming = {"game": self.key, "run": current.run, **current.terms, "number": number + 1}
        steps = {"next": HostStep("Next picture", phase="closed", coming=coming)}
        if current.phase == "open":  # Only the timer closes a picture without going on.
            steps["close"] = HostStep("Close the picture", phase="closed", in_footer=False)
        return steps | {"reveal": HostStep("Stop here", phase="shown")}

    def title(self, terms: Data) -> str:
        return "The dots"

    def describe(self, played: Round, answer: Data) -> str:
        return f"guessed {amount(answer['guess'])} for picture {played.terms['number']}"

    def rules(self, terms: Data) -> str:
        return _html("rules")

    def wall(self, state: GameState, current: Round) -> str:
        if current.has_readings:
            return _result_wall(current).html(state, current.run)
        if current.revealed:
            return shared_html("called_off", reason=_CALLED_OFF)
        dots = dots_rules.picture(current.terms).round(2).tolist()
        return _html("picture", round=current, dots=dots if current.phase == "open" else [])

    def answer_form(self, rounds: Sequence[Round], player: Player) -> str:
        return _html("guess", round=rounds[-1], answered=player.id in rounds[-1].answers)

    def phone_result(self, state: GameState, current: Round, player: Player) -> str:
        own = current.result_of(player.id)
        if not current.has_readings:
            return message("Called off", _CALLED_OFF)
        if not own:
            return message("You sat this one out", "The results are on the big screen.")
        if not own["peer"]:
            return message(
                "You had no peer", "Nobody else guessed your pictures, so you get no pay."
            )
        picture = peer_picture(current, own, "picture", "")
        return _html("receipt", own=own, peer=state.players[own["peer"]].name, picture=picture)

    def round_name(self, terms: Data) -> str:
        return "All pictures"

    def task_name(self, terms: Data, number: int) -> str:
        return f"Picture {number}"


_METHODS = {
    "crh": ("Truth discovery", "trusts those who agree"),
    "mean": ("The plain mean", "trusts all alike"),
    "median": ("The median", "takes the middle guess"),
}
_ONE_SIDED = 0.75
"""The class has a shared bias if its signed errors add up to this share of its absolute errors."""

_MIN_PICTURES_FOR_BIAS = 3


def _result_wall(played: Round) -> ResultWall:
    """The class's estimates against the true counts, with the methods and the pay as details."""
    _, alone, together = readings_and_errors(played)
    headline = f"Together you were off by {_dots(together)}; a typical player, by {_dots(alone)}."
    return ResultWall(
        estimates_chart(played, headline, "guess", "picture", "dots"),
        {"pay": _pay_chart(played)},
        [
            (f"{name}: off by", _dots(played.outcome["errors"][key]), f"It {how}.")
            for key, (name, how) in _METHODS.items()
        ],
        _shared_bias(played.outcome),
    )


def _dots(count: float) -> str:
    text = amount(round(count, 1))
    return f"{text} dot{'s' * (text != '1')}"


def _pay_chart(played: Round) -> Chart:
    """Pay against the true error. A few wild guesses cannot flip its verdict on medians."""
    paid = [(own["error"], own["pay"]) for own in played.outcome["players"].values() if own["peer"]]
    error, pay = np.array(sorted(paid, key=lambda pair: pair[0])).T
    half = len(pay) // 2
    better, worse = (round(float(np.median(part)), 2) for part in (pay[:half], pay[-half:]))
    sentence = (
        f"{'Yes' if better > worse else 'No'}. The more accurate half typically got "
        f"{coins(better)}, and the other half {coins(worse)}. The pay never looked at the truth."
    )
    layout = {
        "xaxis": padded_axis("a player's average error, dots", error),
        "yaxis": padded_axis("pay, coins", pay),
    }
    data = [player_markers("a player", error, pay)]
    return Chart("Were the accurate paid more?", sentence, data, layout)


def _shared_bias(result: Data) -> str:
    pairs = zip(result["estimates"], result["truths"], strict=True)
    errors = [estimate - truth for estimate, truth in pairs if estimate is not None]
    one_sided = abs(sum(errors)) > _ONE_SIDED * sum(map(abs, errors))
    if len(errors) < _MIN_PICTURES_FOR_BIAS or not one_sided:
        return ""
    side = "low" if sum(errors) < 0 else "high"
    return f"The class guessed too {side}. Agreement cannot expose an error that all share."
