"""One class's game. Each join, answer and step is checked, then stored, and only then applied."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from theseus_core.game.common.game_state import Data, GameState, HostSettings, Player, player_name
from theseus_core.game.common.game_type import HostStep, sent_integer
from theseus_core.game.games import GAMES
from theseus_core.game.games.paper.stages import changed_contract
from theseus_core.model.common.errors import InputError
from theseus_core.server.room.access_codes import Keys, room_keys

from .database import GameDatabase
from .host_steps import after_step, after_undo

MAX_PLAYERS, MAX_ROBOTS, MAX_SECONDS, MAX_STUDENT_ID = 5000, 200, 600, 80
LOCKED = "The lecturer has locked the door. If you were in before, type your seat code."
REMOVED = "The lecturer has removed you from the game. Ask her to let you back in."
_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\u200b\u202a-\u202e\ud800-\udfff\ufeff]")
"""Control characters, invisible spaces, changes of direction, and halves of characters."""


class WrongMomentError(InputError):
    """A request that is well formed, but not possible now."""


class GameSession:
    """It continues from whatever the database holds. Without `rng`, nobody can foresee a draw.

    `on_binder` keeps the host from asking for names, since Binder's rules warn against that.
    """

    def __init__(
        self,
        database: GameDatabase,
        rng: np.random.Generator | None = None,
        on_binder: bool = False,
    ) -> None:
        self.database, self.on_binder = database, on_binder
        self._rng = rng or np.random.default_rng()
        if not (state := database.load()):
            state = GameState(HostSettings(room_keys().token))
            database.save(state)
        self.state, self.keys = state, Keys.of(state.settings.token)
        self.given_up: set[str] = set()
        self.remember(ask_student_id=state.settings.ask_student_id and not on_binder)

    def seat(self, code: str) -> Player | None:
        """The player with this seat code. Case and spaces do not matter, and O counts as 0."""
        plain = re.sub(r"\W", "", code).upper().replace("O", "0")
        return next((each for each in self.state.people() if each.seat_code == plain), None)

    def join(self, secret: str, long_gone: Callable[[int], bool] = lambda _: False) -> Player:
        """Add a player. In a full room she replaces one who is `long_gone` and never answered."""
        people, last_id = self.state.people(), max(self.state.players, default=0)
        if self.state.settings.locked:
            raise WrongMomentError(LOCKED)
        gone = (each for each in people if long_gone(each.id))
        if len(people) >= MAX_PLAYERS and not any(map(self.give_up_seat, gone)):
            raise WrongMomentError(
                f"The room is full: it takes {MAX_PLAYERS:,} players. Try again in a minute."
            )
        player = Player(last_id + 1, player_name(last_id), secret)
        self._commit(self.state.with_players(player))
        return player

    def give_up_seat(self, player: Player) -> bool:
        """Forget a player and return True, unless she has an answer, or Undo could return one."""
        state = self.state
        dropped = {who for step in state.settings.undo for _, who, _ in step.get("dropped", ())}
        if player.id in dropped or any(player.id in each.answers for each in state.rounds):
            return False
        others = {who: each for who, each in state.players.items() if who != player.id}
        self._commit(replace(state, players=others))
        self.given_up.add(player.secret)
        return True

    def answer(self, answers: Sequence[tuple[int, Data]]) -> list[InputError | None]:
        """Store what these players sent, with one wait for the disk. Returns each one's refusal."""
        accepted, refusals = dict[int, Data](), list[InputError | None]()
        for who, sent in answers:
            try:
                accepted |= self._new_answer(who, sent)
                refusals.append(None)
            except InputError as refusal:
                refusals.append(refusal)
        if accepted:
            answered = self.state.with_last_round(answers=self.state.rounds[-1].answers | accepted)
            answered.score_cache = self.state.score_cache
            self._commit(answered)
        return refusals

    def _new_answer(self, who: int, sent: Data) -> dict[int, Data]:
        """Her answer to the open round, by her id. A repeat is empty, and never an error."""
        player = self.state.players.get(who)
        played = next((each for each in self.state.rounds if each.id == sent.get("round")), None)
        if not player or player.removed:
            raise WrongMomentError(REMOVED)
        if not played:
            raise WrongMomentError("That answer is for no round of this game.")
        answer = GAMES[played.game].check_answer(played.terms, who, sent)
        if played.answers.get(who) == answer:
            return {}
        if played.phase != "open":
            raise WrongMomentError(
                "That round closed before your answer came, so it is not counted."
            )
        if not GAMES[played.game].may_answer(played, who):
            raise WrongMomentError("This round began before you came in. You play the next one.")
        return {who: answer}

    def identify(self, player: Player, student_id: object) -> None:
        """Store the name or number that she gives for participation credit."""
        if not self.state.settings.ask_student_id:
            raise WrongMomentError("The lecturer is not asking for names.")
        if not isinstance(student_id, str) or len(student_id) > MAX_STUDENT_ID:
            raise InputError(
                f"Your name or number must be text of {MAX_STUDENT_ID} characters at most."
            )
        text = " ".join(_UNPRINTABLE.sub(" ", student_id).split())
        if student_id and not any(map(str.isalnum, text)):
            raise InputError("Your name or number needs at least one letter or digit.")
        self._commit(self.state.with_players(replace(player, student_id=text)))

    def take(self, step: HostStep) -> None:
        """Take one of the offered steps."""
        self._commit(after_step(self.state, step, self._rng))

    def undo(self) -> None:
        """Reverse the last step."""
        if not self.state.settings.undo:
            raise WrongMomentError("There is no step to undo.")
        self._commit(after_undo(self.state))

    def adjust(self, sent: Data) -> None:
        """Change settings, or remove or readmit a player. An open round keeps its terms."""
        settings = self.state.settings
        values: Data = {key: bool(sent[key]) for key in ("locked", "ask_student_id") if key in sent}
        if values.get("ask_student_id") and self.on_binder:
            raise InputError("This server is not a place for personal information.")
        if "seconds" in sent:
            values["seconds"] = sent_integer(sent, "seconds", "The timer", 0, MAX_SECONDS)
        values["options"] = settings.options | changed_contract(self.state, sent)
        values["robots"] = settings.robots | {
            kind: sent_integer(sent, kind, f"The count of {kind} robots", 0, MAX_ROBOTS)
            for kind in settings.robots
            if kind in sent
        }
        players = [*self._missing_robots(values["robots"]), *self._removed_or_readmitted(sent)]
        self._commit(self.state.with_settings(**values).with_players(*players))

    def remember(self, **settings: Any) -> None:
        """Store settings of this start. If none differs, the game starts even on a full disk."""
        self._commit(self.state.with_settings(**settings))

    def new_class(self) -> None:
        """Archive this game, and begin with no players and a new code. The host keeps her key."""
        old = self.state.settings
        fresh = HostSettings(host_key=old.host_key, name=old.name, port=old.port, step=old.step + 1)
        self.database.archive(self.state)
        self._commit(GameState(replace(fresh, dashboard_url=old.dashboard_url)))
        self.keys = Keys.of(fresh.token)

    def _missing_robots(self, counts: dict[str, int]) -> list[Player]:
        built = [player.robot for player in self.state.players.values() if player.robot]
        wanted = [kind for kind, count in counts.items() for _ in range(count - built.count(kind))]
        last_id = max(self.state.players, default=0)
        return [
            Player(last_id + number, f"Robot {len(built) + number}", "", kind)
            for number, kind in enumerate(wanted, 1)
        ]

    def _removed_or_readmitted(self, sent: Data) -> list[Player]:
        changed = []
        for key in sent.keys() & {"remove", "readmit"}:
            player = next((each for each in self.state.people() if each.id == sent[key]), None)
            if not player:
                raise InputError("There is no such player.")
            changed.append(replace(player, removed=key == "remove"))
        return changed

    def _commit(self, state: GameState) -> None:
        self.database.save(state, self.state)
        self.state = state
