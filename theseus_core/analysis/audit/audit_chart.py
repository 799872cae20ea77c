"""An audit's plot: honest work beside the cheats, and the profit of each effort."""

import numpy as np

from theseus_core.analysis.charts.axes import axis, fitted, open_axis
from theseus_core.analysis.charts.chart import Chart, Spec
from theseus_core.analysis.charts.marks import RIGHT, band, bars, line, points
from theseus_core.analysis.charts.palette import BLUE, GREY, INK, RED
from theseus_core.display.formatting import number

from .findings import AuditEvidence, findings
from .report_card import Audit

_NET = "profit (coins)"
_CHEATS = {
    "best_gain": ("her best<br>cheat", "a cheat of her own"),
    "constant_gain": ("shared<br>constant", "a shared constant"),
    "pattern_gain": ("shared<br>pattern", "a shared pattern"),
}
"""For each field, the label of its bar and its name in a sentence."""


def audit_chart(card: Audit) -> Chart:
    """A cheat is red if it beats honest work."""
    seen = card._evidence
    game, found = seen.game, findings(seen)
    gains = seen.fields | {"constant_gain": seen.constant.gain, "pattern_gain": seen.pattern.gain}
    nets = seen.honest_net + np.array([0, *(gains[name].value for name in _CHEATS)])
    colours = [BLUE, *(RED if found[name].good is False else GREY for name in _CHEATS)]
    ways = ["honest,<br>full effort", *(label for label, _ in _CHEATS.values())]
    words = {"text": [number(net) for net in nets], "textposition": "outside", "cliponaxis": False}
    cheats = bars("profit", nets, ways, colours, orientation="h", showlegend=False, **words) | RIGHT
    room = (game.worst_noise - game.best_noise) / 40
    noises = axis(
        f"her noise δ: {game.with_unit(game.best_noise)} is full effort",
        game.best_noise - room,
        game.worst_noise + room,
    )
    profits = fitted("honest profit (coins)", [(net.low, net.high) for net in seen.curve.values()])
    layout = {  # One plot stands above the other, so that both fit a phone.
        "xaxis": noises,
        "yaxis": profits | {"domain": [0, 0.43]},
        "xaxis2": fitted(_NET, 1.3 * nets, anchor="y2"),
        "yaxis2": open_axis("", domain=[0.59, 1], anchor="x2", autorange="reversed"),
    }
    verdict = "none of the cheats tried measurably beats honest full effort."
    if better := [noun for name, (_, noun) in _CHEATS.items() if found[name].good is False]:
        verdict = f"honest full effort is beaten by {', and by '.join(better)}."
    sentence = f"Under {seen.name}, {verdict} {found['noise'].answer}"
    return Chart("What pays best?", sentence, [*_efforts(seen), cheats], layout)


def _efforts(seen: AuditEvidence) -> list[Spec]:
    x, y, margin = np.array([(x, net.value, net.margin) for x, net in seen.curve.items()]).T
    data = band("95% confidence", x, y - margin, y + margin, BLUE) if margin.max() > 1e-9 else []
    best = seen.fields["noise"].value
    star = [best], [np.interp(best, x, y)]
    return [
        *data,
        line("honest reports", x, y, BLUE, showlegend=False),
        points("her best honest choice", *star, INK, "star", 15, cliponaxis=False),
    ]
