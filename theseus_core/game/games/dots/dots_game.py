"""The dots as a game: the host's steps, and what the wall and the phones show."""

# ruff: noqa: D102  (GameType documents the methods)

from collections.abc import Sequence

import numpy as np

from theseus_core.analysis.charts.axes import fitted
from theseus_core.analysis.charts.chart import Chart
from theseus_core.analysis.data import dot_pictures as pictures
from theseus_core.display.formatting import amount, coins
from theseus_core.game.common.game_state import Data, GameState, Round
from theseus_core.game.common.game_type import (
    BACK_TO_MENU,
    GameType,
    HostStep,
    Steps,
    close_or_reveal,
    sent_number,
)
from theseus_core.game.common.html_templates import macros, message, result_wall
from theseus_core.game.common.shared_charts import estimates_chart, player_markers

from . import dots_rules

_html = macros("games/dots/dots.html", pictures=pictures, contract=dots_rules.CONTRACT)
_METHODS = {
    "crh": ("Truth discovery", "It trusts those who agree."),
    "mean": ("The plain mean", "It trusts all alike."),
    "median": ("The median", "It takes the middle guess."),
}


class DotsGame(GameType):
    """Each picture is a round, and only the last one has a result."""

    key = "dots"
    settled_at = "shown"
    readings_label = "guesses"
    called_off = "No picture had guesses from two players, so nobody has a peer to be paid against."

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

    def describe(self, terms: Data, answer: Data) -> str:
        return f"guessed {amount(answer['guess'])} for picture {terms['number']}"

    def rules(self, terms: Data) -> str:
        return _html("rules")

    def wall(self, state: GameState, current: Round) -> str:
        if current.revealed:
            return _result_wall(state, current)
        dots = dots_rules.picture(current.terms).round(2).tolist()
        return _html("picture", round=current, dots=dots if current.phase == "open" else [])

    def answer_form(self, rounds: Sequence[Round], player: int) -> str:
        return _html("guess", round=rounds[-1], answered=player in rounds[-1].answers)

    def phone_result(self, state: GameState, current: Round, player: int) -> str:
        own = current.result_of(player)
        if not own:
            return message("No guess of yours counted", "The results are on the big screen.")
        if not own["peer"]:
            return message(
                "You had no peer", "Nobody else guessed your pictures, so you get no pay."
            )
        return _html("receipt", played=current, own=own, peer=state.players[own["peer"]].name)

    def round_name(self, terms: Data) -> str:
        return f"Picture {terms['number']}"

    def task_name(self, terms: Data, number: int) -> str:
        return f"Picture {number}"

    def exported_choices(self, played: Round, player: int) -> Data:
        return {"round": "All pictures"}


def _result_wall(state: GameState, played: Round) -> str:
    """The class's estimates against the true counts, with the methods and the pay as details."""
    result = played.outcome
    figures = [
        (f"{name}: off by", _dots(result["errors"][key]), how)
        for key, (name, how) in _METHODS.items()
    ]
    bias = float(np.nanmean(np.array(result["estimates"], dtype=float) - result["truths"]))
    figures.append(("Estimate − truth:", _dots(bias), "Agreement hides an error that all share."))
    headline = estimates_chart(played, "guess", "picture", "dots", _dots)
    return result_wall(state, headline, {"pay": _pay_chart(played)}, figures)


def _dots(count: float) -> str:
    text = amount(round(count, 1))
    return f"{text} dot{'s' * (text.lstrip('−') != '1')}"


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
        "xaxis": fitted("a player's average error, dots", error),
        "yaxis": fitted("pay, coins", pay),
    }
    data = [player_markers("a player", error, pay)]
    return Chart("Were the accurate paid more?", sentence, data, layout)
