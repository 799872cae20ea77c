"""Render a room's login page, its other plain pages, and its QR code."""

from pathlib import Path
from typing import Any
from urllib.parse import urlencode

import jinja2
import segno
from markupsafe import Markup
from tornado.web import RequestHandler

from theseus_core.analysis.charts.palette import CSS_VARIABLES, NAVY

from .access_codes import Keys

TEMPLATES = jinja2.Environment(
    loader=jinja2.FileSystemLoader(Path(__file__).parent / "templates"), autoescape=True
)
TEMPLATES.globals["palette"] = Markup(CSS_VARIABLES)
_WRONG = "That is not this room's code. Check it against the screen, and try again."
_BUSY = "Many wrong codes are coming from this network. Scan the QR code, or try again in a moment."
OLD_LINK = "That link does not open this room. Type the code instead."
_TYPED_LENGTH = 7
"""A code with its space. More could put a nearly right token into the browser's history."""


def show_page(handler: RequestHandler, name: str, status: int = 200, **values: Any) -> None:
    """Answer the request with the page `name` from the folder `templates`."""
    handler.set_status(status)
    handler.set_header("Cache-Control", "no-store")
    handler.finish(TEMPLATES.get_template(f"{name}.html").render(**values))


def refuse_login(handler: RequestHandler, verdict: bool | None, guess: str, **query: str) -> None:
    """Redirect to the login page, with the reason. `verdict` is the result of `check_guess`.

    A browser cannot go Back to a page that answered a form, so this answer is no page.
    """
    reason = {"busy": "1"} if verdict is None else {"wrong": guess[:_TYPED_LENGTH]}
    handler.redirect(f"?{urlencode(reason | query)}", status=303)


def show_login(
    handler: RequestHandler, refusal: str = "", wrong: str = _WRONG, **values: Any
) -> None:
    """Show the login page, with the reason that `refuse_login` put in its address, if any."""
    status, typed = 200, handler.get_argument("wrong", None)
    if typed is not None:
        status, refusal = 401, wrong
    elif handler.get_argument("busy", ""):
        status, refusal = 429, _BUSY
    show_page(handler, "login", status, refusal=refusal, typed=typed or "", **values)


def qr_picture(url: str, keys: Keys, query: str = "") -> Markup:
    """A QR code, as SVG, of a link that logs a visitor in. `query` is added to the link."""
    code = segno.make_qr(f"{url}?token={keys.link}" + (query and f"&{query}"), error="m")
    return Markup(code.svg_inline(omitsize=True, dark=NAVY, light="white"))
