"""A game while it is served: it runs the timer, and tells waiting pages of each change."""

import asyncio
import logging
import secrets
import sqlite3
import time
from collections.abc import Sequence

from theseus_core.game.common.players import Player
from theseus_core.game.common.rounds import Data
from theseus_core.server.room.access_codes import RateLimiter

from .host_steps import offered_steps
from .presence import HOST, Presence
from .session import GameSession, WrongMomentError


class Classroom:
    """`origins` are its hosts and ports, or its whole URL. `version` changes with each command."""

    def __init__(self, session: GameSession, origins: Sequence[str]) -> None:
        self.session, self.origins = session, origins
        self.presence, self.rate_limiter = Presence(), RateLimiter()
        self.version, self.closed = "", False
        self._timer: asyncio.TimerHandle | None = None
        self._timed: object = None
        self._deadline = 0.0
        self._checkpoint: asyncio.Task[None] | None = None
        self._publish()

    @property
    def seconds_left(self) -> float | None:
        """The time until the timer closes the open round."""
        return max(self._deadline - time.monotonic(), 0) if self._timer else None

    async def join(self, secret: str) -> Player:
        """Add a player."""
        player = self.session.join(secret, self.presence.long_gone)
        self.presence.see(player.id)
        await self.changed(player)
        return player

    async def changed(self, player: Player) -> None:
        """Wait until her change is in the database's main file, and tell her tabs and the wall."""
        self._checkpoint = self._checkpoint or asyncio.create_task(self._checkpoint_soon())
        await asyncio.shield(self._checkpoint)
        self.presence.wake(player.id)
        self.presence.wake(HOST)

    def command(self, sent: Data) -> None:
        """Change settings, or take a step. A step comes with `at`, the count that the host saw."""
        settings = self.session.state.settings
        if "at" not in sent:
            self.session.adjust(sent)
        elif sent["at"] != settings.step:
            raise WrongMomentError("The game had already moved on, so that press was ignored.")
        elif sent.get("step") == "undo":
            self.session.undo()
        elif settings.screen == "menu" and sent.get("new_class"):
            self.session.new_class()
            self.presence.wake()
            self.presence = Presence()
        elif step := offered_steps(self.session.state).get(str(sent.get("step", sent.get("poll")))):
            self.session.take(step)
        else:
            raise WrongMomentError("That step is not on offer now.")
        self._publish()

    def close(self) -> None:
        """Stop the timer, and wake the waiting pages, so that they learn of the end."""
        self.closed = True
        if self._timer:
            self._timer.cancel()
        self.presence.wake()

    async def _checkpoint_soon(self) -> None:
        """All joins and answers that came in together share one wait for the disk."""
        self._checkpoint = None
        if not self.closed:
            self.session.database.checkpoint()

    def _publish(self) -> None:
        self.session.database.checkpoint()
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
        except sqlite3.Error as error:
            logging.getLogger("theseus").error("The round could not be closed: %s.", error)
