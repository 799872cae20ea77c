"""Runs a notebook's cells in Pyodide, and passes its widgets' messages to and from the page.

A page first shows a snapshot of its widgets, which the build took with this same module. Widgets
are numbered in the order of their creation. So when the cells have run again in the browser, each
widget takes the place of its picture, and gets the events that were sent to that.
"""

import ast
import asyncio
import io
import json
import sys
from collections.abc import Callable
from contextlib import redirect_stdout
from html import escape
from itertools import count
from types import ModuleType
from typing import Any

import comm

Message = dict[str, Any]

_WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"

_numbers = count()
_outputs: list[Message] = []
_held: list[tuple[Message, list[bytes]]] = []
_post: Callable[[str, list[bytes]], None] | None = None


class _Comm(comm.base_comm.BaseComm):
    def __init__(self, comm_id: str | None = None, **options: Any) -> None:
        super().__init__(comm_id=str(next(_numbers)), **options)

    def publish_msg(
        self, msg_type: str, data: Any = None, metadata: Any = None, buffers: Any = None, **_: Any
    ) -> None:
        """Until the page is live, states are left out, since the snapshot will have the last."""
        message = {"id": self.comm_id, **(data or {})}
        if _post:
            _post(json.dumps(message), list(buffers or ()))
        elif "content" in message and "states" not in message["content"]:
            _held.append((message, list(buffers or ())))


def _display(*values: Any) -> None:
    for value in values:
        bundle = value._repr_mimebundle_() if hasattr(value, "_repr_mimebundle_") else None
        shown = (bundle[0] if isinstance(bundle, tuple) else bundle) or {}
        if _WIDGET_VIEW in shown:
            _outputs.append({"model": shown[_WIDGET_VIEW]["model_id"]})
        elif hasattr(value, "_repr_html_"):
            _outputs.append({"html": value._repr_html_()})
        else:
            _outputs.append({"html": f"<pre>{escape(repr(value))}</pre>"})


def _install() -> None:
    """ipywidgets imports four names from IPython, which would double the time to start."""
    ipython = ModuleType("IPython")
    vars(ipython).update(
        get_ipython=lambda: None, display=_display, clear_output=None, InteractiveShell=None
    )
    for part in ("", ".display", ".core.interactiveshell"):
        sys.modules[f"IPython{part}"] = ipython
    comm.create_comm = _Comm


def _run_cell(source: str, names: dict[str, Any]) -> list[Message]:
    """What a cell prints and displays. As in Jupyter, its last expression is displayed too."""
    _outputs.clear()
    module, printed = ast.parse(source, "<cell>"), io.StringIO()
    last = module.body[-1] if module.body and not source.rstrip().endswith(";") else None
    with redirect_stdout(printed):
        if isinstance(last, ast.Expr):
            module.body.pop()
        exec(compile(module, "<cell>", "exec"), names)
        if isinstance(last, ast.Expr):
            value = eval(compile(ast.Expression(last.value), "<cell>", "eval"), names)
            if value is not None:
                _display(value)
    text = printed.getvalue()
    return [{"html": f"<pre>{escape(text)}</pre>"}] * bool(text) + _outputs


def _run_cells(program: str) -> dict[str, list[Message]]:
    """The outputs of the cells, by their index. An error gets a note that names its cell.

    `program` is JSON with the `cells`, and with the `lessons` that this site has.
    """
    _install()
    from theseus_core.dashboard.course import LESSONS

    notebook = json.loads(program)
    LESSONS.clear()
    LESSONS.update(notebook["lessons"])
    outputs, names = {}, {"__name__": "__main__", "display": _display}
    for index, source in notebook["cells"].items():
        try:
            outputs[index] = _run_cell(source, names)
        except Exception as error:
            error.add_note(f"In cell {int(index) + 1}, {type(error).__name__}: {error}")
            raise
    return outputs


def _states() -> dict[str, Message]:
    import ipywidgets

    models = ipywidgets.Widget.get_manager_state()["state"]
    return {key: x["state"] for key, x in models.items() if x["model_name"] != "LayoutModel"}


def receive(widget: str, event: str, file: Any = None) -> None:
    """Pass an event of the page to a widget. `file` is a JavaScript buffer."""
    buffers = [] if file is None else [file.to_bytes()]
    if channel := comm.get_comm_manager().get_comm(widget):
        data = {"method": "custom", "content": json.loads(event)}
        channel.handle_msg({"content": {"data": data}, "buffers": buffers})


async def start(
    program: str, replay: Callable[[], None], post: Callable[[str, list[bytes]], None]
) -> None:
    """Run the cells, `replay` the events that came meanwhile, and from then on `post` messages."""
    global _post
    outputs = _run_cells(program)
    replay()
    await asyncio.sleep(0)  # Widgets handle their events on the loop's next turn.
    _post = post
    post(json.dumps({"outputs": outputs, "states": _states()}), [])
    for message, buffers in _held:
        post(json.dumps(message), buffers)


async def first_screen(program: str) -> str:
    """The snapshot of a page with no link and no stored answers, or the error of a cell."""
    try:
        outputs = _run_cells(program)
    except Exception as error:
        return json.dumps({"error": error.__notes__[-1]})
    for widget, traits in _states().items():
        if "tabs" in traits.get("state", {}):
            receive(widget, json.dumps({"arrived": ""}))
    await asyncio.sleep(0)
    while any(x["state"].get("progress", 1) < 1 for x in _states().values() if "figure" in x):
        await asyncio.sleep(0.1)
    states = _states()
    for traits in states.values():
        traits.get("state", {}).pop("tab", None)  # Only the visitor's link decides that.
    return json.dumps({"outputs": outputs, "states": states})
