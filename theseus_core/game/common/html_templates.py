"""The game's Jinja templates, and the parts of a page that `shared.html` has for every game."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache
from itertools import islice
from pathlib import Path
from typing import Any

import jinja2
from markupsafe import Markup

from theseus_core.analysis.charts.chart import Chart
from theseus_core.display.formatting import amount, coins, counted, degrees, percent

from .game_state import Data, GameState, Round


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


_LEADERS = 3


@dataclass(frozen=True)
class ResultWall:
    """The sentence of `chart` is the headline. The other fields, except `offer`, are the details.

    A figure is a label, a value and a remark. `offer` is a button's label, with the key and the
    value of the option that it sets.
    """

    chart: Chart
    charts: dict[str, Chart] = field(default_factory=dict)
    figures: list[tuple[str, str, str]] = field(default_factory=list)
    note: str = ""
    offer: tuple[str, str, float] | None = None

    def html(self, state: GameState, run: int) -> str:
        """The wall, with the people who lead in this run."""
        best = islice(state.scores(run).items(), _LEADERS)
        leaders = [(state.players[who].name, score) for who, score in best]
        return shared_html("result", wall=self, leaders=leaders)


_LEFT, _WIDTH, _BOTTOM, _HEIGHT = 52, 288, 148, 136
"""The plot's place in the SVG drawing of `shared.html`."""

_TICK = 5


def peer_picture(played: Round, own: Data, task: str, unit: str) -> str:
    """The picture for the player whose result is `own`."""
    peer = played.result_of(own["peer"]) or {}
    series = (played.outcome["truths"], own["readings"], peer["readings"])
    values = [value for each in series for value in each if value is not None]
    low, high = _TICK * (min(values) // _TICK), _TICK * (max(values) // _TICK + 1)
    scale, step = _HEIGHT / (high - low), _WIDTH / len(series[0])
    heights = (
        [None if value is None else round(_BOTTOM - scale * (value - low)) for value in each]
        for each in series
    )
    # One path for each kind of mark renders much faster than an element for each mark.
    paths = dict.fromkeys(("truths", "own", "peer", "gaps"), "")
    for index, (truth, yours, hers) in enumerate(zip(*heights, strict=True)):
        x = round(_LEFT + step * (index + 0.5))
        paths["truths"] += f"M{x - 11} {truth}h22"
        if yours is not None:
            paths["own"] += f"M{x} {yours}h.01"
        if hers is not None:
            paths["peer"] += f"M{x} {hers}h.01"
        if yours is not None and hers is not None:
            paths["gaps"] += f"M{x} {yours}V{hers}"
    ticks = [(_BOTTOM, amount(low) + unit), (_BOTTOM - _HEIGHT, amount(high) + unit)]
    return shared_html("peer_picture", paths=paths, ticks=ticks, task=task, count=len(series[0]))
