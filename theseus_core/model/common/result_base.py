"""The base class of the public results, which gives them `plot` and `table`.

The model does not import plotting code, so `analysis.results` registers it in `VIEWS`.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from html import escape
from inspect import signature
from typing import Any, TypeAlias

from .errors import InputError, checks_arguments, quoted

Columns: TypeAlias = dict[str, list[Any]]


@dataclass(frozen=True)
class Views:
    """How one kind of result is shown.

    Each of its `plots` gives a chart, and `figure` converts that. The first is the default.
    """

    table: Callable[[Any], Columns]
    plots: Mapping[str, Callable[..., Any]]
    figure: Callable[[Any], Any]
    text: Callable[[Any], str] | None = None


VIEWS: dict[type, Views] = {}
"""This is filled when the package is imported."""


class Result:
    """A result that gives its plots and its numbers."""

    @property
    def plots(self) -> tuple[str, ...]:
        """The names that `plot` takes, with the default first."""
        return tuple(self._views().plots)

    @checks_arguments
    def plot(self, name: str | None = None, **options: Any) -> Any:
        """One of `plots`, as the dashboard draws it, in a `plotly.graph_objects.Figure`."""
        name = self.plots[0] if name is None else name
        if not isinstance(name, str) or name not in self.plots:
            raise InputError(f"{quoted(name)} is no plot here: choose {', '.join(self.plots)}.")
        draw = self._views().plots[name]
        try:
            signature(draw).bind(self, **options)
        except TypeError as error:
            takes = ", ".join(list(signature(draw).parameters)[1:]) or "no options"
            raise InputError(f"The plot {quoted(name)} takes {takes}: {error}.") from None
        return self._views().figure(draw(self, **options))

    @checks_arguments
    def table(self) -> Columns:
        """The numbers, as named columns of equal length: `pandas.DataFrame(result.table())`."""
        return self._views().table(self)

    def __str__(self) -> str:
        return (self._views().text or repr)(self)

    def _repr_html_(self) -> str | None:
        text = self._views().text
        return f'<pre style="white-space:pre-wrap">{escape(text(self))}</pre>' if text else None

    def _views(self) -> Views:
        return next(VIEWS[kind] for kind in type(self).__mro__ if kind in VIEWS)
