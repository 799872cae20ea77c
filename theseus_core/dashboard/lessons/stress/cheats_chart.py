"""Charts of the profit from each way to cheat, and from idling and shading together."""

from collections.abc import Mapping

import numpy as np

from theseus_core.analysis.charts.axes import axis, fitted, open_axis
from theseus_core.analysis.charts.chart import Chart
from theseus_core.analysis.charts.marks import bars, line, points
from theseus_core.analysis.charts.palette import BLUE, GREEN, RED
from theseus_core.dashboard.lessons.demo_layout import PROFIT_AXIS
from theseus_core.display.formatting import amount, coins

from .cheats import expected_profits

CHEAT_NAMES = {
    "honest": "Work honestly",
    "idle": "Idle",
    "shade": "Shade readings",
    "constant": "Copy a constant",
    "collude": "Collude",
}
_TICKS = {how: how.capitalize() for how in CHEAT_NAMES} | {"constant": "Copy"}
"""One short word for each bar, so that the labels fit on a phone."""

_WHY = {
    "idle": "careless readings land far from a careful peer's",
    "shade": "an extreme reading is partly noise, so the middle is a better guess",
    "constant": "your peer's readings follow the real temperatures",
    "collude": "two equal lies agree perfectly, and cost nothing",
}


def cheats_chart(nets: Mapping[str, float], latest: str) -> Chart:
    """The average profit of each way that has been tried, against honest work."""
    honest, values = nets["honest"], list(nets.values())
    colours = [
        BLUE if how == "honest" else GREEN if net > honest else RED for how, net in nets.items()
    ]
    names = [_TICKS[how] for how in nets]
    trace = bars("profit", names, values, colours, showlegend=False, cliponaxis=False)
    trace |= {"text": [amount(net) for net in values], "textposition": "outside"}
    sentence = f"Honest work earns {coins(honest)} a round. Try to beat that."
    if latest != "honest":
        sentence = (
            f"{'This way does' if nets[latest] > honest else 'Not this way'}: it earns "
            f"{coins(nets[latest])} a round and honest work {amount(honest)}, because "
            f"{_WHY[latest]}."
        )
    order = [_TICKS[how] for how in CHEAT_NAMES]
    layout = {
        "xaxis": open_axis(
            "", showgrid=False, categoryarray=order, range=[-0.5, len(order) - 0.5], tickangle=0
        ),
        "yaxis": fitted(PROFIT_AXIS, np.multiply(values, 1.25)),
    }
    return Chart("Does cheating pay?", sentence, [trace], layout)


def idle_shading_chart(a: float) -> Chart:
    """The profit at each effort, with and without shading, at the penalty rate `a`."""
    efforts = np.linspace(0, 1, 41)
    plain, shaded = expected_profits(a, efforts)
    honest, idle = float(plain[-1]), float(shaded[0])
    data = [
        line("reports what she reads", 100 * efforts, plain, BLUE),
        line("shades her readings", 100 * efforts, shaded, RED, "dash"),
        points("honest, at full effort", [100], [honest], BLUE, size=13),
        points("idles and shades", [0], [idle], RED, "diamond", 14),
    ]
    sentence = (
        f"{'Yes' if idle > honest else 'Not at this penalty rate'}: idling and shading earns "
        f"{coins(idle)} a round, and honest full effort {amount(honest)}."
    )
    layout = {"xaxis": axis("her effort (%)", -4, 104), "yaxis": axis(PROFIT_AXIS, -2, 4)}
    return Chart("Does the double cheat beat honest work?", sentence, data, layout)
