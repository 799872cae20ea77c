"""The turnout of a crowd that learns round by round."""

import numpy as np

from theseus_core.analysis.charts.axes import axis, fitted
from theseus_core.analysis.charts.chart import Chart
from theseus_core.analysis.charts.marks import line
from theseus_core.analysis.charts.palette import BLUE, GREEN
from theseus_core.display.formatting import number, told_apart

from .turnout_dynamics import Learning

_SHOWN, _NEAR = 20, 0.1


def learning_chart(crowd: Learning) -> Chart:
    """The first rounds, with a sentence about all rounds."""
    rounds, ends = np.arange(1, _SHOWN + 1), (0.5, _SHOWN + 0.5)
    joining = crowd.volunteers[np.minimum(rounds, len(crowd.volunteers)) - 1]
    data = [
        line("equilibrium", ends, [crowd.equilibrium] * 2, GREEN, "dash", 1.5),
        line("volunteers", rounds, joining, BLUE, mode="lines+markers", cliponaxis=False),
    ]
    layout = {
        "xaxis": axis("round", *ends),
        "yaxis": fitted("volunteers, on average", joining, [1.3 * crowd.equilibrium]),
    }
    return Chart("Does the crowd find the equilibrium?", _fate(crowd), data, layout)


def _fate(crowd: Learning) -> str:
    joining, final = crowd.volunteers, float(crowd.volunteers[-1])
    if not joining[0]:
        return "No: they expect such noisy peers that nobody tries it, so nobody learns better."
    if not final:
        why = "a crowded round lets in noisier peers, who scare off the next"
        why = "those who join by mistake scare off the able" if crowd.mistakes else why
        return f"No: {why}. From round {np.argmin(joining) + 1:,} on, nobody chooses to join."
    if not crowd.settled:
        return f"Not yet: after {len(joining):,} rounds the turnout is still moving."
    if crowd.mistakes:
        rest, due = told_apart(final, crowd.equilibrium, 2)
        return f"Not fully: it settles at {rest} and not {due}, as the mistakes scare some off."
    far = np.flatnonzero(np.abs(joining - final) > _NEAR)
    if not len(far):
        return f"Yes: it starts within {_NEAR:g} of {number(final)} volunteers, and stays there."
    return (
        f"Yes: the swings die down, and from round {far[-1] + 2:,} on it is within {_NEAR:g} of "
        f"{number(final)} volunteers."
    )
