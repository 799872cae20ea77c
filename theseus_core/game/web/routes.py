"""The game's addresses. Pages use long polling, which any proxy lets through."""

from pathlib import Path
from typing import Any

from tornado.web import Application, HTTPError

from theseus_core.game.play.classroom import Classroom

from .base_handlers import GameHandler
from .figure_handler import FigureHandler
from .host_handlers import (
    CommandHandler,
    DownloadHandler,
    EndHandler,
    PlotlyHandler,
    WallHandler,
    WallStateHandler,
)
from .player_handlers import (
    AnswerHandler,
    JoinHandler,
    PhoneStateHandler,
    SeatCodeHandler,
    StudentIdHandler,
)


def application(classroom: Classroom, **settings: Any) -> Application:
    """Every address is relative, and any prefix is accepted, so a proxy may strip it or not.

    A game that the dashboard starts has the setting `end_game`. Inside a Jupyter server it also has
    `shared_url`, `on_activity` and `on_binder`.
    """
    routes: list[Any] = [
        (r".*/state", PhoneStateHandler),
        (r".*/answer", AnswerHandler),
        (r".*/student-id", StudentIdHandler),
        (r".*/seat-code", SeatCodeHandler),
        (r".*/host", WallHandler),
        (r".*/host-state", WallStateHandler),
        (r".*/command", CommandHandler),
        (r".*/figure", FigureHandler),
        (r".*/plotly\.js", PlotlyHandler),
        (r".*/(live|wall|plots|figure|phone)\.js", ScriptHandler),
        (r".*/([\w-]+\.(?:csv|zip))", DownloadHandler),
        *([(r".*/end", EndHandler)] if "end_game" in settings else []),
        (r"(?:.*/)?[^./]*", JoinHandler),
    ]
    return Application(
        routes,
        classroom=classroom,
        default_handler_class=NotFoundHandler,
        log_function=lambda _: None,
        **settings,
    )


class ScriptHandler(GameHandler):
    """The pages' scripts. None is inline, so that a content security policy can forbid that."""

    def get(self, name: str) -> None:
        """Send one script."""
        self.set_header("Content-Type", "text/javascript; charset=utf-8")
        self.finish(Path(__file__).with_name(f"{name}.js").read_bytes())


class NotFoundHandler(GameHandler):
    """Any other address."""

    def prepare(self) -> None:
        """Refuse the request, whatever its method."""
        raise HTTPError(404)
