"""The paper's game on a phone: the form for a choice, and the receipt that explains the pay."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from theseus_core.analysis.charts.worker_icons import mood_at
from theseus_core.display.formatting import coins, degrees
from theseus_core.game.common.game_state import Data, GameState, Round
from theseus_core.game.common.html_templates import macros, shared
from theseus_core.model import lesson_game
from theseus_core.model.lesson_game import effort_cost, noise_at

from . import theory
from .paper_rules import TYPED_LIMITS, last_effort, last_peer_variance
from .stages import contract_of, sensor_of, stage_of

paper_html = macros("games/paper/paper.html", game=lesson_game, TYPED_LIMITS=TYPED_LIMITS)

_SLIDER_STEPS = 20


def describe(terms: Data, answer: Data) -> str:
    """An answer in words, such as "chose 50% effort"."""
    if "typed" in answer:
        return f"typed {degrees(answer['typed'], 4)} for every room"
    if "effort" not in answer:
        return "chose to stay out"
    if terms.get("full_effort"):
        return f"joined with a noise of {degrees(answer['ability'], 3)}"
    return f"chose {answer['effort']:.0%} effort"


def answer_form(rounds: Sequence[Round], player: int) -> str:
    """Her choices in the last round. The slider has no value until she has chosen one."""
    terms, stage = rounds[-1].terms, stage_of(rounds[-1].terms)
    sensor, effort = sensor_of(terms, player), last_effort(rounds, player)
    peers = last_peer_variance(rounds) if stage.private else None
    stop = None if effort is None else round(effort * _SLIDER_STEPS)
    gained = theory.who_gains(contract_of(terms), peers) if peers else ""
    return paper_html.choose(rounds[-1], stage, sensor, _slider_stops(sensor), stop, gained)


def result(state: GameState, current: Round, player: int) -> str:
    """Her receipt, or the reason why she has none."""
    own, answer = current.result_of(player), current.answers.get(player)
    if not answer:
        return shared.message("No answer of yours counted", "The results are on the big screen.")
    if not own:
        return shared.message("You stayed out", "No pay, and no cost.")
    did, peer_did = (describe(current.terms, current.answers[x]) for x in (player, own["peer"]))
    return paper_html.receipt(current, own, did, state.players[own["peer"]].name, peer_did)


@lru_cache(maxsize=512)
def _slider_stops(sensor: float) -> list[tuple[str, ...]]:
    """Her face, effort, noise and cost at each position of the slider."""
    efforts = np.linspace(0, 1, _SLIDER_STEPS + 1)
    return [
        (mood_at(effort), f"{effort:.0%}", degrees(noise, 3), coins(float(effort_cost(noise))))
        for effort, noise in zip(efforts, noise_at(efforts, sensor), strict=True)
    ]
