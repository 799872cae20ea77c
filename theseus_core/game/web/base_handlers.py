"""What all request handlers share: whole pages, size limits, errors, cookies and long polling."""

import json
import logging
import secrets
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from markupsafe import Markup
from tornado.web import (
    HTTPError,
    RequestHandler,
    create_signed_value,
    decode_signed_value,
    stream_request_body,
)

from theseus_core.analysis.charts.palette import CSS_VARIABLES
from theseus_core.analysis.charts.worker_icons import DRAWINGS
from theseus_core.game.common.game_state import Data, Player
from theseus_core.game.common.html_templates import macros
from theseus_core.game.play.classroom import HOST, Classroom
from theseus_core.game.play.database import StorageError
from theseus_core.game.play.session import WrongMomentError
from theseus_core.model.common.errors import InputError
from theseus_core.model.scenario.presets import STORY_QUERY
from theseus_core.server.room.access_codes import matches

from .refusals import NO_GAME, content_security_policy, refuse

pages = macros(
    "web/whole_pages.html",
    palette=Markup(CSS_VARIABLES),
    drawings=Markup(DRAWINGS),
    STORY_QUERY=STORY_QUERY,
)

MAX_BYTES, MAX_TABS = 2000, 8
_POLL_SECONDS = 20.0
"""Seconds that a page waits for news, which is less than proxies allow."""

_STATUS_WORDS = {
    401: "This browser is not in the game. Reload the page to come in.",
    403: "Only the host may do that. Her link is in the terminal, or under Live game in her "
    "dashboard.",
    404: NO_GAME,
    405: "This address does not take that kind of request.",
    413: f"That is too long: a request may have {MAX_BYTES:,} bytes.",
    429: f"More than {MAX_TABS} tabs of this game are open. Close some.",
}


@stream_request_body
class GameHandler(RequestHandler):
    """Bodies are streamed, so that a huge one is refused in words and never held."""

    def initialize(self) -> None:
        """Set up the state of one request."""
        self.room: Classroom = self.settings["classroom"]
        self._body, self._refused = b"", False

    def set_default_headers(self) -> None:
        """Forbid caching, and confine pages that share their origin with a Jupyter server."""
        self.set_header("Cache-Control", "no-store")
        self.set_header("X-Content-Type-Options", "nosniff")
        if shared_url := self.settings.get("shared_url"):
            self.set_header("Content-Security-Policy", content_security_policy(shared_url))
            self.set_header("Referrer-Policy", "no-referrer")

    def prepare(self) -> None:
        """Refuse a body that is declared as too long, before it arrives."""
        declared = self.request.headers.get("Content-Length", "")
        if declared.isdecimal() and (len(declared) > 9 or int(declared) > MAX_BYTES):
            self._refuse_body()

    def data_received(self, chunk: bytes) -> None:
        """Collect a piece of the body, up to the limit."""
        if not self._refused:
            self._body += chunk
            if len(self._body) > MAX_BYTES:
                self._refuse_body()

    def _refuse_body(self) -> None:
        """Answer at once, but keep reading, because a sender that is cut off reads no answer."""
        words = json.dumps({"refusal": _STATUS_WORDS[413]})
        self._refused = True
        self.set_status(413)
        self.set_header("Content-Type", "application/json")
        self.set_header("Content-Length", len(words))
        self.write(words)
        self.flush()

    def write_error(self, status_code: int, **details: Any) -> None:
        """Explain every failure in a sentence."""
        error = details.get("exc_info", (None, None))[1]
        words = _STATUS_WORDS.get(status_code, "The server could not do that.")
        if isinstance(error, InputError):
            status_code = {WrongMomentError: 409, StorageError: 500}.get(type(error), 400)
            words = str(error)
        refuse(self, status_code, words)

    def log_exception(self, kind: Any, error: BaseException | None, trace: Any) -> None:
        """Log faults, but not refusals."""
        if isinstance(error, StorageError):
            logging.getLogger("theseus").error("%s", error)
        elif not isinstance(error, InputError | HTTPError):
            super().log_exception(kind, error, trace)

    def body(self) -> str:
        """The body as text."""
        if self._refused:
            raise HTTPError(413)
        return self._body.decode(errors="replace")

    def sent(self) -> Data:
        """The JSON body. A form on another site cannot send that content type to forge it."""
        body = self.body()
        if self.request.headers.get("Content-Type", "").startswith("application/json"):
            with suppress(ValueError, RecursionError):
                if isinstance(sent := json.loads(body), dict):
                    return sent
        raise InputError("That could not be read: the game takes a JSON object.")

    def query(self, name: str) -> str:
        """A value from the query."""
        return self.request.query_arguments.get(name, [b""])[-1].decode(errors="replace")

    def set_role_cookie(self, role: str, secret: str) -> None:
        """Set a cookie. It has no path, so it belongs to the prefix that the browser sees."""
        name, secure = self._cookie(role), self.settings.get("shared_url", "").startswith("https:")
        self.set_cookie(
            name, secret, path="", expires_days=120, httponly=True, secure=secure, samesite="Lax"
        )

    def new_secret(self) -> str:
        """A signed value for a new player's cookie. She joins when her page first sends it back."""
        key = self.room.session.keys.cookie_secret
        return create_signed_value(key, "player", secrets.token_hex(12)).decode()

    def known_player(self) -> Player | None:
        """The player whose cookie came with the request."""
        return self.room.session.state.people_by_secret.get(self._secret())

    def admitted(self) -> bool:
        """Whether the request comes from a player, or from a browser that may become one."""
        secret, session = self._secret(), self.room.session
        signed = decode_signed_value(session.keys.cookie_secret, "player", secret)
        return bool(self.known_player()) or (bool(signed) and secret not in session.given_up)

    def player(self) -> Player:
        """The player who asks, who joins now if this is her first request."""
        if known := self.known_player():
            return known
        if not self.admitted():
            raise HTTPError(401)
        return self.room.join(self._secret())

    def require_host(self) -> None:
        """Refuse anyone but the host."""
        key = self.room.session.state.settings.host_key
        if not matches(self.get_cookie(self._cookie("host")) or "", key):
            raise HTTPError(403)

    def _secret(self) -> str:
        return self.get_cookie(self._cookie("player")) or ""

    def _cookie(self, role: str) -> str:
        """Cookies ignore ports, so two games on one machine need two names."""
        return f"theseus-{role}-{self.room.session.state.settings.name}"


class LongPollHandler(GameHandler):
    """Answers once what the page would show differs from its `?tag=`."""

    _who = HOST

    async def wait(self, who: int, tag: Callable[[], str], seconds: float = _POLL_SECONDS) -> bool:
        """Wait for news unless the tag differs already, and return whether it differs then."""
        presence, self._who = self.room.presence, who
        if presence.pages[who] >= MAX_TABS:
            presence.wake(who)  # some may be dead, from a phone that has slept
            raise HTTPError(429)
        self.settings.get("on_activity", lambda: None)()
        presence.see(who)
        if tag() == self.query("tag"):
            await presence.wait(who, seconds)
        if self.room.closed:
            raise HTTPError(404)
        return tag() != self.query("tag")

    def on_connection_close(self) -> None:
        """Stop waiting, since the page has gone. Her other tabs simply ask again."""
        self.room.presence.wake(self._who)
        super().on_connection_close()
