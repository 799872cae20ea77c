"""How each kind of robot plays the paper's game."""

from collections.abc import Sequence

import numpy as np

from theseus_core.game.common.game_state import Data, Round
from theseus_core.model.lesson_game import GAME, MEAN_TRUTH
from theseus_core.model.mechanism.equilibrium import equilibrium_variance

from . import theory
from .paper_rules import last_effort, last_peer_variance
from .stages import contract_of, sensor_of, stage_of

# The student robot is a guess at how a real class errs, not a measurement of one.
_CARELESS_SHARE = 0.1
_FIRST_ROUND_OPTIMISM, _THRESHOLD_ERROR = 0.3, 0.5
_MIDDLE_OF_SLIDER = 0.5


def robot_answer(kind: str, rounds: Sequence[Round], player: int, rng: np.random.Generator) -> Data:
    """What a robot sends in the last of these rounds.

    A lazy robot joins and never tries. An honest one does what pays best among the last round's
    peers. So does a colluding one, until it may type. A student is a colluding robot that
    misjudges whether to join, and that is sometimes careless: then it joins whatever its sensor,
    and leaves the slider where it is.
    """
    terms = rounds[-1].terms
    stage, sensor = stage_of(terms), sensor_of(terms, player)
    if kind == "lazy":
        return _measure(0)
    if kind == "student" and rng.random() < _CARELESS_SHARE:
        effort = last_effort(rounds, player)
        return _measure(_MIDDLE_OF_SLIDER if effort is None else effort)
    if kind != "honest" and stage.typing:
        return {"do": "type", "typed": MEAN_TRUTH}
    if stage.private and sensor > _own_threshold(kind, rounds, rng):
        return {"do": "stay"}
    return _measure(float(theory.best_effort(contract_of(terms), sensor)))


def _measure(effort: float) -> Data:
    return {"do": "measure", "effort": 100 * effort}


def _own_threshold(kind: str, rounds: Sequence[Round], rng: np.random.Generator) -> float:
    """The noisiest sensor with which this robot joins."""
    contract, seen = contract_of(rounds[-1].terms), last_peer_variance(rounds)
    threshold = theory.threshold(contract, seen or equilibrium_variance(GAME, contract))
    if threshold is None:
        return 0
    if kind != "student":
        return threshold
    optimism = _FIRST_ROUND_OPTIMISM if rounds[-1].terms["number"] == 1 else 0
    return rng.normal(threshold + optimism, _THRESHOLD_ERROR)
