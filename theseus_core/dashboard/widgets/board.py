"""`Board`, a widget that shows escaped HTML with buttons, and helpers that build such HTML."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import AbstractContextManager
from functools import cache

from markupsafe import Markup

from .widget import Event, Widget, reporting, script

Action = Callable[[], None]


class Board(Widget):
    """Only `Markup` is shown as HTML. Any other text is escaped, so a user's text is safe."""

    _esm = script("board.js")

    def __init__(self, name: str, *parts: str) -> None:
        super().__init__(state={"name": name, "html": str(joined(parts))})
        self._actions: dict[str, Action] = {}

    def show(self, *parts: str) -> None:
        """Replace what is shown."""
        self.update(html=str(joined(parts)), stale=False)

    def mark_stale(self) -> None:
        """Grey out what is shown, until it is replaced."""
        self.update(stale=True)

    def button(self, key: str, label: str, action: Action, style: str = "") -> Markup:
        """A button to show on this board. It replaces any earlier one with the same key."""
        self._actions[key] = action
        html = Markup('<button type="button" class="{}" data-action="{}">{}</button>')
        return html.format(style, key, label)

    def guard(self) -> AbstractContextManager[None]:
        """A context manager that shows any exception as a sentence on this board."""
        return reporting(lambda sentence: self.show(notice("error", sentence)))

    def handle(self, event: Event, content: bytes) -> None:
        """Run the action of the button that was pressed."""
        with self.guard():
            if action := self._actions.get(event.get("action", "")):
                action()


def joined(parts: Iterable[str]) -> Markup:
    """Join parts of HTML, and escape those that are plain text."""
    return Markup("").join(parts)


def tag(name: str, *parts: str, style: str = "") -> Markup:
    """An element around the parts."""
    attribute = Markup(' class="{}"').format(style) if style else ""
    return Markup("<{0}{1}>{2}</{0}>").format(name, attribute, joined(parts))


def notice(kind: str, sentence: str, *buttons: str) -> Markup:
    """A sentence in a box: "info", "good", "warning" or "error"."""
    html = Markup('<div class="ts-notice ts-{}" role="{}"><span>{}</span>{}</div>')
    return html.format(kind, "alert" if kind == "error" else "note", sentence, joined(buttons))


def card(headline: str, detail: str, ok: bool | None = None) -> Markup:
    """A verdict: passed, failed, or just a figure."""
    sign, style = {True: ("✓ ", "ts-ok"), False: ("✗ ", "ts-bad"), None: ("", "")}[ok]
    return tag("div", tag("strong", sign, headline), tag("span", detail), style=f"ts-card {style}")


def table(caption: str, header: Sequence[str], rows: Iterable[Sequence[str]]) -> Markup:
    """A table that scrolls inside its own box, and can be reached by keyboard to do so."""
    head = joined(Markup('<th scope="col">{}</th>').format(name) for name in header)
    body = joined(tag("tr", *(tag("td", cell) for cell in row)) for row in rows)
    return Markup(
        '<div class="ts-table" tabindex="0" role="group" aria-label="{0}">'
        "<table><caption>{0}</caption><thead><tr>{1}</tr></thead><tbody>{2}</tbody></table></div>"
    ).format(caption, head, body)


@cache
def mathml(tex: str) -> Markup:
    """MathML, which needs no script. It is not escaped, so never pass a user's text."""
    from latex2mathml.converter import convert  # slow to import, and most pages have no formula

    return Markup(convert(tex))
