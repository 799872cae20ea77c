"""The requests of the host's page, which is the wall."""

import asyncio
from base64 import b64encode
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import parse_qs

from tornado.web import HTTPError

from theseus_core.game import FOLDER_NAME
from theseus_core.game.common.game_state import Data
from theseus_core.game.play.classroom import HOST
from theseus_core.game.play.csv_exports import csv_files, zip_archive
from theseus_core.game.play.database import StorageError
from theseus_core.model.common.errors import InputError
from theseus_core.server.room.access_codes import matches

from . import wall_page
from .base_handlers import GameHandler, LongPollHandler, pages

_ZIP = f"{FOLDER_NAME}.zip"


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
            self.finish(pages.wall())


class WallStateHandler(LongPollHandler):
    """What the wall shows."""

    async def get(self) -> None:
        """Wait for a command, a join or an answer, but only briefly, since people leave unheard.

        `?base=` is where the host's browser found the game, and `?at=` is the address that she
        chose for the QR code. `?roster=` asks for the list of players too.
        """
        self.require_host()
        room = self.room
        urls = wall_page.join_urls(room.origins(), self.query("base"), self.query("at"))

        def screen_tag() -> str:
            return f"{room.version}{hash(tuple(urls))}."

        def tag() -> str:
            state = room.session.state
            counts = (len(state.current.answers) if state.current else 0, len(state.players))
            return f"{screen_tag()}{hash((counts, frozenset(room.presence.here())))}"

        parts = {}
        if await self.wait(HOST, tag, seconds=2):
            if not self.query("tag").startswith(screen_tag()):
                parts = wall_page.screen_parts(room.session, urls)
            parts |= wall_page.attendance_parts(room.session.state, room.presence.here())
            if self.query("roster"):
                parts["roster"] = wall_page.roster(room.session.state)
        self.finish({"tag": tag(), "parts": parts, "seconds": room.seconds_left})


class CommandHandler(GameHandler):
    """The host's steps and settings."""

    def post(self) -> None:
        """See `Classroom.command`. If the reply has a `question`, nothing has been done yet."""
        sent = self.sent()
        self.require_host()
        self.finish({"question": self.room.command(sent)})


class DownloadHandler(GameHandler):
    """The host's files, as the game stands now."""

    def get(self, address: str) -> None:
        """Send the ZIP file, or one CSV file. Readings are those of the run `?run=`."""
        self.require_host()
        state, run = self.room.session.state, self.query("run")
        if address == _ZIP:
            name, kind, content = _ZIP, "application/zip", zip_archive(state)
        elif file := csv_files(state).get(f"{address}?run={run}" if run else address):
            name, kind = file.name, "text/csv; charset=utf-8"
            content = file.text().encode("utf-8-sig")
        else:
            raise InputError("That file would be empty: nothing of it has been revealed.")
        self.set_header("Content-Type", kind)
        self.set_header("Content-Disposition", f'attachment; filename="{name}"')
        self.finish(content)


class EndHandler(GameHandler):
    """The page on which the host ends a game that she started from the dashboard."""

    def get(self) -> None:
        """Ask whether to end the game."""
        self.require_host()
        self.finish(pages.ending(self.room.session, ended=False, download=_ZIP))

    def post(self) -> None:
        """End the game. The form repeats the host's key, which a form on another site lacks.

        The download is part of the last page, which the dashboard's server keeps.
        """
        state = self.room.session.state
        if not matches(parse_qs(self.body()).get("key", [""])[0], state.settings.host_key):
            raise HTTPError(403)
        try:
            download = f"data:application/zip;base64,{b64encode(zip_archive(state)).decode()}"
            page = pages.ending(self.room.session, ended=True, download=download)
        except StorageError as error:
            page = pages.ending(self.room.session, ended=True, failure=str(error))
        self.redirect(self.settings["end_game"](page), status=303)


class FigureHandler(GameHandler):
    """A plan's figure. It is computed in a thread, so that the phones are served meanwhile."""

    _thread = ThreadPoolExecutor(1)

    async def post(self) -> None:
        """See `live_figures.figure`. This changes nothing in the game."""
        sent = self.sent()
        self.require_host()
        self.finish(await asyncio.wrap_future(self._thread.submit(_figure, sent)))


def _figure(sent: Data) -> Data:
    from theseus_core.game.plans.live_figures import figure

    return figure(sent)
