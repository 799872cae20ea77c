"""The changes that a game's state can undergo. The database stores the same ones."""

from typing import NamedTuple, TypeAlias

from theseus_core.game.common.game_state import Data, GameState, HostSettings, Player, Round


class SetAnswer(NamedTuple):
    """A player's answer in a round, which replaces an earlier one."""

    round: int
    player: int
    answer: Data


class DeleteAnswer(NamedTuple):
    """An answer that no longer counts."""

    round: int
    player: int


class DeletePlayer(NamedTuple):
    """A player who never answered, and whose seat is given up."""

    player: int


class DeleteRound(NamedTuple):
    """A round whose opening was undone, with its answers."""

    round: int


Change: TypeAlias = (
    HostSettings | Player | Round | SetAnswer | DeleteAnswer | DeletePlayer | DeleteRound
)
"""Settings, a player or a round are added, or replace their earlier version."""


def find_round(state: GameState, round_id: object) -> Round | None:
    """The round with this id."""
    return next((each for each in reversed(state.rounds) if each.id == round_id), None)


def apply_change(state: GameState, change: Change) -> None:
    """Make one change in memory. Only the last round is ever replaced or deleted."""
    if not isinstance(change, SetAnswer):
        state.score_cache.clear()
    match change:
        case HostSettings():
            state.settings = change
        case Player():
            state.players[change.id] = change
        case Round():
            state.rounds = [each for each in state.rounds if each.id != change.id] + [change]
        case SetAnswer(round_id, player, answer) if played := find_round(state, round_id):
            played.answers[player] = answer
        case DeleteAnswer(round_id, player) if played := find_round(state, round_id):
            del played.answers[player]
        case DeletePlayer(player):
            del state.players[player]
        case DeleteRound():
            state.rounds.pop()
