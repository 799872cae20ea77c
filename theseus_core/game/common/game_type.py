"""What a game must provide, and helpers for its steps and for checking what a page sends."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from theseus_core.model.common.inputs import Input

from .game_state import Data, GameState, Phase, Round, Screen


@dataclass(frozen=True)
class HostStep:
    """A step moves the round on the wall to `phase`, and then goes to `screen`.

    `coming` is the round that opens there, or whose rules go up: its `game`, its terms so far,
    and the `run` that it continues, if any. A step that is not `in_footer` has its button elsewhere
    on the page. With `plan`, it also moves the host's place in a plan.
    """

    label: str
    screen: Screen = "round"
    phase: Phase | None = None
    coming: Data | None = None
    debrief_run: int = 0
    in_footer: bool = True
    plan: Data | None = None


Steps: TypeAlias = dict[str, HostStep]
"""Steps by the key that the page sends. The first one is the large button."""

MENU, BACK_TO_MENU = HostStep("Menu", "menu"), HostStep("Back to the menu", "menu")


class GameType(ABC):
    """One kind of game. An argument `rounds` is a run, up to and including the present round."""

    key: str
    """The game's name in the database and in the exports."""

    settled_at: Phase = "closed"
    """The phase in which a round gets its result, without the players who are removed then."""

    readings_label = "readings"
    """The name of its file of readings, on the menu and in a download."""

    called_off = ""
    """Why a revealed round can be without readings. It is empty in a game that never has any."""

    # The rules

    def terms(self, state: GameState, coming: Data) -> Data:
        """The terms that a round would have if it opened now."""
        return {key: value for key, value in coming.items() if key not in ("game", "run")}

    def may_answer(self, played: Round, player: int) -> bool:
        """Whether a player joined in time for a round."""
        return True

    @abstractmethod
    def check_answer(self, terms: Data, player: int, sent: Data) -> Data:
        """The answer to store. It raises InputError for one that the round does not allow."""

    @abstractmethod
    def robot_answer(
        self, kind: str, rounds: Sequence[Round], player: int, rng: np.random.Generator
    ) -> Data:
        """What a robot sends."""

    def settle(self, rounds: Sequence[Round], rng: np.random.Generator) -> Data:
        """The result of the last round."""
        return {}

    # The host's steps

    @abstractmethod
    def menu_steps(self, state: GameState) -> Steps:
        """The steps that this game adds to the menu. `resume` continues one that is in progress."""

    def rules_steps(self, coming: Data) -> Steps:
        """The steps from the page of rules, if the game has one."""
        return {}

    def round_steps(self, current: Round) -> Steps:
        """The steps from a round, in any phase. A revealed round gets one to the menu anyway."""
        if current.phase == "open":
            return {"close": HostStep("Close the round", phase="closed")}
        if current.phase == "closed":
            return {"reveal": HostStep("Reveal the results", phase="shown")}
        return {"menu": BACK_TO_MENU}

    # The pages, as HTML unless they say otherwise

    @abstractmethod
    def title(self, terms: Data) -> str:
        """Plain text that says which game and round this is."""

    @abstractmethod
    def describe(self, terms: Data, answer: Data) -> str:
        """An answer as plain text that can follow "You", such as "guessed 60"."""

    def menu(self, state: GameState) -> str:
        """The controls and links that this game adds to the menu."""
        return ""

    def rules(self, terms: Data) -> str:
        """The rules, for the wall and the phones."""
        return ""

    @abstractmethod
    def wall(self, state: GameState, current: Round) -> str | None:
        """The wall in a round that was not called off. With None, it goes on showing the rules."""

    @abstractmethod
    def answer_form(self, rounds: Sequence[Round], player: int) -> str:
        """The form on a phone while the round is open."""

    @abstractmethod
    def phone_result(self, state: GameState, current: Round, player: int) -> str:
        """A phone once the round is revealed, unless it was called off."""

    # The exports

    @abstractmethod
    def round_name(self, terms: Data) -> str:
        """What every file calls a round."""

    def task_name(self, terms: Data, number: int) -> str:
        """The heading of a column of readings."""
        return f"Task {number}"

    @abstractmethod
    def exported_choices(self, played: Round, player: int) -> Data:
        """Her cells in the file of choices and pay, by column."""


def sent_number(sent: Data, key: str, what: str, low: float, high: float) -> float:
    """The number under `key`, if it lies between the limits."""
    return float(Input("real", what, limits=(low, high)).checked("", sent.get(key, "")))


def sent_integer(sent: Data, key: str, what: str, low: int, high: int) -> int:
    """The whole number under `key`, if it lies between the limits."""
    return int(Input("whole", what, limits=(low, high)).checked("", sent.get(key, "")))
