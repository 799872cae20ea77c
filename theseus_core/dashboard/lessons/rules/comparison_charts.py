"""Charts that compare payment rules by the effort that each induces, and by how pay varies."""

import math
from collections.abc import Sequence

import numpy as np

from theseus_core.analysis.charts.axes import axis, fitted
from theseus_core.analysis.charts.chart import Chart, Spec
from theseus_core.analysis.charts.marks import line, points
from theseus_core.analysis.charts.palette import BLUE, GREEN, INK, ORANGE, PURPLE, RED, tint
from theseus_core.dashboard.lessons.demo_layout import PROFIT_AXIS
from theseus_core.display.formatting import number, told_apart
from theseus_core.model.common.arrays import Floats
from theseus_core.model.lesson_game import BEST_NOISE, WORST_NOISE

from .comparison import NOISES, RIVALS, Standing

_STYLES = {
    "flat_pay": (PURPLE, "dot", 2.5),
    "theseus": (BLUE, "solid", 2.5),
    "mean_distance": (GREEN, "dot", 6),  # wide, since its curve lies on that of Theseus
    "crh_distance": (INK, "dash", 1.5),
    "crh_share": (ORANGE, "dashdot", 2.5),
    "correlation": (RED, "dash", 2.5),
}
_EFFORTS = 100 * (WORST_NOISE - NOISES) / (WORST_NOISE - BEST_NOISE)
_LOWEST_NET_SHOWN, _BINS = -4, 60


def efforts_chart(standings: Sequence[Standing]) -> Chart:
    """What the player nets by honest reports at each effort, with a star on each rule's peak."""
    data = [line(RIVALS[s.key].label, _EFFORTS, s.nets, *_STYLES[s.key]) for s in standings]
    best = [_EFFORTS[np.argmax(s.nets)] for s in standings]
    peaks = [s.nets.max() for s in standings]
    data.append(points("her best honest choice", best, peaks, INK, "star", 14, cliponaxis=False))
    nets = fitted(PROFIT_AXIS, [1.1 * max(peaks)], *(s.nets for s in standings))
    nets["range"][0] = max(nets["range"][0], _LOWEST_NET_SHOWN)
    layout = {"xaxis": axis("her effort (%)", -4, 104), "yaxis": nets}
    return Chart("How hard does she try?", _efforts_sentence(standings), data, layout)


def _efforts_sentence(standings: Sequence[Standing]) -> str:
    first = standings[0]
    if any(each.effort != first.effort for each in standings):
        count = sum(each.effort == "full effort" for each in standings)
        return f"If honest, she tries her hardest under {count} of these rules."
    sentence = f"If honest, she does best with {first.effort}"
    if len(standings) == 1:
        full, none = told_apart(first.nets[0], first.nets[-1], 2)
        sentence += f": trying her hardest earns {full} coins, and not trying {none}."
    else:
        sentence += " under each of these rules."
    if all(each.cheating_effort != each.effort for each in standings):
        sentence += " If she also shades her readings, she tries less."
    return sentence


def risk_chart(peer: Standing, mean: Standing) -> Chart:
    """Her pay at full effort, against a random peer and against the mean of the others."""
    low, high = np.quantile(peer.pay, [0.003, 1])
    edges = np.linspace(math.floor(low), math.ceil(high), _BINS + 1)
    data = [_histogram(peer, edges), _histogram(mean, edges)]
    sentence = (
        f"Her pay typically swings by {number(peer.pay_std, 2)} coins against a random peer, and "
        f"by {number(mean.pay_std, 2)} against the others' mean."
    )
    layout = {
        "xaxis": axis("one round's pay at full effort (coins)", edges[0], edges[-1]),
        "yaxis": fitted("share of rounds", *(trace["y"] for trace in data), tickformat=".0%"),
    }
    return Chart("How risky is her pay?", sentence, data, layout)


def _histogram(standing: Standing, edges: Floats) -> Spec:
    colour, dash, _ = _STYLES[standing.key]
    shares = np.histogram(standing.pay, edges)[0] / len(standing.pay)
    trace = line(RIVALS[standing.key].label, (edges[1:] + edges[:-1]) / 2, shares, colour, dash, 2)
    trace["line"]["shape"] = "hvh"
    return trace | {"fill": "tozeroy", "fillcolor": tint(colour, 0.25)}
