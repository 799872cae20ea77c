"""Number lines, crowds and bars, in HTML, so that their type follows the page's."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from markupsafe import Markup

from theseus_core.analysis.charts.axes import round_number_above
from theseus_core.analysis.design.typical_crowd import typical_people
from theseus_core.dashboard.crowd_icons import figure
from theseus_core.dashboard.widgets.board import joined, tag
from theseus_core.display.formatting import degrees, number
from theseus_core.model.common.arrays import Floats, Pair
from theseus_core.model.mechanism.design import Design

_GOLDEN = (5**0.5 - 1) / 2
"""Multiples of this number spread evenly between 0 and 1, so that dots seldom hide each other."""

_ROLES = {"plain": "out", "keen": "you", "slack": "peer", "idle": "idler"}


def titled(heading: str, *parts: str, note: str = "", style: str = "") -> Markup:
    """A picture under its heading, with a `note` at the right of that."""
    head = tag("div", tag("h3", heading), note and tag("span", note), style="ts-heading")
    return tag("div", head, *parts, style=style)


def number_line(span: Pair, unit: str, *marks: str) -> Markup:
    """A line over `span` with round ticks, the `unit` below it, and the marks above it."""
    step = round_number_above((span[1] - span[0]) / 7, (1, 2, 5, 10))
    ticks = np.arange(np.ceil(span[0] / step), np.floor(span[1] / step) + 1) * step
    labels = (placed(span, tick, "tick", number(tick, 7)) for tick in ticks)
    return tag("div", tag("div", *marks, *labels), tag("p", unit), style="ts-number-line")


def placed(span: Pair, value: float, kind: str, *parts: str, height: float = 0) -> Markup:
    """Something at `value`. `height` is a figure's row, or a dot's place from 0 to 1."""
    html = '<span class="ts-{}" style="--at:{:.2%};--height:{:.2f}">{}</span>'
    return Markup(html).format(kind, _share(span, value), height, joined(parts))


def stretch(scale: Pair, ends: Pair, kind: str, mark: float = 0) -> Markup:
    """A bar between two values of a scale, with a line across it at `mark`."""
    html = '<span class="ts-{}" style="--start:{:.2%};--end:{:.2%};--mark:{:.2%}"></span>'
    return Markup(html).format(kind, *(_share(scale, x) for x in (*sorted(ends), mark)))


def bar(name: str, amount: str, scale: Pair, value: float, kind: str, mark: float = 0) -> Markup:
    """A level bar from 0 to `value`, after its name and its amount."""
    drawn = stretch(scale, (0, value), f"level ts-{kind}", mark)
    return tag("div", tag("span", name), tag("b", amount), drawn, style="ts-bar-row")


def stride(count: int) -> int:
    """The step of an even sample that shows at most 40 of `count` things."""
    return -(-count // 40) or 1


def dots(span: Pair, values: Floats) -> Iterable[Markup]:
    """A dot for each value."""
    return (placed(span, x, "dot", height=i * _GOLDEN % 1) for i, x in enumerate(values))


def worker(mood: str, scale: float = 1.0) -> Markup:
    """A figure in the colour of her mood."""
    return figure(mood, _ROLES[mood], scale)


def crowd(moods: Sequence[str], each: int = 1) -> Markup:
    """Figures in rows. Each stands for `each` workers."""
    return joined([tag("div", *map(worker, moods), style="ts-crowd"), stands_for(each)])


def stands_for(each: int) -> str:
    """A note, if one figure stands for several workers."""
    return tag("small", f"Each figure is {each:,} workers.") if each > 1 else ""


def standing(span: Pair, places: Floats, figures: Sequence[str], rows: int = 2) -> Markup:
    """Figures on a number line. Neighbours stand in different rows, the back row drawn first."""
    order = np.argsort(places)
    return joined(
        placed(span, places[i], "standing", figures[i], height=row)
        for row in reversed(range(rows))
        for i in order[row::rows]
    )


def crowd_row(heading: str, note: str, moods: Sequence[str], *below: str) -> Markup:
    """A heading, one row of figures, and what stands below them."""
    people = crowd(moods[:: stride(len(moods))])
    return titled(heading, people, *below, note=note, style="ts-crowd-row")


def cards(*each: str) -> Markup:
    """Cases side by side."""
    return tag("div", *each, style="ts-cards")


def fact(name: str, value: str, style: str = "") -> Markup:
    """A line of a card."""
    return tag("p", tag("span", name), tag("b", value), style=f"ts-fact {style}")


def speaker(says: str, icon: str, *lines: str) -> Markup:
    """A large figure between the words in her bubble and the lines below her."""
    bubble = tag("b", says, style="ts-bubble")
    return tag("div", bubble, icon, *(tag("span", x) for x in lines), style="ts-speaker")


class Case(NamedTuple):
    """A crowd and the error of its result, which is None if there is no result."""

    heading: str
    note: str
    moods: Sequence[str]
    error: float | None


def error_cases(*cases: Case) -> Markup:
    """Each crowd above a bar for its error. The bars share a scale."""
    scale = 0, max(each.error or 0 for each in cases)

    def error_bar(error: float | None) -> Markup:
        amount = "no result" if error is None else degrees(error)
        return bar("error", amount, scale, error or 0, "noise")

    return joined(crowd_row(x.heading, x.note, x.moods, error_bar(x.error)) for x in cases)


def noise_line(design: Design) -> Markup:
    """The crowd, each at her best noise, with the threshold."""
    span, people = design.scenario.best_noise, typical_people(design)
    mark = placed(span, design.thresholds[0], "marker", "Δ")
    figures = standing(span, np.array(people.x), [worker(mood) for mood in people.moods])
    return number_line(span, "noise at full effort (°C)", mark, figures) + stands_for(people.each)


def allowed_range(design: Design, ends: Pair, *labels: str) -> Markup:
    """The crowd above a strip that is green between `ends`, with labels at its left and right."""
    green = stretch(design.scenario.best_noise, ends, "allowed")
    strip = tag("div", green, *(tag("span", label) for label in labels), style="ts-limit")
    return tag("div", noise_line(design), strip)


def _share(span: Pair, value: float) -> float:
    return float(np.clip((value - span[0]) / (span[1] - span[0] or 1), 0, 1))
