"""How the game refuses a request in words, also at a path that has no page or no game."""

from typing import Any

from tornado.web import HTTPError, RequestHandler, stream_request_body

from theseus_core.server.room.login_pages import show_page

NO_GAME = "No game is running here. The lecturer has ended it, or has not started it yet."


def refuse(handler: RequestHandler, status: int, words: str) -> None:
    """Answer with a page if the browser wants one, and with JSON if a script asks."""
    handler.set_status(status)
    if "text/html" in handler.request.headers.get("Accept", ""):
        show_page(handler, "error", status, refusal=words)
    else:
        handler.finish({"refusal": words})


def content_security_policy(game_url: str | None = None) -> str:
    """A page may load scripts from the game's own path, and send requests there, and nowhere else.

    `'self'` would allow all of the owner's Jupyter server, and on a hub every other user's too. It
    is used only for an IPv6 address, which a policy cannot name. plotly needs inline styles.
    """
    source = "'none'" if not game_url else "'self'" if "[" in game_url else game_url
    return (
        f"default-src 'none'; script-src {source}; connect-src {source}; form-action {source}; "
        "style-src 'unsafe-inline'; img-src data:; base-uri 'none'; frame-ancestors 'none'"
    )


@stream_request_body
class NoPageHandler(RequestHandler):
    """Refuses every request, without reading its body."""

    def prepare(self) -> None:
        """Refuse the request, whatever its method."""
        raise HTTPError(404)

    def write_error(self, status_code: int, **_: Any) -> None:
        """Say that there is no such page, or no game at all."""
        self.set_header("Connection", "close")  # Tornado closes it, since the body was not read.
        self.set_header("Cache-Control", "no-store")
        self.set_header("Content-Security-Policy", content_security_policy())
        refuse(
            self, status_code, "There is no such page." if "classroom" in self.settings else NO_GAME
        )
