"""The check of Lab 2's dashboard, which moves a student's sliders and looks at what is drawn."""

from collections.abc import Callable
from numbers import Integral, Real
from typing import Any
from unittest.mock import patch

import plotly.io
from plotly.basedatatypes import BaseFigure

from .feedback import Hint, raised

CROWDS = (100, 300)


def _my_dashboard(answer: Any) -> str:
    dashboard = _interactive_in(answer)
    if dashboard is None:
        raise Hint("Hand the check what ipywidgets.interactive(…) returns.")
    controls = {_argument_of(each): each for each in dashboard.kwargs_widgets}
    ends = {name: _ends(controls.get(name), name) for name in ("delta", "workers")}
    fewest, most = ends["workers"]
    if not isinstance(fewest, Integral) or int(fewest) > CROWDS[0] or most < CROWDS[1]:
        raise Hint("Let the workers run in whole numbers from {} to {}.".format(*CROWDS))
    start = {name: control.get_interact_value() for name, control in controls.items()}
    for name, values in ends.items():
        first, last = (_plots_shown(dashboard, start | {name: value}) for value in values)
        if first == last:
            raise Hint(f"The plot stays the same when {name} moves. Put {name} into the brief.")
    return "Both sliders move the plot. Does a larger crowd widen the range of Δ?"


def _interactive_in(answer: Any) -> Any:
    """The result of `interactive`, which may be inside a box or the result of `interact`."""
    widget = getattr(answer, "widget", answer)
    if hasattr(widget, "kwargs_widgets"):
        return widget
    return next(filter(None, map(_interactive_in, getattr(widget, "children", ()))), None)


def _argument_of(control: Any) -> str:
    """ipywidgets keeps this name in private. A control's label is the same unless she set one."""
    return getattr(control, "_kwarg", None) or getattr(control, "description", "")


def _ends(control: Any, name: str) -> tuple[Any, Any]:
    """The lowest and the highest value of a slider, or of a list of choices."""
    if hasattr(control, "base"):  # a logarithmic slider's limits are exponents
        return control.base**control.min, control.base**control.max
    if hasattr(control, "max"):
        return control.min, control.max
    options = getattr(control, "options", ())
    pairs = options.items() if isinstance(options, dict) else options
    if choices := [each[1] if isinstance(each, tuple | list) else each for each in pairs]:
        if not all(isinstance(choice, Real) for choice in choices):
            raise Hint(f"Let the choices of {name} be numbers.")
        return min(choices), max(choices)
    raise Hint(f"No slider is named {name}. Add it to the function and to interactive.")


def _plots_shown(dashboard: Any, values: dict[str, Any]) -> list[Any]:
    """Run her function out of sight, and return the data of each plot that it shows."""
    from IPython.utils.capture import capture_output

    try:
        with patch("plotly.io.show") as show, capture_output() as output:
            result = dashboard.f(**values)
    except Exception as error:
        where = f"at delta = {values['delta']} and workers = {values['workers']}"
        raise Hint(f"{raised(error)} {where}.") from None
    figures = [call.args[0] if call.args else call.kwargs["fig"] for call in show.call_args_list]
    if isinstance(result, BaseFigure) and dashboard.auto_display:
        figures.append(result)
    drawn = [plotly.io.to_json(figure) for figure in figures if figure["data"]]
    drawn += [x.data[kind] for x in output.outputs for kind in x.data if _is_picture(kind)]
    if not drawn:
        raise Hint("Your function shows no plot. Let it end with design(…).plot().show().")
    return drawn


def _is_picture(mime_type: str) -> bool:
    return mime_type.startswith(("image/", "application/vnd.plotly"))


EXERCISES: dict[str, Callable[[Any], str]] = {"my_dashboard": _my_dashboard}
