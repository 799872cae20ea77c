"""The page on which the host ends a game that she started from the dashboard, and downloads it."""

from base64 import b64encode
from urllib.parse import parse_qs

from tornado.web import HTTPError

from theseus_core.game.play.csv_exports import zip_archive
from theseus_core.server.room.access_codes import matches

from .base_handlers import GameHandler
from .page_frame import whole_page


class EndHandler(GameHandler):
    """The download is part of the page, which the dashboard's server keeps after the end."""

    def get(self) -> None:
        """Ask whether to end the game."""
        self.require_host()
        self.finish(self._page(ended=False))

    def post(self) -> None:
        """End the game. The form repeats the host's key, which a form on another site lacks."""
        key = parse_qs(self.body()).get("key", [""])[0]
        if not matches(key, self.room.session.state.settings.host_key):
            raise HTTPError(403)
        self.redirect(self.settings["end_game"](self._page(ended=True)), status=303)

    def _page(self, ended: bool) -> str:
        session = self.room.session
        return whole_page(
            "ending",
            ended=ended,
            settings=session.state.settings,
            on_binder=self.settings.get("on_binder"),
            folder=session.database.path.parent,
            archive=b64encode(zip_archive(session.state, session.database)).decode(),
        )
