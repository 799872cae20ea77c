"""The paper's game as a `GameType`, which ties together the modules of this folder."""

# ruff: noqa: D102  (GameType documents the methods)

from theseus_core.game.common.game_state import Data, GameState, Round
from theseus_core.game.common.game_type import GameType
from theseus_core.game.common.html_templates import step_list
from theseus_core.model.lesson_game import BEST_NOISE

from . import paper_phone, paper_rules, paper_steps, robots, theory
from .paper_phone import paper_html
from .paper_steps import next_contract
from .round_results import round_wall
from .stages import ROUNDS_PER_STAGE, stage_of


class PaperGame(GameType):
    """A run is a series of stages, each with a few rounds."""

    key = paper_steps.KEY
    latecomers_play = False
    called_off = "Fewer than two took part, and it takes two to compare readings. Nobody is paid."
    check_answer = staticmethod(paper_rules.check_answer)
    robot_answer = staticmethod(robots.robot_answer)
    settle = staticmethod(paper_rules.settle)
    menu_steps = staticmethod(paper_steps.from_menu)
    rules_steps = staticmethod(paper_steps.from_rules)
    round_steps = staticmethod(paper_steps.from_round)
    describe = staticmethod(paper_phone.describe)
    answer_form = staticmethod(paper_phone.answer_form)
    phone_result = staticmethod(paper_phone.result)

    def terms(self, state: GameState, coming: Data) -> Data:
        """Joining can mean full effort only under a contract that makes full effort pay best."""
        contract = next_contract(state, coming)
        terms = super().terms(state, coming) | {"a": contract.a, "b": contract.b}
        if stage_of(terms).full_effort and theory.best_effort(contract, BEST_NOISE) == 1:
            terms["full_effort"] = True
        return terms

    def title(self, terms: Data) -> str:
        stage, number = stage_of(terms), terms["number"]
        out_of = f" of {ROUNDS_PER_STAGE}" if number <= ROUNDS_PER_STAGE else ""
        return f"Stage {stage.number}: {stage.title}, round {number}{out_of}"

    def menu(self, state: GameState) -> str:
        runs = sorted(paper_steps.last_rounds(state))
        games = {f"debrief-{run}": f"Game {state.run_number(run)}" for run in runs}
        return step_list(state, "An earlier game", "Open its debrief", {"The paper's game": games})

    def rules(self, terms: Data) -> str:
        return paper_html("rules", terms=terms, stage=stage_of(terms))

    def wall(self, state: GameState, current: Round) -> str | None:
        return round_wall(state, current) if current.revealed else None

    def round_name(self, terms: Data) -> str:
        return f"Stage {stage_of(terms).number} round {terms['number']}"

    def task_name(self, terms: Data, number: int) -> str:
        return f"{self.round_name(terms)} room {number}"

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
