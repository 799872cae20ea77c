"""The paper's game as a `GameType`, which ties together the modules of this folder."""

# ruff: noqa: D102  (GameType documents the methods)

from collections.abc import Sequence

import numpy as np

from theseus_core.game.common.game_state import Data, GameState, Player, Round
from theseus_core.game.common.game_type import GameType, Steps, close_or_reveal
from theseus_core.game.common.html_templates import shared_html
from theseus_core.model.lesson_game import BEST_NOISE

from . import paper_phone, paper_rules, paper_steps, robots, theory
from .debrief import debrief_wall
from .paper_phone import paper_html
from .paper_steps import next_contract, place_on_wall
from .round_results import round_wall
from .stages import ROUNDS_PER_STAGE, stage_of


class PaperGame(GameType):
    """A run is a series of stages, each with a few rounds."""

    key = paper_steps.KEY
    latecomers_play = False
    changed_options = staticmethod(paper_steps.changed_contract)
    check_answer = staticmethod(paper_rules.check_answer)
    robot_answer = staticmethod(robots.robot_answer)
    menu_steps = staticmethod(paper_steps.from_menu)
    rules_steps = staticmethod(paper_steps.from_rules)

    def terms(self, state: GameState, coming: Data) -> Data:
        """Joining can mean full effort only under a contract that makes full effort pay best."""
        contract = next_contract(state, coming)
        terms = super().terms(state, coming) | {"a": contract.a, "b": contract.b}
        if stage_of(terms).full_effort and theory.best_effort(contract, BEST_NOISE) == 1:
            terms["full_effort"] = True
        return terms

    def settle(self, rounds: Sequence[Round], rng: np.random.Generator) -> Data:
        return paper_rules.settle(rounds[-1], rng)

    def round_steps(self, current: Round) -> Steps:
        return paper_steps.from_result(current) if current.revealed else close_or_reveal(current)

    def debrief_steps(self, state: GameState, run: int) -> Steps:
        return paper_steps.resuming(state, state.run(run)[-1])

    def title(self, terms: Data) -> str:
        stage, number = stage_of(terms), terms["number"]
        out_of = f" of {ROUNDS_PER_STAGE}" if number <= ROUNDS_PER_STAGE else ""
        return f"Stage {stage.number}: {stage.title}, round {number}{out_of}"

    def describe(self, played: Round, answer: Data) -> str:
        return paper_phone.describe(played.terms, answer)

    def menu(self, state: GameState) -> str:
        runs = sorted(paper_steps.last_rounds(state))
        return paper_html("debriefs", runs=runs, step=state.settings.step) if runs[1:] else ""

    def option_fields(self, state: GameState) -> dict[str, tuple[str, float]]:
        place, current = place_on_wall(state), state.current
        if not place or stage_of(place).flat or (current and not current.revealed):
            return {}
        contract = next_contract(state, place)
        return {"a": ("Penalty a", round(contract.a, 4)), "b": ("Bonus b", round(contract.b, 2))}

    def rules(self, terms: Data) -> str:
        return paper_html("rules", terms=terms, stage=stage_of(terms))

    def wall(self, state: GameState, current: Round) -> str | None:
        if current.has_readings:
            upcoming = next_contract(state, {"run": current.run, **current.terms})
            return round_wall(state.run(current.run), upcoming).html(state, current.run)
        if current.revealed:
            return shared_html("called_off", reason=paper_phone.why_called_off(current))
        return None

    def debrief(self, state: GameState, run: int) -> str:
        return debrief_wall(state.run(run)).html(state, run)

    def answer_form(self, rounds: Sequence[Round], player: Player) -> str:
        return paper_phone.answer_form(rounds, player.id)

    def phone_result(self, state: GameState, current: Round, player: Player) -> str:
        return paper_phone.result(state, current, player.id)

    def round_name(self, terms: Data) -> str:
        return f"Stage {stage_of(terms).number} round {terms['number']}"

    def exported_choices(self, played: Round, player: int) -> Data:
        answer = played.answers[player]
        return {
            "a": played.terms["a"],
            "b": played.terms["b"],
            "best noise": answer["ability"],
            "joined": "yes" if paper_rules.has_joined(answer) else "no",
            "effort": answer.get("effort"),
            "answer": answer.get("typed"),
        }
