"""Workers as small icons in HTML, for Start here and the lessons."""

from markupsafe import Markup

from .widgets.board import tag


def figure(mood: str, role: str, scale: float = 1.0) -> Markup:
    """One figure. `role` gives her colour: "you", "peer", "idler" or "out"."""
    html = Markup(
        '<svg class="ts-figure ts-{}" viewBox="-12 -38 25 39" style="--scale:{:.2f}" '
        'aria-hidden="true"><use href="#ts-{}"/></svg>'
    )
    return html.format(role, scale, mood)


def person(mood: str, role: str, name: str, *lines: str, scale: float = 1.0) -> Markup:
    """A figure with her name, and a few words."""
    words = tag("div", tag("b", name), *(tag("span", line) for line in lines))
    return tag("div", figure(mood, role, scale), words, style="ts-person")
