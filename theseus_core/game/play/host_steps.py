"""The steps that the host is offered, and the changes that take a step or undo it."""

from dataclasses import replace
from typing import get_args

import numpy as np

from theseus_core.game.common.game_state import Data, GameState, Phase, Round
from theseus_core.game.common.game_type import BACK_TO_MENU, MENU, HostStep, Steps
from theseus_core.game.games import GAMES
from theseus_core.game.plans.plan_steps import with_plan

from .state_changes import Change, DeleteAnswer, DeleteRound, SetAnswer

MAX_UNDO = 30
_PHASES = get_args(Phase)
_RESTORED_SETTINGS = ("screen", "coming", "debrief_run", "options", "plan")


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
        rounds = state.run(settings.debrief_run)
        return {"menu": BACK_TO_MENU} | GAMES[rounds[0].game].debrief_steps(
            state, settings.debrief_run
        )
    return GAMES[state.rounds[-1].game].round_steps(state.rounds[-1])


def step_changes(state: GameState, step: HostStep, rng: np.random.Generator) -> list[Change]:
    """The changes that a step makes, including the record with which to undo it."""
    before, opens = state.settings, step.coming if step.screen == "round" else None
    changes = _to_phase(state, step.phase, rng) if step.phase else []
    record = {
        "label": step.label,
        "settings": {name: getattr(before, name) for name in _RESTORED_SETTINGS},
        "phase": state.rounds[-1].phase if step.phase else None,
        "opened": bool(opens),
        "dropped": [
            [*each, state.rounds[-1].answers[each.player]]
            for each in changes
            if isinstance(each, DeleteAnswer)
        ],
    }
    settings = replace(
        before,
        step=before.step + 1,
        screen=step.screen,
        debrief_run=step.debrief_run,
        plan=before.plan if step.plan is None else step.plan,
        undo=[*before.undo, record][-MAX_UNDO:],
    )
    if opens:
        options = {key: value for key, value in before.options.items() if key != opens["game"]}
        settings = replace(settings, last_round_id=before.last_round_id + 1, options=options)
        changes += _opening(state, opens, settings.last_round_id, rng)
    elif step.coming:
        settings = replace(settings, coming=step.coming)
    return [settings, *changes]


def undo_changes(state: GameState) -> list[Change]:
    """The changes that reverse the last step. A reopened round keeps its answers."""
    *earlier, record = state.settings.undo
    step = state.settings.step + 1
    changes: list[Change] = [replace(state.settings, step=step, undo=earlier, **record["settings"])]
    if record["opened"]:
        changes.append(DeleteRound(state.rounds[-1].id))
    if phase := record["phase"]:
        moved = state.rounds[-2 if record["opened"] else -1]
        settled = _PHASES.index(phase) >= _PHASES.index(GAMES[moved.game].settled_at)
        changes.append(replace(moved, phase=phase, result=moved.result if settled else None))
    return changes + [SetAnswer(*each) for each in record.get("dropped", ())]


def undo_warning(state: GameState) -> str:
    """The question to ask before an undo that would discard people's answers."""
    if not state.settings.undo or not state.settings.undo[-1]["opened"]:
        return ""
    count = sum(not state.players[who].robot for who in state.rounds[-1].answers)
    return f"Take back this round, and discard its answers ({count:,} so far)?" if count else ""


def _to_phase(state: GameState, phase: Phase, rng: np.random.Generator) -> list[Change]:
    """Move the last round on. Its result leaves removed players out.

    Their answers to rounds that had closed stay stored, for their credit.
    """
    last = state.rounds[-1]
    game, removed = GAMES[last.game], {each.id for each in state.people() if each.removed}
    if phase != game.settled_at:
        return [replace(last, phase=phase)]
    counted = [
        replace(
            each, answers={who: sent for who, sent in each.answers.items() if who not in removed}
        )
        for each in state.run(last.run)
    ]
    dropped = sorted(removed & last.answers.keys()) if last.phase == "open" else []
    settled = replace(last, phase=phase, result=game.settle(counted, rng))
    return [settled, *(DeleteAnswer(last.id, who) for who in dropped)]


def _opening(state: GameState, coming: Data, key: int, rng: np.random.Generator) -> list[Change]:
    """A new round, with the robots' answers."""
    game, run = GAMES[coming["game"]], coming.get("run", key)
    terms = {"seed": int(rng.integers(2**62))} | game.terms(state, coming)
    opened = Round(key, run, game.key, terms, max(state.players, default=0))
    rounds, changes = [*state.run(run), opened], list[Change]([opened])
    for robot in state.robots():
        sent = game.robot_answer(robot.robot, rounds, robot.id, rng)
        changes.append(SetAnswer(key, robot.id, game.check_answer(terms, robot.id, sent)))
    return changes
