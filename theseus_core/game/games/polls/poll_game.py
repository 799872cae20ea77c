"""A poll as a game: the class votes, sees the votes, and then sees the lesson's answer."""

# ruff: noqa: D102  (GameType documents the methods)

from collections.abc import Sequence

import numpy as np
from markupsafe import Markup

from theseus_core.game.common.game_state import Data, GameState, Round
from theseus_core.game.common.game_type import (
    BACK_TO_MENU,
    MENU,
    GameType,
    HostStep,
    Steps,
    close_or_reveal,
    sent_integer,
)
from theseus_core.game.common.html_templates import macros, message, step_list

from .lesson_questions import lesson_questions

_html = macros("games/polls/polls.html")


class PollGame(GameType):
    """A poll opens at once, since its question is all of its rules."""

    key = "poll"

    def check_answer(self, terms: Data, player: int, sent: Data) -> Data:
        return {"choice": sent_integer(sent, "choice", "Your choice", 0, len(terms["choices"]) - 1)}

    def robot_answer(
        self, kind: str, rounds: Sequence[Round], player: int, rng: np.random.Generator
    ) -> Data:
        """Robots have no opinion. Their votes are random, and are shown apart."""
        return {"choice": int(rng.integers(len(rounds[-1].terms["choices"])))}

    def menu_steps(self, state: GameState) -> Steps:
        return {
            key: HostStep("Ask as a poll", coming={"game": self.key, **terms}, in_footer=False)
            for key, terms in lesson_questions().items()
        }

    def round_steps(self, current: Round) -> Steps:
        if not current.revealed:
            return close_or_reveal(current)
        again = {"again": HostStep("Vote again", coming={"game": self.key, **current.terms})}
        if current.phase == "explained":
            return {"menu": BACK_TO_MENU} | again
        return {"explain": HostStep("Show the answer", phase="explained"), **again, "menu": MENU}

    def title(self, terms: Data) -> str:
        return terms["lesson"]

    def describe(self, terms: Data, answer: Data) -> str:
        return f"said “{terms['choices'][answer['choice']]}”"

    def menu(self, state: GameState) -> str:
        lessons: dict[str, dict[str, str]] = {}
        for key, terms in lesson_questions().items():
            lessons.setdefault(terms["lesson"], {})[key] = terms["question"]
        return step_list(state, "A lesson's prediction", "Ask as a poll", lessons)

    def wall(self, state: GameState, current: Round) -> str:
        from latex2mathml.converter import convert  # slow to import

        people, robots = votes(state, current)
        setting = [
            Markup(convert(paragraph[1:-1])) if paragraph.startswith("$") else paragraph
            for paragraph in current.terms["setting"]
        ]
        return _html("wall", round=current, setting=setting, people=people, robots=robots)

    def answer_form(self, rounds: Sequence[Round], player: int) -> str:
        return _html("vote", round=rounds[-1])

    def phone_result(self, state: GameState, current: Round, player: int) -> str:
        terms, answer = current.terms, current.answers.get(player)
        if current.phase != "explained":
            said = f"You {self.describe(terms, answer)}." if answer else "No vote of yours counted."
            return message("The votes are on the big screen", said)
        line = f"The answer: {terms['choices'][terms['right']]}. {terms['because']}"
        if not answer:
            return message("No vote of yours counted", line)
        return message("Right" if answer["choice"] == terms["right"] else "Not quite", line, "keen")

    def round_name(self, terms: Data) -> str:
        return terms["question"]

    def exported_choices(self, played: Round, player: int) -> Data:
        return {"answer": played.terms["choices"][played.answers[player]["choice"]]}


def votes(state: GameState, poll: Round) -> tuple[list[int], list[int]]:
    """The people's votes for each choice, and the robots'. All are 0 until they are revealed."""
    people, robots = ([0] * len(poll.terms["choices"]) for _ in range(2))
    for who, answer in poll.answers.items() if poll.revealed else ():
        (robots if state.players[who].robot else people)[answer["choice"]] += 1
    return people, robots
