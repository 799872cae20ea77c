"""The steps that the host is offered, and the state after she takes a step or undoes it."""

from dataclasses import replace
from datetime import date
from typing import get_args

import numpy as np

from theseus_core.game.common.game_state import Data, GameState, Phase, Round
from theseus_core.game.common.game_type import BACK_TO_MENU, MENU, GameType, HostStep, Steps
from theseus_core.game.games import GAMES
from theseus_core.game.games.paper.paper_game import resuming
from theseus_core.game.plans.lecture_plans import with_plan

MAX_UNDO = 30
_PHASES = get_args(Phase)
_RESTORED_SETTINGS = ("screen", "coming", "debrief_run", "options", "plan")


def game_on_wall(state: GameState) -> tuple[GameType | None, Data]:
    """The game whose round or rules are on the wall, and the terms of that round."""
    if state.current:
        return GAMES[state.current.game], state.current.terms
    if state.settings.screen == "rules":
        game = GAMES[state.settings.coming["game"]]
        return game, game.terms(state, state.settings.coming)
    return None, {}


def offered_steps(state: GameState) -> Steps:
    """The steps from the screen that is on the wall. The first one is the large button."""
    return with_plan(state, _screen_steps(state))


def _screen_steps(state: GameState) -> Steps:
    settings = state.settings
    if settings.screen == "figure":
        return {"menu": BACK_TO_MENU}
    if settings.screen == "menu":
        return {
            key: step for game in GAMES.values() for key, step in game.menu_steps(state).items()
        }
    if settings.screen == "rules":
        return GAMES[settings.coming["game"]].rules_steps(settings.coming) | {"menu": MENU}
    if settings.screen == "debrief":
        return {"menu": BACK_TO_MENU} | resuming(state, settings.debrief_run)
    current = state.rounds[-1]
    steps = GAMES[current.game].round_steps(current)
    return steps | {"menu": MENU} if current.revealed and "menu" not in steps else steps


def after_step(state: GameState, step: HostStep, rng: np.random.Generator) -> GameState:
    """The state after a step, including the record with which to undo it."""
    before, opens = state.settings, step.coming if step.screen == "round" else None
    record: Data = {
        "label": step.label,
        "settings": {name: getattr(before, name) for name in _RESTORED_SETTINGS},
        "phase": None,
        "opened": bool(opens),
    }
    if step.phase:
        last, state = state.rounds[-1], _to_phase(state, step.phase, rng)
        dropped = sorted(last.answers.keys() - state.rounds[-1].answers.keys())
        record["phase"] = last.phase
        record["dropped"] = [[last.id, who, last.answers[who]] for who in dropped]
    if opens:
        state = _with_new_round(state, opens, rng)
    return state.with_settings(
        step=before.step + 1,
        screen=step.screen,
        coming=step.coming if step.screen == "rules" else before.coming,
        debrief_run=step.debrief_run,
        plan=before.plan if step.plan is None else step.plan,
        undo=[*before.undo, record][-MAX_UNDO:],
    )


def after_undo(state: GameState) -> GameState:
    """The state before the last step. Answers to a reopened round and typed contracts are kept."""
    *earlier, record = state.settings.undo
    if record["opened"]:
        state = replace(state, rounds=state.rounds[:-1])
    if phase := record["phase"]:
        last = state.rounds[-1]
        settled = _PHASES.index(phase) >= _PHASES.index(GAMES[last.game].settled_at)
        answers = last.answers | {who: answer for _, who, answer in record.get("dropped", ())}
        result = last.result if settled else {}
        state = state.with_last_round(phase=phase, result=result, answers=answers)
    restored = dict(record["settings"])
    restored["options"] = restored["options"] | state.settings.options
    return state.with_settings(step=state.settings.step + 1, undo=earlier, **restored)


def step_warning(state: GameState, step: HostStep) -> str:
    """The question to ask before any step that begins a new run while one is in progress."""
    if not step.coming or "run" in step.coming:
        return ""
    game, on_wall = step.coming["game"], state.settings.coming
    if state.settings.screen == "rules" and on_wall["game"] == game and "run" not in on_wall:
        return ""  # She was asked on her way to these rules.
    resume = GAMES[game].menu_steps(state).get("resume")
    if resume and resume.coming and "run" in resume.coming:
        return "A game is in progress. Start a new one? The earlier game stays on the menu."
    return ""


def undo_warning(state: GameState) -> str:
    """The question to ask before an undo that would discard people's answers."""
    if not state.settings.undo or not state.settings.undo[-1]["opened"]:
        return ""
    count = sum(not state.players[who].robot for who in state.rounds[-1].answers)
    return f"Take back this round, and discard its answers ({count:,} so far)?" if count else ""


def _to_phase(state: GameState, phase: Phase, rng: np.random.Generator) -> GameState:
    """Move the last round on. Its result leaves removed players out.

    Their answers to rounds that had closed stay stored, for their credit.
    """
    last = state.rounds[-1]
    game, removed = GAMES[last.game], {each.id for each in state.people() if each.removed}
    if phase != game.settled_at:
        return state.with_last_round(phase=phase)
    counted = [
        replace(
            each, answers={who: sent for who, sent in each.answers.items() if who not in removed}
        )
        for each in state.run(last.run)
    ]
    kept = counted[-1] if last.phase == "open" else last
    result = game.settle(counted, rng)
    return state.with_last_round(phase=phase, result=result, answers=kept.answers)


def _with_new_round(state: GameState, coming: Data, rng: np.random.Generator) -> GameState:
    """Open a round with the robots' answers. It uses up the contracts typed for its game."""
    game, key = GAMES[coming["game"]], state.settings.last_round_id + 1
    terms = {"seed": int(rng.integers(2**62))} | game.terms(state, coming)
    terms["date"] = date.today().isoformat()
    opened = Round(key, coming.get("run", key), game.key, terms, max(state.players, default=0))
    state = replace(state, rounds=[*state.rounds, opened])
    for robot in state.robots():
        sent = game.robot_answer(robot.robot, state.run(opened.run), robot.id, rng)
        opened.answers[robot.id] = game.check_answer(terms, robot.id, sent)
    options = {} if game.key == "paper" else state.settings.options
    return state.with_settings(last_round_id=key, options=options)
