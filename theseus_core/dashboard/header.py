"""The bar on top of every page. It brings the styles, the glossary and the workers' icons."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

import traitlets

from theseus_core.analysis.charts.worker_icons import DRAWINGS
from theseus_core.display.words import worded
from theseus_core.model.scenario import FIELDS, WORDS, Scenario
from theseus_core.model.scenario.presets import STORY_QUERY

from .course import LESSONS, page_address
from .widgets.widget import Event, Widget, reporting, script, stylesheet

_HERE = Path(__file__).parent
_PART_STYLES = [
    path for part in ("tabs", "lessons") for path in sorted((_HERE / part).rglob("*.css"))
]
"""A tab or a lesson may keep a stylesheet in its own folder."""


class Header(Widget):
    """`folder` leads from this page's notebook to the dashboard's; `on_event` gets its events."""

    _esm = script(
        *("connection.js", "terms.js"),
        *(_HERE / name for name in ("address.js", "progress.js", "clicker.js")),
        *(_HERE / name for name in ("live_game.js", "header.js")),
    )
    _css = stylesheet(
        _HERE / "page.css",
        *_PART_STYLES,
        *(_HERE / name for name in ("present.css", "excerpt.css", "media.css")),
    )
    guide = traitlets.Dict().tag(sync=True)  # kept out of the state, which every move sends

    def __init__(
        self,
        folder: str = "",
        on_event: Callable[[Event, bytes], None] | None = None,
        **state: Any,
    ) -> None:
        lessons = [
            [name, folder + page_address(f"lessons/{name}.ipynb"), title]
            for name, title in LESSONS.items()
        ]
        links = {
            "home": f"{folder}{page_address('dashboard.ipynb')}?{STORY_QUERY}",
            "lessons": lessons,
            "binder": _binder(),
        }
        super().__init__(state=links | state)
        self._on_event = on_event
        self.follow(Scenario())

    def follow(self, scenario: Scenario) -> None:
        """Take the scenario that Save writes. The glossary and the form of words get its words."""
        self._scenario = scenario
        words = [[n, FIELDS[n].label, FIELDS[n].limits[1], getattr(scenario, n)] for n in WORDS]
        if words != self.guide.get("words"):
            self.guide = {"terms": glossary(scenario), "icons": DRAWINGS, "words": words}

    def say(self, sentence: str) -> None:
        """Show a refusal under the bar, until the scenario next changes."""
        self.update(message=sentence)

    def handle(self, event: Event, content: bytes) -> None:
        """Save the scenario, or pass an event on and show why if it is refused."""
        if "save" in event:
            self.download("theseus-scenario.json", self._scenario.to_json())
        elif self._on_event:
            with reporting(self.say):
                self._on_event(event, content)


def _binder() -> str | None:
    """The address that launches this repository again. A visitor's own expires with her server."""
    host, request = (os.environ.get(f"BINDER_{n}") for n in ("LAUNCH_HOST", "PERSISTENT_REQUEST"))
    return f"{host.rstrip('/')}/{request.lstrip('/')}" if host and request else None


def glossary(scenario: Scenario) -> list[dict[str, Any]]:
    """`forms` are how a term is written in running text. A plain letter counts only as a symbol."""
    lines = (_HERE / "glossary.md").read_text(encoding="utf-8").splitlines()
    _headings, *rows = (line.strip("| ").split(" | ") for line in lines if line.startswith("| "))
    return [
        {"name": name, "meaning": worded(says, scenario), "forms": forms.split("; ")}
        for name, says, forms in rows
    ]
