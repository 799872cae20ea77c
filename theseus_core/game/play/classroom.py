"""A game while it is served: who is here, the timer, and the news for waiting pages."""

import asyncio
import logging
import secrets
import time
from collections import Counter, defaultdict
from collections.abc import Callable
from datetime import timedelta
from functools import partial

from tornado.locks import Condition

from theseus_core.game.common.game_state import Data, Player
from theseus_core.model.common.errors import InputError
from theseus_core.server.room.access_codes import RateLimiter

from .database import StorageError
from .host_steps import offered_steps, step_warning, undo_warning
from .session import GameSession, WrongMomentError

HOST = 0
"""The id that stands for the host among the players' ids."""

_GRACE = 4.0
"""Seconds for which a silent player still counts as here, which covers a reload."""

_LONG_GONE = 60.0
"""Seconds of silence after which a full room may give an unused seat away."""


class Presence:
    """Pages wait here until what they show has changed. `pages` counts them, by player."""

    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock, self._started = clock, clock()
        self.pages: Counter[int] = Counter()
        self._news: defaultdict[int, Condition] = defaultdict(Condition)
        self._seen: dict[int, float] = {}

    def see(self, who: int) -> None:
        """Note that a player has sent something."""
        self._seen[who] = self._clock()

    async def wait(self, who: int, seconds: float) -> None:
        """Return once she is woken, or the time is up."""
        self.pages[who] += 1
        await self._news[who].wait(timedelta(seconds=seconds))
        self.pages[who] -= 1
        self.see(who)

    def wake(self, *players: int) -> None:
        """Wake the pages of these players, or else everybody's."""
        for who in players or self._news:
            self._news[who].notify_all()

    def here(self) -> set[int]:
        """The players who could answer now."""
        return {who for who in self._seen if who != HOST and self._silence(who) < _GRACE}

    def long_gone(self, who: int) -> bool:
        """Whether nothing has been heard of her for a minute."""
        return self._silence(who) > _LONG_GONE

    def _silence(self, who: int) -> float:
        return 0 if self.pages[who] else self._clock() - self._seen.get(who, self._started)


_NEW_CLASS = (
    "Start with no players and a new code? This class's game moves to a folder of its own, "
    "and will not be in later downloads."
)


class Classroom:
    """`origins` gives its hosts and ports, or its URL. `version` changes with each command."""

    def __init__(self, session: GameSession, origins: Callable[[], list[str]]) -> None:
        self.session, self.origins = session, origins
        self.presence, self.rate_limiter = Presence(), RateLimiter()
        self.version, self.closed = "", False
        self._timer: asyncio.TimerHandle | None = None
        self._timed: object = None
        self._deadline = 0.0
        self._answers: list[tuple[int, Data]] = []
        self._publish()

    @property
    def seconds_left(self) -> float | None:
        """The time until the timer closes the open round."""
        return max(self._deadline - time.monotonic(), 0) if self._timer else None

    def join(self, secret: str) -> Player:
        """Add a player."""
        player = self.session.join(secret, self.presence.long_gone)
        self.presence.see(player.id)
        self.presence.wake(player.id, HOST)
        return player

    async def answer(self, player: Player, sent: Data) -> None:
        """Return once her answer is stored. Answers that come in together are stored together."""
        if not self._answers:
            self._storing = asyncio.create_task(self._store_answers())
        position = len(self._answers)
        self._answers.append((player.id, sent))
        if refusal := (await asyncio.shield(self._storing))[position]:
            raise refusal
        self.presence.wake(player.id, HOST)

    def command(self, sent: Data) -> str:
        """Change settings, or take a step. A step comes with `at`, the count that the host saw.

        If a step needs her consent and is not sent as `confirmed`, this only returns the question.
        """
        if "at" in sent:
            question, act = self._step(sent)
            if question and not sent.get("confirmed"):
                return question
            act()
        else:
            self.session.adjust(sent)
        self._publish()
        return ""

    def close(self) -> None:
        """Stop the timer, and wake the waiting pages, so that they learn of the end."""
        self.closed = True
        if self._timer:
            self._timer.cancel()
        self.presence.wake()

    def _step(self, sent: Data) -> tuple[str, Callable[[], None]]:
        """The question to ask before a step as the game stands now, if any, and what takes it."""
        state, key = self.session.state, str(sent.get("step"))
        if sent["at"] != state.settings.step:
            raise WrongMomentError("The game had already moved on, so that press was ignored.")
        if key == "undo":
            return undo_warning(state), self.session.undo
        if key == "new-class" and state.settings.screen == "menu":
            return _NEW_CLASS, self._new_class
        if step := offered_steps(state).get(key):
            return step_warning(state, step), partial(self.session.take, step)
        raise WrongMomentError("That step is not on offer now.")

    def _new_class(self) -> None:
        self.session.new_class()
        self.presence.wake()
        self.presence = Presence()

    async def _store_answers(self) -> list[InputError | None]:
        answers, self._answers = self._answers, []
        return self.session.answer(answers)

    def _publish(self) -> None:
        self.version = secrets.token_hex(4)
        self._set_timer()
        self.presence.wake()

    def _set_timer(self) -> None:
        """Start the timer afresh when a round opens, the setting changes or the server starts."""
        current, seconds = self.session.state.current, self.session.state.settings.seconds
        timed = (current.id, seconds) if current and current.phase == "open" and seconds else None
        if timed == self._timed:
            return
        if self._timer:
            self._timer.cancel()
        self._timed, self._deadline = timed, time.monotonic() + seconds
        self._timer = (
            asyncio.get_running_loop().call_later(seconds, self._time_up) if timed else None
        )

    def _time_up(self) -> None:
        try:
            self.command({"at": self.session.state.settings.step, "step": "close"})
        except StorageError as error:
            logging.getLogger("theseus").error("The round could not be closed. %s", error)
