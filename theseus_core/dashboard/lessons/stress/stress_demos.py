"""Ways to break the mechanism, each on a slider whose setting is marked in its charts."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from theseus_core.analysis.charts.axes import axis, fitted
from theseus_core.analysis.charts.chart import Chart, stacked
from theseus_core.analysis.charts.marks import line, rule
from theseus_core.analysis.charts.palette import BLUE, INK, RED
from theseus_core.analysis.charts.phrases import capital, multiple
from theseus_core.dashboard.lessons.demo_layout import PROFIT_AXIS, Demo, slider, with_slider
from theseus_core.display.formatting import amount, coins, degrees, percent
from theseus_core.model.common.arrays import Floats
from theseus_core.model.common.inputs import Input

from .broken_assumptions import floored_profits, with_bias, with_collusion, with_tails
from .cheats import collusion_profits

_Along = tuple[str, Floats, float | None]
"""The title of an x axis, its values, and the slider's value if that is marked on it."""


def collusion() -> Demo:
    """A growing share of colluders."""
    share = slider("Share of colluders", "", "They all report one constant.", (0, 1), 0.02)
    return with_slider("collusion", share, 0.3, collusion_charts)


def bias() -> Demo:
    """A bias that all sensors share."""
    size = slider("Shared bias", "", "Added to every reading.", (0, 3), 0.1, "°C")
    return with_slider("bias", size, 2, bias_charts)


def tails() -> Demo:
    """Heavy-tailed noise."""
    meaning = "How many times noisier the rare readings are."
    wildness = slider("Wildness", "", meaning, (1, 10), 0.5)
    return with_slider("tails", wildness, 5, tails_charts)


def clipping(tasks: int = 1) -> Demo:
    """A floor under the pay. The slider starts at this number of `tasks`."""
    rooms = Input("whole", "Rooms", "M", "How many each volunteer measures.", limits=(1, 6))
    return with_slider("clipping", rooms, tasks, clipping_charts)


def collusion_charts(share: float) -> list[Chart]:
    """The profits of honesty and of collusion, and what becomes of the estimate."""
    x = np.linspace(0, 1, 11)
    (honest, colluding), (fair, gain) = collusion_profits(x), map(float, collusion_profits(share))
    pays = (
        f"{'Yes' if gain > fair + 1e-9 else 'Not at this share'}: an average worker earns "
        f"{coins(gain)} by colluding, and {amount(fair)} honestly. Colluding wins above a share of "
        f"{amount(float(np.interp(0, colluding - honest, x)))}."
    )
    along, nets = ("share of colluders", x, share), {"honest": [*honest], "colluding": [*colluding]}
    errors = [with_collusion(q).mae for q in x]
    return [
        _curves("Does it pay to join them?", pays, along, PROFIT_AXIS, nets),
        _error_chart(along, errors, with_collusion(share).mae, "nobody colludes"),
    ]


def bias_charts(bias: float) -> list[Chart]:
    """Pay and error against a bias that all share."""
    x = np.linspace(0, 3, 13)
    runs, now = [with_bias(b) for b in x], with_bias(bias)
    pays = f"No: a volunteer is paid {coins(now.pay)} at any bias, since it cancels in every gap."
    along, pay = ("bias of every sensor (°C)", x, bias), {"pay": [r.pay for r in runs]}
    return [
        _curves("Does the pay notice?", pays, along, "average pay (coins)", pay),
        _error_chart(along, [r.mae for r in runs], now.mae, "sensors have no bias"),
    ]


def tails_charts(wildness: float) -> list[Chart]:
    """Negative payments against how wild the rare readings are."""
    x = np.linspace(1, 10, 10)
    runs, now = [with_tails(w) for w in x], with_tails(wildness)
    pays = (
        f"{capital(percent(now.negative))} of payments are negative. The average pay stays near "
        f"{coins(round(now.pay, 1))}."
    )
    along, negative = ("wildness", x, wildness), {"negative": [r.negative for r in runs]}
    title = "How much of a gamble is the pay?"
    return [_curves(title, pays, along, "negative payments", negative, tickformat="~%")]


def clipping_charts(tasks: int) -> list[Chart]:
    """The profit against effort, with and without a floor under the pay."""
    effort = np.linspace(0, 1, 11)
    plain, floored = floored_profits(tasks, effort)
    sentence = (
        f"The best effort is {effort[np.argmax(plain)]:.0%} as the paper pays, and "
        f"{effort[np.argmax(floored)]:.0%} with a floor, where idling earns {coins(floored[0])}."
    )
    series = {"pay may be negative": list(plain), "pay floored at 0": list(floored)}
    along = ("effort (%)", 100 * effort, None)
    return [_curves("Which effort pays best?", sentence, along, PROFIT_AXIS, series, range=[-5, 4])]


def _error_chart(along: _Along, errors: Sequence[float], now: float, when: str) -> Chart:
    """`when` says in words what holds at the first of the `errors`."""
    sentence = f"The error is {degrees(now)}, {multiple(now / errors[0])} what it is when {when}."
    if now == errors[0]:
        sentence = f"The error is {degrees(now)} when {when}."
    title = "What becomes of the error?"
    return _curves(title, sentence, along, "average error (°C)", {"CRH": errors})


def _curves(
    title: str,
    sentence: str,
    along: _Along,
    y_title: str,
    series: Mapping[str, Sequence[float]],
    **y_style: Any,
) -> Chart:
    x_title, x, now = along
    styles = zip(series.items(), ((BLUE, "solid"), (RED, "dash")), strict=False)
    data = [line(name, x, y, *style, showlegend=len(series) > 1) for (name, y), style in styles]
    side = "left" if now and now > (x[0] + x[-1]) / 2 else "right"
    headroom = [1.15 * max(map(max, series.values()))]  # for the marker's label
    layout = {
        "xaxis": axis(x_title, x[0], x[-1]),
        "yaxis": fitted(y_title, *series.values(), headroom) | y_style,
        "shapes": [] if now is None else [rule("x", now, "now", INK, "solid", side)],
    }
    rows = [{"case": name, _column(x_title): x, _column(y_title): y} for name, y in series.items()]
    return Chart(title, sentence, data, layout, table=lambda: stacked(*rows))


def _column(axis_title: str) -> str:
    """The name of a table's column: "average pay (coins)" gives `average_pay`."""
    return axis_title.replace("(%)", "percent").partition(" (")[0].replace(" ", "_")
