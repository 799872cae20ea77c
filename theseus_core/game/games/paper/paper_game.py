"""The paper's game as a `GameType`: the host's steps, and what a phone shows."""

# ruff: noqa: D102  (GameType documents the methods)

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from theseus_core.analysis.charts.worker_icons import mood_at
from theseus_core.display.formatting import coins, degrees
from theseus_core.game.common.game_state import Data, GameState, Round
from theseus_core.game.common.game_type import GameType, HostStep, Steps
from theseus_core.game.common.html_templates import macros, shared
from theseus_core.model import lesson_game
from theseus_core.model.lesson_game import BEST_NOISE, effort_cost, noise_at

from . import paper_rules, theory
from .paper_rules import TYPED_LIMITS, last_effort, last_peer_variance
from .round_results import round_wall
from .stages import (
    FLAT_PAY,
    IN_OR_OUT,
    KEY,
    ROUNDS_PER_STAGE,
    UNRAVELLING,
    contract_of,
    next_contract,
    sensor_of,
    stage_of,
)

_html = macros("games/paper/paper.html", game=lesson_game, TYPED_LIMITS=TYPED_LIMITS)

_SLIDER_STEPS = 20


class PaperGame(GameType):
    """A run is a series of stages, each with a few rounds."""

    key = KEY
    called_off = "Fewer than two took part, and it takes two to compare readings. Nobody is paid."
    check_answer = staticmethod(paper_rules.check_answer)
    robot_answer = staticmethod(paper_rules.robot_answer)
    settle = staticmethod(paper_rules.settle)

    def describe(self, terms: Data, answer: Data) -> str:
        """An answer in words, such as "chose 50% effort"."""
        if "typed" in answer:
            return f"typed {degrees(answer['typed'], 4)} for every room"
        if "effort" not in answer:
            return "chose to stay out"
        if terms.get("full_effort"):
            return f"joined with a noise of {degrees(answer['ability'], 3)}"
        return f"chose {answer['effort']:.0%} effort"

    def answer_form(self, rounds: Sequence[Round], player: int) -> str:
        """Her choices in the last round. The slider has no value until she has chosen one."""
        terms, stage = rounds[-1].terms, stage_of(rounds[-1].terms)
        sensor, effort = sensor_of(terms, player), last_effort(rounds, player)
        peers = last_peer_variance(rounds) if stage.private else None
        stop = None if effort is None else round(effort * _SLIDER_STEPS)
        gained = theory.who_gains(contract_of(terms), peers) if peers else ""
        return _html.choose(rounds[-1], stage, sensor, _slider_stops(sensor), stop, gained)

    def phone_result(self, state: GameState, current: Round, player: int) -> str:
        """Her receipt, or the reason why she has none."""
        own, answer = current.result_of(player), current.answers.get(player)
        if not answer:
            return shared.message(
                "No answer of yours counted", "The results are on the big screen."
            )
        if not own:
            return shared.message("You stayed out", "No pay, and no cost.")
        did, peer_did = (
            self.describe(current.terms, current.answers[x]) for x in (player, own["peer"])
        )
        return _html.receipt(current, own, did, state.players[own["peer"]].name, peer_did)

    def may_answer(self, played: Round, player: int) -> bool:
        return player <= played.roster

    def terms(self, state: GameState, coming: Data) -> Data:
        """Joining can mean full effort only under a contract that makes full effort pay best."""
        contract = next_contract(state, coming)
        terms = super().terms(state, coming) | {"a": contract.a, "b": contract.b}
        if stage_of(terms).full_effort and theory.best_effort(contract, BEST_NOISE) == 1:
            terms["full_effort"] = True
        return terms

    def menu_steps(self, state: GameState) -> Steps:
        """Continue the latest game, start a new one, or open the debrief of any."""
        played = list(last_rounds(state).values())
        resume = resuming(state, played[-1].run) if played else {}
        first = {"game": KEY, "stage": FLAT_PAY, "number": 1}
        start = HostStep("Start the paper's game", "rules", coming=first)
        latest = {"debrief": _debrief(played[-1])} if played else {}
        earlier = {f"debrief-{each.run}": _debrief(each, in_footer=False) for each in played}
        return resume | {"paper": start} | latest | earlier

    def rules_steps(self, coming: Data) -> Steps:
        """Open the round, or skip its stage."""
        steps = {"open": HostStep(f"Open round {coming['number']}", coming=coming)}
        if (following := stage_of(coming).following) is not None:
            skipped = coming | {"stage": following, "number": 1}
            steps["skip"] = HostStep("Skip this stage", "rules", coming=skipped)
        if "run" in coming:
            steps["debrief"] = HostStep("Debrief", "debrief", debrief_run=coming["run"])
        return steps

    def round_steps(self, current: Round) -> Steps:
        """The large button plays three rounds of a stage, but the host may play more or fewer."""
        if not current.revealed:
            return super().round_steps(current)
        number, following = current.terms["number"], stage_of(current.terms).following
        again, onward = next_in_stage(current), {"debrief": _debrief(current)}
        if following is not None:
            onward = {"stage": _stage_rules(current, following, "Next stage")}
        if number < ROUNDS_PER_STAGE:
            steps = {"again": HostStep(f"Open round {number + 1}", coming=again)} | onward
        else:
            steps = onward | {"again": HostStep("One more round", coming=again)}
        if current.terms["stage"] == IN_OR_OUT:
            steps["unravel"] = _stage_rules(current, UNRAVELLING, "Show unravelling")
        steps.setdefault("debrief", _debrief(current, in_footer=False))
        return steps

    def title(self, terms: Data) -> str:
        stage, number = stage_of(terms), terms["number"]
        out_of = f" of {ROUNDS_PER_STAGE}" if number <= ROUNDS_PER_STAGE else ""
        return f"Stage {stage.number}: {stage.title}, round {number}{out_of}"

    def menu(self, state: GameState) -> str:
        if not (runs := sorted(last_rounds(state))):
            return ""
        games = {f"debrief-{run}": f"Game {state.run_number(run)}" for run in runs}
        groups = {"The paper's game": games}
        return shared.step_list(state, "An earlier game", "Open its debrief", groups)

    def rules(self, terms: Data) -> str:
        return _html.rules(terms, stage_of(terms))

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


def last_rounds(state: GameState) -> dict[int, Round]:
    """The last revealed round of each run, by run, with the most recently played run last."""
    last = {each.run: each for each in state.rounds if each.game == KEY and each.revealed}
    return dict(sorted(last.items(), key=lambda pair: pair[1].id))


def resuming(state: GameState, run: int) -> Steps:
    """The step that continues a game, unless it is over."""
    step = HostStep("Continue the paper's game", "rules", coming=continuation(state, run))
    return {"resume": step} if step.coming else {}


def continuation(state: GameState, run: int) -> Data | None:
    """The round with which a game continues, or None if it is over.

    If the host had already put up the rules of a later stage, the game continues there.
    """
    last = state.run(run)[-1]
    earlier = (record["settings"]["coming"] for record in reversed(state.settings.undo))
    shown = next((x for x in (state.settings.coming, *earlier) if x.get("run") == last.run), None)
    if shown and stage_of(shown).number > stage_of(last.terms).number:
        return _first_in_stage(last, shown["stage"])
    if last.terms["number"] < ROUNDS_PER_STAGE:
        return next_in_stage(last)
    following = stage_of(last.terms).following
    return None if following is None else _first_in_stage(last, following)


def next_in_stage(last: Round) -> Data:
    """One more round of this round's stage."""
    return _first_in_stage(last, last.terms["stage"]) | {"number": last.terms["number"] + 1}


def _first_in_stage(last: Round, stage: int) -> Data:
    return {"game": KEY, "run": last.run, "stage": stage, "number": 1}


def _stage_rules(last: Round, stage: int, label: str) -> HostStep:
    return HostStep(label, "rules", coming=_first_in_stage(last, stage))


def _debrief(last: Round, in_footer: bool = True) -> HostStep:
    return HostStep("Debrief", "debrief", debrief_run=last.run, in_footer=in_footer)


@lru_cache(maxsize=512)
def _slider_stops(sensor: float) -> list[tuple[str, ...]]:
    """Her face, effort, noise and cost at each position of the slider."""
    efforts = np.linspace(0, 1, _SLIDER_STEPS + 1)
    return [
        (mood_at(effort), f"{effort:.0%}", degrees(noise, 3), coins(float(effort_cost(noise))))
        for effort, noise in zip(efforts, noise_at(efforts, sensor), strict=True)
    ]
