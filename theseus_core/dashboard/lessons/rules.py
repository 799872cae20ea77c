"""Lesson 7, Design a better rule: the effort that each rival induces, and how its pay varies."""

import math
from collections.abc import Sequence

import ipywidgets
import numpy as np
from markupsafe import Markup

from theseus_core.analysis.charts.axes import axis, fitted
from theseus_core.analysis.charts.chart import Chart, Spec
from theseus_core.analysis.charts.marks import line, points
from theseus_core.analysis.charts.palette import BLUE, GREEN, INK, ORANGE, PURPLE, RED, tint
from theseus_core.dashboard.crowd_icons import figure
from theseus_core.dashboard.widgets.board import table, tag
from theseus_core.display.formatting import number
from theseus_core.model.common.arrays import Floats
from theseus_core.model.common.inputs import Input
from theseus_core.model.lesson_game import BEST_NOISE, MEAN_TRUTH, WORST_NOISE

from .comparison import NOISES, RIVALS, Standing, standing
from .demo_layout import PROFIT_AXIS, Demo, SliderDemo, slider, slider_demo
from .illustrations import coin_stack, frame, icon, path, strip
from .turnout import learning, mistakes

__all__ = ["by_weight", "learning", "mistakes", "picture", "side_by_side", "steadier"]

_STAKES = {
    "a": slider("Penalty rate", "a", "Coins lost per squared degree of gap.", (0.1, 1.5), 0.05),
    "pot": Input("whole", "Pot", "", "Coins shared out by weight.", limits=(0, 100)),
    "slope": Input("whole", "Prize", "", "Coins for a perfect correlation.", limits=(0, 40)),
}
_EFFORT_ICONS = {"full effort": ("keen", "full"), "no effort": ("idle", "none")}
_HEADER = (
    "Paid by",
    "Effort, if honest",
    "Slack or shade",
    f"All say {MEAN_TRUTH:g} °C",
    "Faked pattern",
    "Swing of pay",
)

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
_ARROW = "M95 105H165M105 97l-10 8l10 8M155 97l10 8l-10 8"


def picture() -> ipywidgets.Box:
    """Three ways to decide a worker's pay. Each frame has her on the left."""
    her = icon(55, "keen")
    others = (
        icon(195 + 36 * (i % 3), "keen", "orange", 1.15, 50 + 45 * (i // 3)) for i in range(9)
    )
    return strip(
        frame(
            "One peer.",
            "Theseus compares her with one random worker.",
            her + path(_ARROW) + icon(220, "keen", "orange"),
        ),
        frame(
            "All the others.",
            "You could compare her with the mean of their reports.",
            her + path(_ARROW),
            *others,
        ),
        frame(
            "A shared pot.",
            "Or you could share out coins by how much each is trusted.",
            her + coin_stack(98, 9),
            icon(160, "slack", "orange", 1.5) + coin_stack(197, 4),
            icon(243, "idle", "grey", 1) + coin_stack(275, 1),
        ),
    )


@slider_demo("steadier", _STAKES["a"], 1)
def steadier(a: float) -> list[Chart]:
    """One random peer against the mean of all the others."""
    pair = standing("theseus", a), standing("mean_distance", a)
    return [efforts_chart(pair), risk_chart(*pair)]


@slider_demo("pot", _STAKES["pot"], 30)
def by_weight(pot: float) -> list[Chart]:
    """A pot that is shared out by the CRH weights."""
    return [efforts_chart([standing("crh_share", pot)])]


def side_by_side() -> Demo:
    """All six, at the same cost to the platform."""
    caption = "A tick suits the platform. A plus is what a cheat gains, in coins."
    return SliderDemo(
        "rivals",
        _STAKES,
        {"a": 1, "pot": 45, "slope": 20},
        lambda *stakes: [efforts_chart(_standings(stakes))],
        lambda *stakes: table(caption, _HEADER, map(_row, _standings(stakes))),
    )


def _standings(stakes: Sequence[float]) -> list[Standing]:
    named = dict(zip(_STAKES, stakes, strict=True))
    return [standing(key, named.get(rival.stake, 0)) for key, rival in RIVALS.items()]


def _row(rival: Standing) -> list[str]:
    """On a phone the row becomes a card, so each cell repeats its heading."""
    effort = rival.effort
    mood, said = _EFFORT_ICONS.get(effort, ("slack", effort.removesuffix(" effort")))
    gains = (rival.best_gain, rival.constant_gain, rival.pattern_gain)
    cells = [
        figure(mood, "you") + _marked(mood == "keen", said),
        *(_marked(gain <= 0, f"+{number(gain, 2)}" if gain > 0 else "no gain") for gain in gains),
        number(rival.pay_std, 2),
    ]
    headed = zip(_HEADER[1:], cells, strict=True)
    return [RIVALS[rival.key].label, *(tag("small", name) + cell for name, cell in headed)]


def _marked(good: bool, text: str) -> Markup:
    return tag("b", f"{'✓' if good else '✗'}\xa0{text}", style="ts-ok" if good else "ts-bad")


def efforts_chart(standings: Sequence[Standing]) -> Chart:
    """What the player nets by honest reports at each effort, with a star on each rule's peak."""
    data = [line(RIVALS[s.key].label, _EFFORTS, s.nets, *_STYLES[s.key]) for s in standings]
    best = [_EFFORTS[np.argmax(s.nets)] for s in standings]
    peaks = [s.nets.max() for s in standings]
    data.append(points("her best honest choice", best, peaks, INK, "star", 14, cliponaxis=False))
    nets = fitted(PROFIT_AXIS, [1.1 * max(peaks)], *(s.nets for s in standings))
    nets["range"][0] = max(nets["range"][0], _LOWEST_NET_SHOWN)
    layout = {"xaxis": axis("her effort (%)", -4, 104), "yaxis": nets}
    sentence = _efforts_sentence(standings)
    return Chart("How hard does she try?", sentence, data, layout)


def _efforts_sentence(standings: Sequence[Standing]) -> str:
    first = standings[0]
    if any(each.effort != first.effort for each in standings):
        count = sum(each.effort == "full effort" for each in standings)
        return f"If honest, she tries her hardest under {count} of these rules."
    sentence = f"If honest, she does best with {first.effort}."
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
