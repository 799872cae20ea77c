"""Runs a lesson's notebook, and works its controls without a browser."""

import ast
import html
import re

import nbformat

from tests.helpers import ROOT
from theseus_core.dashboard.widgets.board import Board
from theseus_core.dashboard.widgets.panel import Panel


def read(name):
    return nbformat.read(ROOT / "notebooks" / "lessons" / f"{name}.ipynb", 4)


class Lesson:
    """A lesson that has run in this process, and was handed its `stored` progress.

    `predictions` has the view and the choices of each prediction, by key.
    """

    def __init__(self, name, stored=None):
        names, self.predictions = {}, {}
        for cell in (cell for cell in read(name).cells if cell.cell_type == "code"):
            *steps, last = ast.parse(cell.source).body
            exec(compile(ast.Module(steps, []), name, "exec"), names)
            view = eval(ast.unparse(last), names)
            match last.value:
                case ast.Call(ast.Name("start")):
                    self.header = view
                case ast.Call(ast.Name("predict"), [_, choices], keywords):
                    key = next(keyword.value.value for keyword in keywords if keyword.arg == "key")
                    self.predictions[key] = view, ast.literal_eval(choices)
                case ast.Call(ast.Name("quiz")):
                    self.quiz = view
                case ast.Call(ast.Name("next_lesson")):
                    self.onward = view
        restore_progress(self.header, stored or {})

    @property
    def saved(self):
        return saved_progress(self.header)


def restore_progress(header, stored):
    """Hand a lesson its stored progress, as the browser does when the page opens."""
    header.handle({"stored": {key: part for key, part in stored.items() if key != "place"}}, b"")


def saved_progress(header):
    """What the lesson now asks the browser to store."""
    return header.state["progress"]


def widgets(view, kind):
    if isinstance(view, kind):
        yield view
    for child in getattr(view, "children", ()):
        yield from widgets(child, kind)


def figures(view):
    """The figure of each plot in a view. A plot that could not be drawn gives None."""
    return [panel.figure for panel in widgets(view, Panel)]


def press(view, action):
    for board in widgets(view, Board):
        board.handle({"action": action}, b"")


def choose(prediction, choice):
    """Press one of a prediction's choices, counted from 0."""
    next(widgets(prediction, Board)).handle({"action": str(choice)}, b"")


def displayed_answer(prediction):
    """The text of the choice on display, or None, and whether the right answer is shown."""
    said = re.search(r"You said: (.*?)\.</p>", next(widgets(prediction, Board)).state["html"])
    return said and html.unescape(said[1]), bool(re.search(r"Right\.|Not quite", words(prediction)))


def hides_the_rest(prediction):
    return "ts-answered" not in prediction._dom_classes


def move(controls, name, value):
    controls.handle({"changes": {name: value}}, b"")
    assert not controls.state["error"]


def track(controls, spec):
    """The low end of a slider, its value and its high end."""
    low, high = spec["slider"] or spec["limits"]
    return low, controls.state["values"][spec["name"]], high


def sentence(view, index=0):
    return list(widgets(view, Panel))[index].chart.sentence


def words(view):
    """The text of all boards in a view."""
    text = " ".join(board.state["html"] for board in widgets(view, Board))
    return " ".join(re.sub(r"<.*?>", " ", text).split())
