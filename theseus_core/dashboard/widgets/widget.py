"""The base class of our widgets. Python sends the browser a `state`, and receives its events."""

import logging
import uuid
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, ClassVar

import anywidget
import ipywidgets
import traitlets

from theseus_core.analysis.charts.palette import CSS_VARIABLES
from theseus_core.model.common.errors import InputError

from .jobs import kernel_loop

Event = dict[str, Any]

log = logging.getLogger("theseus")
log.addHandler(logging.NullHandler())


def script(*names: str | Path) -> str:
    """A widget's script: the code that all widgets share, followed by these files."""
    return _joined("dom.js", "widget.js", *names)


def stylesheet(*paths: Path) -> str:
    """The styles of all widgets, followed by a page's own. One widget loads them for the page."""
    return CSS_VARIABLES + _joined(
        "base.css", "board.css", "panel.css", "controls.css", "upload.css", "terms.css", *paths
    )


def _joined(*names: str | Path) -> str:
    """Concatenate files. Scripts are sent as text, so they cannot import each other."""
    return "\n".join((Path(__file__).parent / name).read_text(encoding="utf-8") for name in names)


def box(style: str, *children: ipywidgets.Widget) -> ipywidgets.Box:
    """A container that the stylesheet lays out by its classes."""
    return ipywidgets.Box(children, _dom_classes=[f"ts-{name}" for name in style.split()])


@contextmanager
def reporting(show: Callable[[str], None]) -> Iterator[None]:
    """Turn any failure into a sentence for `show`, so that no traceback reaches a page."""
    try:
        yield
    except InputError as error:
        show(str(error))
    except Exception as error:
        log.exception("A panel failed")
        show(f"This part could not be computed ({type(error).__name__}). Try other values.")


class Widget(anywidget.AnyWidget):
    """Events from the browser go to `handle`, always on the kernel's main loop.

    JupyterLab may deliver them on another thread. Moving them to the loop avoids races.
    """

    state = traitlets.Dict().tag(sync=True)
    identity = traitlets.Unicode().tag(sync=True)  # anywidget hides the id from a script.
    _batch: ClassVar[dict["Widget", set[str]] | None] = None

    def __init__(self, **traits: Any) -> None:
        identity = uuid.uuid4().hex
        super().__init__(model_id=identity, identity=identity, **traits)
        self._loop = kernel_loop()
        self.on_msg(self._receive)

    def update(self, **changes: Any) -> None:
        """Change part of the state, in one message."""
        self.state = self.state | changes

    @contextmanager
    def together(self) -> Iterator[None]:
        """Send what any of our widgets changes in this block as one message, for one frame.

        This widget's view applies the message. So use this only while handling an event, when the
        view is known to exist.
        """
        Widget._batch = batch = dict[Widget, set[str]]()
        try:
            yield
        finally:
            Widget._batch = None
            self.send({"states": {w.model_id: w.get_state(keys) for w, keys in batch.items()}})

    def send_state(self, key: str | Iterable[str] | None = None) -> None:
        """Send changed traits, or add them to the message of `together`."""
        if Widget._batch is None or key is None:
            super().send_state(key)
        else:
            Widget._batch.setdefault(self, set()).update([key] if isinstance(key, str) else key)

    def download(self, name: str, text: str) -> None:
        """Send the browser a file to save. A byte order mark tells Excel that a CSV is UTF-8."""
        encoding = "utf-8-sig" if name.endswith(".csv") else "utf-8"
        self.send({"download": name}, [text.encode(encoding)])

    def handle(self, event: Event, content: bytes) -> None:
        """React to an event, which may carry a file."""

    def _receive(self, _: object, event: Event, buffers: list[memoryview]) -> None:
        content = bytes(buffers[0]) if buffers else b""
        if self._loop:
            self._loop.call_soon_threadsafe(self._answer, event, content)
        else:
            self._answer(event, content)

    def _answer(self, event: Event, content: bytes) -> None:
        try:
            self.handle(event, content)
        finally:
            if "receipt" in event:
                self.send({"receipt": event["receipt"]})
