"""The login of `theseus --room`, as handlers for Jupyter's server, and the projector's page."""

import re
from collections.abc import Callable
from urllib.parse import parse_qsl, urlencode

from jupyter_server.auth.decorator import allow_unauthenticated
from jupyter_server.auth.identity import IdentityProvider, User
from jupyter_server.base.handlers import JupyterHandler
from tornado.web import RequestHandler, authenticated

from theseus_core.model.scenario.presets import STORY_QUERY

from .room.access_codes import check_guess, matches
from .room.login_pages import OLD_LINK, qr_picture, refuse_login, show_login, show_page
from .room.ports import is_loopback

_STORY_PAGE = f"/?{STORY_QUERY}"


def is_owner(handler: RequestHandler) -> bool:
    """Whether a logged-in user owns the server. In a room she must have come by the owner's link.

    Her IP address would prove nothing, since a tunnel or a proxy brings visitors from loopback too.
    """
    key = handler.settings.get("owner_key")
    return not key or matches(handler.get_cookie(_owner_cookie(key)) or "", key)


def _owner_cookie(key: str) -> str:
    """Cookies ignore ports, so two rooms on one machine need two names."""
    return f"theseus-owner-{key[:4]}"


class RoomIdentityProvider(IdentityProvider):
    """Logs in a visitor who gives one of the room's keys in a link, a header or the login form."""

    async def check(self, handler: RequestHandler, guess: str) -> bool | None:
        """Whether the guess is right, or None if the rate limit kept it from being tried."""
        keys, rate_limiter = handler.settings["room_keys"], handler.settings["rate_limiter"]
        return await check_guess(keys, rate_limiter, handler.request.remote_ip or "", guess)

    async def get_user_token(self, handler: RequestHandler) -> User | None:
        """The user of a request with a right `?token=` or Authorization header."""
        guess = self.get_token(handler)
        if not guess or not await self.check(handler, guess):
            return None
        known = self.get_user_cookie(handler)
        return known if isinstance(known, User) else self.generate_anonymous_user(handler)

    def get_handlers(self) -> list[tuple[str, object]]:
        """Replace Jupyter's login and logout pages with ours."""
        return [("/login", LoginHandler), ("/logout", LogoutHandler)]


class LoginHandler(JupyterHandler):
    """Asks for the room's code, and then redirects to the page that the visitor wanted."""

    @allow_unauthenticated
    def get(self) -> None:
        """Show the form."""
        if self.current_user:
            self.redirect(self._next_page())
        else:
            refusal = OLD_LINK if "token=" in self.get_argument("next", "") else ""
            show_login(self, refusal, action="/login", next_page=self._next_page())

    @allow_unauthenticated
    async def post(self) -> None:
        """Check the typed code."""
        provider, guess = self.settings["identity_provider"], self.get_argument("password", "")
        right = await provider.check(self, guess)
        if right:
            user = self.current_user or provider.generate_anonymous_user(self)
            provider.set_login_cookie(self, user)
            self.redirect(self._next_page(), status=303)
        else:
            refuse_login(self, right, guess, next=self._next_page())

    def check_xsrf_cookie(self) -> None:
        """Skip this check. The code is the proof, and a phone may have lost its cookie."""

    def _next_page(self) -> str:
        """The page of ours that `next` names, without its token. If it names none, the story."""
        path, _, query = self.get_argument("next", "/").partition("?")
        fields = [pair for pair in parse_qsl(query, keep_blank_values=True) if pair[0] != "token"]
        if not re.fullmatch(r"/(\w[\w./-]*)?", path, re.ASCII) or (path == "/" and not fields):
            return _STORY_PAGE
        return path + (f"?{urlencode(fields, safe=',')}" if fields else "")


class LogoutHandler(JupyterHandler):
    """Logs a visitor out, as she should on a shared computer."""

    @allow_unauthenticated
    def get(self) -> None:
        """Clear her cookie, and go to the login page."""
        self.identity_provider.clear_login_cookie(self)
        self.redirect("/login")


class ProjectorHandler(JupyterHandler):
    """The page that shows a class how to join: the QR code, the address and the room's code."""

    def initialize(self, origins: Callable[[], list[str]]) -> None:
        """`origins` gives this machine's addresses, with the one most likely to work first."""
        self._origins = origins

    @authenticated
    def get(self) -> None:
        """Show the page. `?at=` chooses another address, and `?owner=` is traded for a cookie."""
        key = self.settings["owner_key"]
        if matches(self.get_argument("owner", ""), key):
            self.set_cookie(_owner_cookie(key), key, httponly=True, samesite="Lax")
        if self.get_argument("token", None):
            self.redirect("/room")
            return
        keys, origins = self.settings["room_keys"], self._origins()
        asked = self.get_argument("at", "")
        origin = asked if asked in origins else origins[0]
        show_page(
            self,
            "room",
            qr=qr_picture(f"http://{origin}/", keys, STORY_QUERY),
            origin=origin,
            others=[other for other in origins if other != origin],
            code=keys.spaced_code,
            unreachable=is_loopback(origin),
            dashboard=_STORY_PAGE,
        )
