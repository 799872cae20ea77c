"""The stages of the paper's game, and the terms of their rounds, which the host may change.

A round's terms are its `stage`, its `number` in that stage, its contract `a` and `b`, a `seed`,
and `full_effort` if joining means full effort.
"""

from dataclasses import dataclass

import numpy as np

from theseus_core.game.common.game_state import Data, GameState
from theseus_core.game.common.game_type import sent_number
from theseus_core.model.lesson_game import BEST_NOISE, GAME, game_design
from theseus_core.model.mechanism.contract import Contract

KEY = "paper"
MAX_PENALTY, MAX_BONUS = 10, 100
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


def place_on_wall(state: GameState) -> Data | None:
    """The `run` and `stage` that a change of contract is for: those last shown on the wall."""
    coming = state.settings.coming
    if state.settings.screen == "rules" and coming["game"] == KEY:
        return _place(coming)
    last = next((each for each in reversed(state.rounds) if each.game == KEY), None)
    return {"run": last.run, "stage": last.terms["stage"]} if last else None


def next_contract(state: GameState, coming: Data) -> Contract:
    """The host's latest change, or else the contract of the stage's last round, or its default."""
    stage = stage_of(coming)
    if stage.flat:
        return stage.contract
    for changed in reversed(state.settings.options.values()):
        if _place(changed) == _place(coming):
            return contract_of(changed)
    earlier = [each.terms for each in state.run(coming.get("run", 0))]
    if earlier and earlier[-1]["stage"] == coming["stage"]:
        return contract_of(earlier[-1])
    return stage.contract


def changed_contract(state: GameState, sent: Data) -> dict[str, Data]:
    """The entry for `settings.options`, if the host has sent `a` or `b`."""
    place = place_on_wall(state)
    if not place or not sent.keys() & {"a", "b"}:
        return {}
    contract = next_contract(state, place)
    values = {"a": contract.a, "b": contract.b} | sent
    a = sent_number(values, "a", "The penalty rate a", 0, MAX_PENALTY)
    b = sent_number(values, "b", "The bonus b", 0, MAX_BONUS)
    return {f"{place['run']}/{place['stage']}": place | {"a": a, "b": b}}


def contract_fields(state: GameState) -> dict[str, tuple[str, float]]:
    """The labels and values of `a` and `b`, if the host may change them now."""
    place, current = place_on_wall(state), state.current
    if not place or stage_of(place).flat or (current and not current.revealed):
        return {}
    contract = next_contract(state, place)
    return {"a": ("Penalty a", round(contract.a, 4)), "b": ("Bonus b", round(contract.b, 2))}


def _place(coming: Data) -> Data:
    return {"run": coming.get("run", 0), "stage": coming["stage"]}
