"""The game's Jinja templates, and the parts of a page that `shared.html` has for every game."""

from collections.abc import Callable, Sequence
from functools import cache
from itertools import islice
from pathlib import Path
from typing import Any

import jinja2
from markupsafe import Markup

from theseus_core.analysis.charts.chart import Chart
from theseus_core.display.formatting import amount, coins, counted, degrees, percent

from .game_state import GameState


def whole_percent(share: float) -> str:
    """A share, rounded to a whole percentage."""
    return percent(round(share, 2))


def whole_coins(value: float) -> str:
    """A total of coins, without its decimals."""
    return coins(round(value))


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

_LEADERS = 3


def message(title: str, line: str, mood: str = "plain") -> Markup:
    """A card for a phone that has nothing to do but wait."""
    return shared_html("message", title=title, line=line, mood=mood)


def step_list(state: GameState, label: str, button: str, groups: dict[str, dict[str, str]]) -> str:
    """A list on the menu, unless it would be empty. Each group has texts by the keys of steps."""
    values = {"step": state.settings.step, "label": label, "button": button, "groups": groups}
    return shared_html("step_list", **values) if any(groups.values()) else ""


def result_wall(
    state: GameState,
    headline: Chart,
    charts: dict[str, Chart],
    figures: Sequence[tuple[str, str, str]] = (),
    offer: tuple[str, str, float] | None = None,
) -> str:
    """A result, with the people who lead. `charts` and `figures` are its details.

    A figure is a label, a value and a remark. `offer` is a button's label, with the key and the
    value of the option that it sets.
    """
    best = islice(state.scores(state.run_on_wall).items(), _LEADERS)
    leaders = [(state.players[who].name, score) for who, score in best]
    return shared_html(
        "result", headline=headline, charts=charts, figures=figures, offer=offer, leaders=leaders
    )
