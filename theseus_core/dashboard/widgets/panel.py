"""`Panel`, a widget that shows one chart with its progress, error message and exports."""

import base64
import gzip
import hashlib
from collections.abc import Callable, Hashable, Iterator
from contextlib import AbstractContextManager
from dataclasses import asdict, dataclass
from functools import cache

import ipywidgets
import traitlets

from theseus_core.analysis.charts.axes import hold_still
from theseus_core.analysis.charts.chart import Chart
from theseus_core.analysis.charts.plotly_js import plotly_script
from theseus_core.display.refinement import last

from .jobs import ON_SITE, Job, P, Steps, painting
from .widget import Event, Widget, reporting, script


class _PlotlyLibrary(ipywidgets.Widget):  # type: ignore[misc]
    """plotly.js, sent once for all panels, if the page asks. Each FigureWidget would send 5 MB."""

    digest = traitlets.Unicode().tag(sync=True)

    def __init__(self) -> None:
        digest = hashlib.sha256(plotly_script()).digest()
        super().__init__(digest=base64.b64encode(digest).decode())
        self.on_msg(self._deliver)

    def _deliver(self, _: object, request: Event, buffers: object) -> None:
        script = plotly_script()
        self.send({}, [gzip.compress(script, 3) if request.get("packed") else script])


_library = cache(_PlotlyLibrary)


@dataclass(frozen=True)
class Drag:
    """The handle `name` was moved to (x, y). All moves up to its release share one `gesture`."""

    name: str
    x: float
    y: float
    gesture: str


class Panel(Widget):
    """`name` identifies it in the page; `title` is shown while it has no chart.

    With `on_drag`, the handles of its charts can be dragged. `embed` is the query that shows it
    alone, which the static site offers for an iframe.
    """

    _esm = script("plot.js", "redraw.js", "handles.js", "panel.js")
    figure = traitlets.Any().tag(sync=True)
    library = traitlets.Any().tag(sync=True, **ipywidgets.widget_serialization)

    def __init__(
        self,
        name: str,
        title: str = "",
        on_click: Callable[[float, float], None] | None = None,
        on_drag: Callable[[Drag], None] | None = None,
        embed: str = "",
    ) -> None:
        state = {"name": name, "title": title, "stale": True, "clickable": bool(on_click)}
        super().__init__(library=None if ON_SITE else _library(), state=state | {"embed": embed})
        self.chart: Chart | None = None
        self._on_click, self._on_drag, self._job = on_click, on_drag, Job()
        self._title, self.dragging = title, False

    def show(self, chart: Chart, progress: float = 1.0) -> None:
        """Draw a chart. Axes stay as they were if it fits them, and the x axis during a drag."""
        figure = chart.figure()
        before = self.figure or {"layout": {}}
        figure["layout"] = hold_still(figure["layout"], before["layout"])
        if self.dragging and "xaxis" in before["layout"]:
            figure["layout"]["xaxis"] = before["layout"]["xaxis"]
        self.chart = chart
        handles = [asdict(handle) for handle in chart.handles if self._on_drag]
        text = {"title": chart.title, "sentence": chart.sentence, "csv": chart.has_table}
        overlay = {"handles": handles, "people": chart.people and vars(chart.people)}
        with self.hold_sync():
            self.figure = figure
            self.update(**text, **overlay, progress=progress, stale=False, error=None)

    def amend(self, change: Callable[[Chart], Chart]) -> None:
        """Draw a changed version of the chart that is shown, unless that is out of date."""
        if self.chart and not self.state["stale"]:
            self.show(change(self.chart), self.state["progress"])

    def mark_stale(self) -> None:
        """Grey out what is shown, until the next chart."""
        self.update(stale=True, progress=0)

    def fail(self, sentence: str) -> None:
        """Show a sentence in place of the chart."""
        self.chart = self.figure = None
        title = self._title or self.state["title"]
        self.update(title=title, error=sentence, stale=False, progress=1)

    def guard(self) -> AbstractContextManager[None]:
        """A context manager that shows any exception as a sentence in place of the chart."""
        return reporting(self.fail)

    def follow(
        self,
        key: Hashable,
        results: Callable[[], Iterator[P]],
        draw: Callable[[P], Chart],
        quick: bool = False,
    ) -> None:
        """Draw refining results in the background. The same `key` resumes, another restarts.

        `quick` results are run to their end at once, and so follow a drag.
        """

        def steps() -> Steps:
            with self.guard():
                yield from painting(results(), lambda r: self.show(draw(r), r.progress))

        def start() -> Steps:
            if not quick:
                self.mark_stale()
                return steps()
            with self.guard():
                self.show(draw(last(results())))
            return iter(())

        self._job.run(key, start)

    def pause(self) -> None:
        """Pause the background work that `follow` started."""
        self._job.pause()

    def handle(self, event: Event, content: bytes) -> None:
        """A click on the plot, a move of a handle, or a request for the plot's data."""
        with self.guard():
            if "click" in event and self._on_click:
                self._on_click(*event["click"])
            elif "drag" in event and self._on_drag:
                self._drag(event, self._on_drag)
            elif "csv" in event and self.chart:
                self.download(event["csv"], self.chart.to_csv(event.get("dashboard") or ""))

    def _drag(self, event: Event, on_drag: Callable[[Drag], None]) -> None:
        drag = Drag(event["drag"], event["point"][0], event["point"][1], event["gesture"])
        self.dragging = not event.get("released")
        try:
            with self.together():
                on_drag(drag)
                if not self.dragging:
                    self.amend(lambda chart: chart)  # The axis is free again.
                self.update(done=event.get("receipt"))
        finally:
            self.dragging = False
