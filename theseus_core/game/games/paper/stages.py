"""The stages of the paper's game, and the terms of their rounds.

A round's terms are its `stage`, its `number` in that stage, its contract `a` and `b`, a `seed`,
and `full_effort` if joining means full effort.
"""

from dataclasses import dataclass

import numpy as np

from theseus_core.game.common.game_state import Data
from theseus_core.model.lesson_game import BEST_NOISE, GAME, game_design
from theseus_core.model.mechanism.contract import Contract

ROUNDS_PER_STAGE = 3
THESEUS = game_design().contract
FORGIVING = Contract(THESEUS.a, 12.0)
"""A bonus large enough that a few players who join by mistake do not drive out the able."""


@dataclass(frozen=True)
class GameStage:
    """`following` is the index of the next stage.

    With `private`, each player has her own sensor and may stay out. With `full_effort`, whoever
    joins tries her hardest. With `typing`, she may report one number for all rooms.
    """

    number: str
    title: str
    contract: Contract
    following: int | None
    private: bool = False
    full_effort: bool = False
    typing: bool = False

    @property
    def flat(self) -> bool:
        """Whether the pay is the same for all. The host cannot change that contract."""
        return not self.contract.a


FLAT_PAY, PAID_TO_AGREE, IN_OR_OUT, TALKING, UNRAVELLING = range(5)
STAGES = (
    GameStage("1", "Flat pay", game_design(flat=True).contract, PAID_TO_AGREE),
    GameStage("2", "Paid to agree", THESEUS, IN_OR_OUT),
    GameStage("3", "In or out", FORGIVING, TALKING, private=True, full_effort=True),
    GameStage("4", "Talking allowed", THESEUS, None, typing=True),
    GameStage("3b", "A smaller bonus", THESEUS, TALKING, private=True),
)
"""The index of a stage is stored with its rounds, so the optional stage comes last."""


def stage_of(terms: Data) -> GameStage:
    """The stage of a round."""
    return STAGES[terms["stage"]]


def contract_of(terms: Data) -> Contract:
    """The contract of a round."""
    return Contract(terms["a"], terms["b"])


def sensor_of(terms: Data, player: int) -> float:
    """A player's noise at full effort in a round."""
    if not stage_of(terms).private:
        return BEST_NOISE
    return round(np.random.default_rng([terms["seed"], player]).uniform(*GAME.best_noise), 2)
