"""The requests of a student's phone."""

from urllib.parse import parse_qs

from theseus_core.game.common.game_state import Player
from theseus_core.game.play.session import LOCKED
from theseus_core.model.common.errors import InputError
from theseus_core.server.room.access_codes import check_guess
from theseus_core.server.room.login_pages import OLD_LINK, refuse_login, show_login, show_page

from .base_handlers import GameHandler, LongPollHandler, whole_page
from .phone_page import phone_parts


class _CodeHandler(GameHandler):
    async def check_code(self, code: str) -> bool | None:
        """Whether a code opens the room. A wrong seat code counts against the same rate limit."""
        room = self.room
        return await check_guess(
            room.session.keys, room.rate_limiter, self.request.remote_ip or "", code
        )

    async def find_seat(self, code: str) -> Player | None:
        """The player with this seat code. A right code waits for the rate limit like any other."""
        seat = self.room.session.seat(code)
        if seat and await self.check_code(self.room.session.keys.code):
            return seat
        return None

    def move_to(self, seat: Player) -> None:
        """Make this browser that player's, and give up a seat that it took by mistake."""
        before = self.known_player()
        if before and before.id != seat.id:
            self.room.session.give_up_seat(before)
        self.set_role_cookie("player", seat.secret)


class JoinHandler(_CodeHandler):
    """A player's page, or the way to it. It only sets a cookie, so a link preview joins nobody."""

    async def get(self) -> None:
        """`?token=` comes from the QR code, and `?seat=` from the address of a player's page."""
        token, code, known = self.query("token"), self.query("seat"), self.known_player()
        if not self.request.path.endswith("/"):
            self.redirect(f"./{self.request.path.rpartition('/')[2]}/?{self.request.query}")
        elif code and not (known and known.seat_code == code):
            await self._offer_seat(code)
        elif self.admitted():
            self.finish(whole_page("phone"))
        elif self.query("cookie"):
            self.set_status(401)
            self.finish(whole_page("no_cookies", token=token))
        elif not token:
            show_login(self, action="?")
        elif await self.check_code(token):
            self._admit()
        else:
            show_page(self, "login", 401, refusal=OLD_LINK, action="?")

    async def post(self) -> None:
        """Take a typed code, which is the room's code or a seat code."""
        guess = parse_qs(self.body()).get("password", [""])[0]
        if seat := await self.find_seat(guess):
            self.move_to(seat)
            self._check_cookie()
        elif self.admitted():
            self.redirect("?", status=303)
        elif verdict := await self.check_code(guess):
            self.redirect(f"?token={self.room.session.keys.link}", status=303)
        else:
            refuse_login(self, verdict, guess)

    async def _offer_seat(self, code: str) -> None:
        """Ask before taking a seat, because the link may have come from a neighbour."""
        if seat := await self.find_seat(code):
            self.finish(whole_page("offer_seat", player=seat))
        else:
            await self.check_code(code)
            self.redirect("?", status=303)

    def _admit(self) -> None:
        if self.room.session.state.settings.locked:
            show_page(self, "login", 409, refusal=LOCKED, action="?")
        else:
            self.set_role_cookie("player", self.new_secret())
            self._check_cookie()

    def _check_cookie(self) -> None:
        """A browser that follows this redirect without its cookie has refused it."""
        self.redirect(f"?token={self.room.session.keys.link}&cookie=1", status=303)


class SeatCodeHandler(_CodeHandler):
    """Takes a student who has joined twice back to her first seat."""

    async def post(self) -> None:
        """Take the `code` of that seat."""
        code = str(self.sent().get("code"))
        if not (seat := await self.find_seat(code)):
            await self.check_code(code)
            raise InputError("That is no seat code of this game. The lecturer can look yours up.")
        self.move_to(seat)
        self.finish({"reload": True})


class PhoneStateHandler(LongPollHandler):
    """What a phone shows. It holds nothing but her own choices until the reveal."""

    async def get(self) -> None:
        """Wait for a command of the host, or for a change of her own."""
        who, room = self.player().id, self.room

        def tag() -> str:
            state = room.session.state
            answer = state.current.answers.get(who) if state.current else None
            return f"{room.version}{hash((str(answer), state.players.get(who)))}"

        news = await self.wait(who, tag)
        player = self.player()
        parts = phone_parts(room.session.state, player) if news else {}
        reply = {"tag": tag(), "parts": parts, "seconds": room.seconds_left}
        self.finish(reply | {"seat": player.seat_code})


class AnswerHandler(GameHandler):
    """A player's choice in a round."""

    async def post(self) -> None:
        """Acknowledge the answer once it is stored."""
        sent, player = self.sent(), self.player()
        await self.room.answer(player, sent)
        self.finish({})


class StudentIdHandler(GameHandler):
    """The name or number that a student gives for participation credit."""

    def post(self) -> None:
        """Store it, or store that she gave none."""
        sent, player = self.sent(), self.player()
        self.room.session.identify(player, "" if sent.get("skip") else sent.get("student_id"))
        self.room.changed(player)
        self.finish({})
