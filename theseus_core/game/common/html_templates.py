"""Jinja templates whose macros render parts of the game's pages."""

from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import jinja2
from markupsafe import Markup

from theseus_core.display.formatting import amount, coins, counted, degrees, percent


def whole_percent(share: float) -> str:
    """A share, rounded to a whole percentage."""
    return percent(round(share, 2))


_JINJA = jinja2.Environment(
    loader=jinja2.FileSystemLoader(Path(__file__).parents[1]),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_JINJA.filters |= {each.__name__: each for each in (amount, coins, counted, degrees, whole_percent)}


def macros(path: str, **names: Any) -> Callable[..., Markup]:
    """A function that renders a macro of the template at `path` in `game/`, which sees `names`."""
    module = cache(lambda: _JINJA.get_template(path).make_module(names))
    return lambda macro, /, **values: getattr(module(), macro)(**values)


shared_html = macros("common/shared.html")


def message(title: str, line: str, mood: str = "plain") -> Markup:
    """A card for a phone that has nothing to do but wait."""
    return shared_html("message", title=title, line=line, mood=mood)
