"""Why the result is an equilibrium: what workers believe about peers, against what follows."""

import math

import numpy as np

from theseus_core.analysis.charts.axes import axis
from theseus_core.analysis.charts.chart import Chart
from theseus_core.analysis.charts.marks import line, points
from theseus_core.analysis.charts.palette import BLUE, GREEN, GREY, INK
from theseus_core.display.formatting import degrees
from theseus_core.model.common.arrays import Pair
from theseus_core.model.mechanism.design import Design
from theseus_core.model.mechanism.equilibrium import resulting_variance


def beliefs_chart(plan: Design, believed: float, span: Pair, tolerance: float) -> Chart:
    """Noises are root mean squares over the volunteers. `span` holds the beliefs to draw.

    A belief counts as true if it is within `tolerance` of the noise that results.
    """

    def resulting(noise: float) -> float:
        return math.sqrt(resulting_variance(plan.scenario, plan.contract, noise**2))

    grid, real = np.linspace(*span, 25), resulting(believed)
    fixed = math.sqrt(plan.equilibrium.peer_variance or math.nan)
    data = [
        line("belief comes true", span, span, GREY, "dash", 1.5),
        line("those who then join", grid, [resulting(x) for x in grid], BLUE),
        points("equilibrium", [fixed], [fixed], GREEN, "diamond", 13),
        points("this belief", [believed], [real], INK),
    ]
    verdict = f"No, it is too {'hopeful' if real > believed else 'gloomy'}"
    if abs(real - believed) < tolerance:
        verdict = "Yes, so this is an equilibrium"
    sentence = (
        f"{verdict}: if all expect peers with a noise of {degrees(believed, 3)}, those who then "
        f"join have {degrees(real, 3)}."
    )
    layout = {
        "xaxis": axis("believed noise of peers (°C)", *span),
        "yaxis": axis("real noise (°C)", *span),
    }
    return Chart("Does the belief come true?", sentence, data, layout)
