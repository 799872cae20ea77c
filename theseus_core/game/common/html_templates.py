"""The game's Jinja templates. `shared` has the parts of a page that every game uses."""

from pathlib import Path
from typing import Any

import jinja2

from theseus_core.display.formatting import amount, coins, counted, degrees

_JINJA = jinja2.Environment(
    loader=jinja2.FileSystemLoader(Path(__file__).parents[1]),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_JINJA.filters |= {each.__name__: each for each in (amount, coins, counted, degrees)}


def macros(path: str, **names: Any) -> Any:
    """The template at `path` in `game/`, as a module of macros that can use these `names`."""
    return _JINJA.get_template(path).make_module(names)


shared = macros("common/shared.html")
