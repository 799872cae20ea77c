"""A lesson's equations, and its opening picture: a few SVG frames with captions.

A frame is 300 wide and 150 high. Colours are names of the palette's CSS variables.
"""

from collections.abc import Sequence

import ipywidgets
from markupsafe import Markup

from theseus_core.dashboard.widgets.board import Board, joined, mathml, tag
from theseus_core.dashboard.widgets.widget import box

_FLOOR, _LETTER_WIDTH = 140, 9.6


def equation(*terms: str | tuple[str, str]) -> ipywidgets.Box:
    """Typeset the terms, which are TeX. A pair of TeX and words shows the words underneath."""
    pairs = ((term, "") if isinstance(term, str) else term for term in terms)
    parts = (
        tag("div", mathml(rf"\displaystyle {tex}"), tag("span", words)) for tex, words in pairs
    )
    return box("app formula", Board("equation", *parts))


def strip(*frames: Markup) -> ipywidgets.Box:
    """Frames side by side, or one below the other on a phone."""
    return box("app picture", Board("strip", *frames))


def frame(headline: str, caption: str, *shapes: Markup) -> Markup:
    """One drawing. Its caption must say what it shows, since screen readers skip the drawing."""
    svg = Markup('<svg viewBox="0 0 300 150" aria-hidden="true">{}</svg>').format(joined(shapes))
    return tag("figure", svg, tag("figcaption", tag("b", headline), " ", caption))


def icon(x: float, mood: str, colour: str = "blue", size: float = 2, y: float = _FLOOR) -> Markup:
    """A worker with her feet at (x, y). She is about 35 × `size` high."""
    return Markup(
        '<use href="#ts-{}" transform="translate({:.1f} {:.1f}) scale({})" color="var(--{})"/>'
    ).format(mood, x, y, size, colour)


def label(x: float, y: float, words: str, colour: str = "ink", size: int = 18) -> Markup:
    """Words that are centred on x, with their baseline at y."""
    return Markup('<text x="{:.1f}" y="{:.1f}" font-size="{}" fill="var(--{})">{}</text>').format(
        x, y, size, colour, words
    )


def path(outline: str, colour: str = "ink", fill: str = "") -> Markup:
    """An SVG path, which is filled if `fill` names a colour."""
    inside = f"var(--{fill})" if fill else "none"
    return Markup('<path d="{}" stroke="var(--{})" fill="{}"/>').format(outline, colour, inside)


def speech(x: float, y: float, words: str, colour: str = "blue") -> Markup:
    """A speech bubble whose tip is at (x, y)."""
    half = _LETTER_WIDTH * len(words) / 2 + 6
    outline = f"M{x} {y}l-6 -8H{x - half:.1f}v-30H{x + half:.1f}v30H{x + 6}z"
    return path(outline, colour, "cream") + label(x, y - 17, words)


def coin_stack(x: float, count: float, y: float = _FLOOR) -> Markup:
    """A stack of `count` coins, rounded to whole ones, that stands at (x, y)."""
    coin = Markup('<rect class="ts-coin" x="{:.1f}" y="{:.1f}" width="30" height="7" rx="3"/>')
    return joined(coin.format(x - 15, y - 7 * (i + 1)) for i in range(round(count)))


def crowd_grid(joins: Sequence[bool]) -> Markup:
    """A crowd in rows of ten. Those who join are blue and keen, and the others grey."""
    return joined(
        icon(
            24 + 28 * (i % 10),
            "keen" if joined_in else "plain",
            "blue" if joined_in else "silver",
            0.92,
            38 + 36 * (i // 10),
        )
        for i, joined_in in enumerate(joins)
    )
