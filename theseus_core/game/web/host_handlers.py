"""The requests of the host's page, which is the wall."""

from theseus_core.analysis.charts.plotly_js import plotly_script_for_our_pages
from theseus_core.game.play.csv_exports import participation_csv, readings_csv, results_csv
from theseus_core.game.play.presence import HOST
from theseus_core.model.common.errors import InputError
from theseus_core.server.room.access_codes import matches

from . import wall_page
from .base_handlers import GameHandler, LongPollHandler
from .page_frame import whole_page


class WallHandler(GameHandler):
    """The wall's page."""

    def get(self) -> None:
        """`?key=` is traded for a cookie at once, so that it never stays in the address bar."""
        key = self.room.session.state.settings.host_key
        if matches(self.query("key"), key):
            self.set_role_cookie("host", key)
            self.redirect("host", status=303)
        else:
            self.require_host()
            self.finish(whole_page("wall"))


class WallStateHandler(LongPollHandler):
    """What the wall shows."""

    async def get(self) -> None:
        """Wait for a command, a join, an answer or a change of network.

        `?base=` is where the host's browser found the game, and `?at=` is the address that she
        chose for the QR code. `?roster=` asks for the list of players too.
        """
        self.require_host()
        room = self.room

        def screen_tag() -> str:
            return f"{room.version}{hash(tuple(room.origins))}."

        def tag() -> str:
            state = room.session.state
            counts = (len(state.current.answers) if state.current else 0, len(state.players))
            return f"{screen_tag()}{hash((counts, frozenset(room.presence.here())))}"

        parts = {}
        if await self.wait(HOST, tag, look_every=1):
            if not self.query("tag").startswith(screen_tag()):
                urls = wall_page.join_urls(room.origins, self.query("base"), self.query("at"))
                parts = wall_page.screen_parts(room.session, urls)
            parts |= wall_page.attendance_parts(room.session.state, room.presence.here())
            if self.query("roster"):
                parts["roster"] = wall_page.roster(room.session.state)
        self.finish({"tag": tag(), "parts": parts, "seconds": room.seconds_left})


class CommandHandler(GameHandler):
    """The host's steps and settings."""

    def post(self) -> None:
        """See `Classroom.command`."""
        sent = self.sent()
        self.require_host()
        self.room.command(sent)
        self.finish({})


class CsvHandler(GameHandler):
    """The host's downloads."""

    def get(self, kind: str) -> None:
        """Send one file. Readings are those of the run `?run=`."""
        self.require_host()
        state = self.room.session.state
        runs = {str(each.run): each for each in state.rounds if each.has_readings}
        if kind == "results":
            name, text = "choices-and-pay", results_csv(state)
        elif kind == "participation":
            name, text = kind, participation_csv(state)
        elif played := runs.get(self.query("run")):
            name, text = f"{played.game}-{played.run}-readings", readings_csv(state, played.run)
        else:
            raise InputError("That game has no readings that have been revealed.")
        self.set_header("Content-Type", "text/csv; charset=utf-8")
        self.set_header("Content-Disposition", f'attachment; filename="theseus-{name}.csv"')
        self.finish(text.encode("utf-8-sig"))


class PlotlyHandler(GameHandler):
    """plotly.js, which only the wall needs."""

    def get(self) -> None:
        """Send the copy from the installed plotly."""
        self.require_host()
        self.set_header("Content-Type", "text/javascript; charset=utf-8")
        self.set_header("Cache-Control", "private, max-age=86400")
        self.finish(plotly_script_for_our_pages())
