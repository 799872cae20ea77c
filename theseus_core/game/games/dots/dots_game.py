"""The dots: a round for each picture, then truth discovery and pay on all guesses."""

# ruff: noqa: D102  (GameType documents the methods)

from collections.abc import Sequence

import numpy as np

from theseus_core.analysis.data import dot_pictures as pictures
from theseus_core.analysis.data.peers import draw_peers
from theseus_core.display.formatting import amount
from theseus_core.game.common.game_state import Data, GameState, Round
from theseus_core.game.common.game_type import GameType, HostStep, Steps, sent_number
from theseus_core.game.common.html_templates import macros, shared
from theseus_core.game.common.shared_charts import estimates_chart
from theseus_core.model.common.arrays import Floats
from theseus_core.model.discovery.algorithm import discover
from theseus_core.model.discovery.readings import Readings
from theseus_core.model.mechanism.contract import Contract

_METHODS = {
    "crh": ("Truth discovery", "It trusts those who agree."),
    "mean": ("The plain mean", "It trusts all alike."),
    "median": ("The median", "It takes the middle guess."),
}

CONTRACT = Contract(a=0.005, b=10)
"""Two guesses that are 30 dots apart lose about half the bonus."""

GUESS_LIMITS = (1, 300)
_RELATIVE_NOISE = {"student": 0.2, "honest": 0.12, "lazy": 0.45}
_AGREED_GUESS = 80
_html = macros("games/dots/dots.html", pictures=pictures, contract=CONTRACT)


class DotsGame(GameType):
    """Each picture is a round, and only the last one has a result."""

    key = "dots"
    settled_at = "shown"
    readings_label = "guesses"
    called_off = "No picture had guesses from two players, so nobody has a peer to be paid against."

    def check_answer(self, terms: Data, player: int, sent: Data) -> Data:
        return {"guess": sent_number(sent, "guess", "Your guess", *GUESS_LIMITS)}

    def robot_answer(
        self, kind: str, rounds: Sequence[Round], player: int, rng: np.random.Generator
    ) -> Data:
        """Colluding robots all say one number. The others are off by a share of the true count."""
        if kind == "colluding":
            return {"guess": _AGREED_GUESS}
        guess = len(_picture(rounds[-1].terms)) * rng.normal(1, _RELATIVE_NOISE[kind])
        return {"guess": round(float(np.clip(guess, *GUESS_LIMITS)))}

    def settle(self, rounds: Sequence[Round], rng: np.random.Generator) -> Data:
        """The result of all pictures so far. It has no `players` unless two have guessed at one.

        The set's seed draws the peers, so a reveal that is undone and repeated pays the same.
        """
        rng = np.random.default_rng([rounds[0].terms["seed"], 1])
        if not any(len(each.answers) > 1 for each in rounds):
            return {}
        ids = sorted({who for each in rounds for who in each.answers})
        guesses = [[each.answers.get(who, {}).get("guess") for each in rounds] for who in ids]
        table = np.array(guesses, dtype=float)
        truths = np.array([len(_picture(each.terms)) for each in rounds])
        found = {method: discover(table, method).estimates for method in _METHODS}
        drawn, players = draw_peers(Readings.of(table), rng), {}
        for own, peer in enumerate(drawn.peer):
            pay = CONTRACT.b - CONTRACT.a * drawn.disagreement[own] if peer >= 0 else 0
            players[str(ids[own])] = {
                "readings": guesses[own],
                "peer": ids[peer] if peer >= 0 else None,
                "pay": round(float(pay), 2),
                "cost": 0.0,
                "error": float(np.nanmean(np.abs(table[own] - truths))),
            }
        return {
            "truths": truths.tolist(),
            "estimates": [None if np.isnan(x) else x for x in found["crh"].tolist()],
            "errors": {m: float(np.nanmean(np.abs(found[m] - truths))) for m in found},
            "players": players,
        }

    def menu_steps(self, state: GameState) -> Steps:
        return {"dots": HostStep("Start the dots", "rules", coming={"game": self.key, "number": 1})}

    def rules_steps(self, coming: Data) -> Steps:
        return {"open": HostStep("Show picture 1", coming=coming)}

    def round_steps(self, current: Round) -> Steps:
        number = current.terms["number"]
        if current.revealed or number == pictures.PICTURES:
            return super().round_steps(current)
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
        return _html.rules()

    def wall(self, state: GameState, current: Round) -> str:
        if current.revealed:
            return _result_wall(state, current)
        dots = _picture(current.terms).round(2).tolist()
        return _html.picture(current, dots if current.phase == "open" else [])

    def answer_form(self, rounds: Sequence[Round], player: int) -> str:
        return _html.guess(rounds[-1], answered=player in rounds[-1].answers)

    def phone_result(self, state: GameState, current: Round, player: int) -> str:
        return _html.receipt(state, current.result_of(player))

    def round_name(self, terms: Data) -> str:
        return f"Picture {terms['number']}"

    def task_name(self, terms: Data, number: int) -> str:
        return f"Picture {number}"

    def exported_choices(self, played: Round, player: int) -> Data:
        return {"round": "All pictures"}


def _result_wall(state: GameState, played: Round) -> str:
    """The class's estimates against the true counts, with the methods as details."""
    result = played.result
    figures = [
        (f"{name}: off by", _dots(result["errors"][key]), how)
        for key, (name, how) in _METHODS.items()
    ]
    bias = float(np.nanmean(np.array(result["estimates"], dtype=float) - result["truths"]))
    figures.append(("Estimate − truth:", _dots(bias), "Agreement hides an error that all share."))
    headline = estimates_chart(played, "guess", "picture", "dots", _dots)
    return shared.result(state, headline, {}, [figures])


def _dots(count: float) -> str:
    text = amount(round(count, 1))
    return f"{text} dot{'s' * (text.lstrip('−') != '1')}"


def _picture(terms: Data) -> Floats:
    """The dots of a round. Its terms are the picture's `number`, from 1, and its set's `seed`."""
    return list(pictures.pictures(terms["seed"]).values())[terms["number"] - 1]
