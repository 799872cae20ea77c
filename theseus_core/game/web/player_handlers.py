"""The requests of a student's phone, and what it shows. No result is sent before its reveal."""

from urllib.parse import parse_qs

from theseus_core.game.common.game_state import GameState, Player, Round
from theseus_core.game.common.html_templates import macros, shared
from theseus_core.game.games import GAMES
from theseus_core.game.play.host_steps import game_on_wall
from theseus_core.game.play.session import LOCKED, MAX_STUDENT_ID, REMOVED
from theseus_core.server.room.access_codes import check_guess
from theseus_core.server.room.login_pages import OLD_LINK, refuse_login, show_login, show_page

from .base_handlers import GameHandler, LongPollHandler, pages

_WRONG = "That is not this room's code, nor a seat code. Check it, and try again."
_NO_COOKIES = "This browser refuses cookies, and the game needs one. Allow them, or use another."

_html = macros("web/phone.html", MAX_STUDENT_ID=MAX_STUDENT_ID)


class JoinHandler(GameHandler):
    """A player's page, or the way to it. It only sets a cookie, so a link preview joins nobody."""

    async def get(self) -> None:
        """`?token=` comes from the QR code, and `?seat=` from the address of a player's page.

        With `?moving=`, a player has mistyped the code of her earlier seat.
        """
        token, code, known = self.query("token"), self.query("seat"), self.known_player()
        if not self.request.path.endswith("/"):
            self.redirect(f"./{self.request.path.rpartition('/')[2]}/?{self.request.query}")
        elif code and not (known and known.seat_code == code):
            await self._offer_seat(code)
        elif self.admitted() and not self.query("moving"):
            self.finish(pages.phone())
        elif self.query("cookie"):
            show_page(self, "login", 401, refusal=_NO_COOKIES, action="?")
        elif not token:
            show_login(self, wrong=_WRONG, action="?")
        elif not await self._check_code(token):
            show_page(self, "login", 401, refusal=OLD_LINK, action="?")
        elif self.room.session.state.settings.locked:
            show_page(self, "login", 409, refusal=LOCKED, action="?")
        else:
            self._set_cookie(self.new_secret())

    async def post(self) -> None:
        """Take a typed code, which is the room's code or a seat code."""
        guess = parse_qs(self.body()).get("password", [""])[0]
        seat, verdict = self.room.session.seat(guess), await self._check_code(guess)
        if not verdict:
            refuse_login(self, verdict, guess, moving="1" if self.admitted() else "")
        elif not seat:
            self.redirect(f"?token={self.room.session.keys.link}", status=303)
        else:
            if (before := self.known_player()) and before.id != seat.id:
                self.room.session.give_up_seat(before)  # She took it by mistake.
            self._set_cookie(seat.secret)

    async def _check_code(self, code: str) -> bool | None:
        """Whether it is the room's code or a seat code. All guesses share one rate limit."""
        session, address = self.room.session, self.request.remote_ip or ""
        guess = session.keys.code if session.seat(code) else code
        return await check_guess(session.keys, self.room.rate_limiter, address, guess)

    async def _offer_seat(self, code: str) -> None:
        """Ask before taking a seat, because the link may have come from a neighbour."""
        if await self._check_code(code) and (seat := self.room.session.seat(code)):
            self.finish(pages.offer_seat(seat))
        else:
            self.redirect("?", status=303)

    def _set_cookie(self, secret: str) -> None:
        """A browser that follows this redirect without its cookie has refused it."""
        self.set_role_cookie("player", secret)
        self.redirect(f"?token={self.room.session.keys.link}&cookie=1", status=303)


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
        self.room.presence.wake(player.id)
        self.finish({})


def phone_parts(state: GameState, player: Player) -> dict[str, str]:
    """The HTML of each part of her page, by the id of its element."""
    return {
        "top": _html.top(player, state.scores(state.run_on_wall)),
        "main": _main(state, player),
        "seat": _html.seat(player, state.settings.ask_student_id),
    }


def _main(state: GameState, player: Player) -> str:
    settings, current = state.settings, state.current
    if player.removed:
        return shared.message("You are out of the game", REMOVED, "idle")
    if settings.ask_student_id and player.student_id is None:
        return _html.ask_student_id()
    game, terms = game_on_wall(state)
    if game and current:
        return _html.in_round(game.title(terms), _round(state, current, player))
    if game:
        return _html.rules(game.title(terms), game.rules(terms))
    return _html.between_games(player, state.scores(state.run_on_wall).get(player.id))


def _round(state: GameState, current: Round, player: Player) -> str:
    game, answer = GAMES[current.game], current.answers.get(player.id)
    if not game.may_answer(current, player.id):
        return shared.message("You play the next round", "This one began before you came in.")
    if current.revealed and game.called_off and not current.has_readings:
        return shared.message("Called off", game.called_off)
    if current.revealed:
        return game.phone_result(state, current, player.id)
    form = game.answer_form(state.run(current.run), player.id) if current.phase == "open" else ""
    if answer:
        return _html.answered(game.describe(current.terms, answer), form)
    return form or shared.message("The round has closed", "No answer of yours counted.")
