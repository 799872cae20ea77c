"""A poll as a game: the class votes on a lesson's prediction, and then sees the answer."""

# ruff: noqa: D102  (GameType documents the methods)

import ast
import json
import re
from collections.abc import Iterator, Sequence
from functools import cache

import numpy as np
from markupsafe import Markup

from theseus_core.game.common.game_state import Data, GameState, Round
from theseus_core.game.common.game_type import GameType, HostStep, Steps, sent_integer
from theseus_core.game.common.html_templates import macros, shared
from theseus_core.server.notebook_files import FOLDER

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
            return super().round_steps(current)
        again = {"again": HostStep("Vote again", coming={"game": self.key, **current.terms})}
        if current.phase == "explained":
            return super().round_steps(current) | again
        return {"explain": HostStep("Show the answer", phase="explained")} | again

    def title(self, terms: Data) -> str:
        return terms["lesson"]

    def describe(self, terms: Data, answer: Data) -> str:
        return f"said “{terms['choices'][answer['choice']]}”"

    def menu(self, state: GameState) -> str:
        lessons: dict[str, dict[str, str]] = {}
        for key, terms in lesson_questions().items():
            lessons.setdefault(terms["lesson"], {})[key] = terms["question"]
        return shared.step_list(state, "A lesson's prediction", "Ask as a poll", lessons)

    def wall(self, state: GameState, current: Round) -> str:
        from latex2mathml.converter import convert  # slow to import

        setting = [
            Markup(convert(paragraph[1:-1])) if paragraph.startswith("$") else paragraph
            for paragraph in current.terms["setting"]
        ]
        return _html.wall(current, setting, *votes(state, current))

    def answer_form(self, rounds: Sequence[Round], player: int) -> str:
        return _html.vote(rounds[-1])

    def phone_result(self, state: GameState, current: Round, player: int) -> str:
        terms, answer = current.terms, current.answers.get(player)
        if current.phase != "explained":
            said = f"You {self.describe(terms, answer)}." if answer else "No vote of yours counted."
            return shared.message("The votes are on the big screen", said)
        line = f"The answer: {terms['choices'][terms['right']]}. {terms['because']}"
        if not answer:
            return shared.message("No vote of yours counted", line)
        verdict = "Right" if answer["choice"] == terms["right"] else "Not quite"
        return shared.message(verdict, line, "keen")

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


@cache
def lesson_questions() -> dict[str, Data]:
    """The terms of each poll, by its key, as the lessons' notebooks give them.

    They are `lesson`, `question`, `choices`, `right`, `because` and `setting`. The setting is the
    lesson's prose and equations since the last heading.
    """
    return {
        f"{path.stem}/{key}": terms
        for path in sorted((FOLDER / "lessons").glob("*.ipynb"))
        for key, terms in _predictions(json.loads(path.read_bytes()))
    }


def _predictions(notebook: Data) -> Iterator[tuple[str, Data]]:
    setting: list[str] = []
    for cell in notebook["cells"]:
        source = "".join(cell["source"])
        if cell["cell_type"] == "markdown":
            for paragraph in source.split("\n\n"):
                plain = " ".join(re.sub(r"\[(.*?)\]\(.*?\)|\*|</\w+>", r"\1", paragraph).split())
                setting = [] if paragraph.startswith(("#", "<details>")) else [*setting, plain]
            continue
        match ast.parse(source).body[-1:]:
            case [ast.Expr(ast.Call(ast.Name("equation"), args))]:
                terms = map(ast.literal_eval, args)
                setting.append(f"${' '.join(t if isinstance(t, str) else t[0] for t in terms)}$")
            case [ast.Expr(ast.Call(ast.Name("predict"), args, keywords))]:
                given = dict(zip(("question", "choices", "right", "because"), args, strict=False))
                given |= {str(keyword.arg): keyword.value for keyword in keywords}
                names = ("question", "choices", "right", "because")
                asked = {name: ast.literal_eval(given[name]) for name in names}
                lesson = {"lesson": notebook["metadata"]["title"], "setting": list(setting)}
                yield ast.literal_eval(given["key"]), asked | lesson
                setting = []
