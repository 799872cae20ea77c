"""Ways for the player to cheat in the game, all played on the same random rounds."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cache, partial

import ipywidgets
import numpy as np
from numpy.typing import ArrayLike

from theseus_core.analysis.charts.axes import axis, fitted, open_axis
from theseus_core.analysis.charts.chart import Chart
from theseus_core.analysis.charts.marks import bars, line, points
from theseus_core.analysis.charts.palette import BLUE, GREEN, RED
from theseus_core.dashboard.widgets.board import Board, tag
from theseus_core.dashboard.widgets.panel import Panel
from theseus_core.dashboard.widgets.widget import box
from theseus_core.display.formatting import amount, coins
from theseus_core.model.common.arrays import Floats
from theseus_core.model.lesson_game import (
    BEST_NOISE,
    COSTS,
    GAME,
    MEAN_TRUTH,
    WORST_NOISE,
    Played,
    effort_cost,
    game_design,
    noise_at,
    play,
)
from theseus_core.model.mechanism.contract import break_even
from theseus_core.model.mechanism.payments import payment

from .demo_layout import PROFIT_AXIS, Demo, slider, slider_demo, tiles
from .round_results import receipt

_YOU = {
    "honest": ("keen", "report what you measure"),
    "idle": ("idle", "only glance in"),
    "shade": ("sly", "measure, then nudge it towards the middle"),
    "constant": ("sly", "stay home and report the middle"),
    "collude": ("sly", "stay home, as agreed"),
}

_RATE = slider("Penalty rate", "a", "The bonus rises and falls with it.", (0.2, 1.2), 0.02)

ROUNDS = 20_000
TRUTH_VARIANCE = (GAME.truth_range[1] - GAME.truth_range[0]) ** 2 / 12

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


def cheating() -> Demo:
    """Each way gets its bar once she has tried it."""

    def build() -> ipywidgets.Box:
        buttons, scene, nets = Board("play"), Board("players"), Panel("cheats")
        tried: dict[str, float] = {}

        def attempt(how: str) -> None:
            played = cheat(how)
            tried[how] = float(played.net.mean())
            peer = ("sly", "is in on it") if how == "collude" else ("keen", "tries her hardest")
            scene.show(receipt(game_design().contract, played, _YOU[how], peer, typical=True))
            nets.show(cheats_chart(tried, how))

        row = (
            buttons.button(how, name, partial(attempt, how), "ts-primary")
            for how, name in CHEAT_NAMES.items()
        )
        buttons.show(tag("div", *row, style="ts-buttons"))
        attempt("honest")
        return box("column", buttons, scene, tiles(nets))

    return build


def kept_share(noise: ArrayLike) -> Floats:
    """The best k = σ²/(σ² + δ²) for a worker who reports μ + k(x − μ) in place of her reading x."""
    return TRUTH_VARIANCE / (TRUTH_VARIANCE + np.square(noise))


def expected_profits(a: float, efforts: Floats) -> tuple[Floats, Floats]:
    """Her profit among careful peers, if she reports what she reads and if she shades.

    The bonus follows the penalty rate `a` by Condition (17). Shading turns her mean squared
    error δ² into kδ².
    """
    design, noise = game_design(), noise_at(efforts)
    variance = design.equilibrium.peer_variance or 0
    bonus = break_even(a, *COSTS, design.thresholds[0], variance)
    perfect = bonus - a * variance - effort_cost(noise)
    return perfect - a * noise**2, perfect - a * kept_share(noise) * noise**2


def collusion_profits(shares: ArrayLike) -> tuple[Floats, Floats]:
    """An average volunteer's profit if she is honest and if she colludes, at each share.

    A colluder's mean squared error is the variance of the truths. Two colluders have no gap.
    """
    design, q = game_design(), np.asarray(shares)
    a, b, variance = design.contract.a, design.contract.b, design.equilibrium.peer_variance or 0
    mixed_gap, mean_noise = variance + TRUTH_VARIANCE, (BEST_NOISE + design.thresholds[0]) / 2
    honest = b - a * (q * mixed_gap + (1 - q) * 2 * variance) - effort_cost(mean_noise)
    return honest, b - a * (1 - q) * mixed_gap - effort_cost(WORST_NOISE)


@cache
def cheat(how: str) -> Played:
    """Many rounds of one way to cheat. The constant that she may report is the truths' mean.

    Idling and the constant take no effort. Only colluding changes what her peer does.
    """
    design = game_design()
    played = play(design, float(how in ("honest", "shade")), ROUNDS, np.random.default_rng(0))
    own, peer, middle = played.own, played.peer, MEAN_TRUTH
    if how == "shade":
        own = middle + kept_share(noise_at(1)) * (own - middle)
    if how in ("constant", "collude"):
        own = np.full_like(own, middle)
    if how == "collude":
        peer = own
    return replace(
        played, own=own, peer=peer, pay=payment(design.contract.a, design.contract.b, own, peer)
    )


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


@slider_demo("idle-and-shade", _RATE, 0.5)
def idle_and_shade(a: float) -> list[Chart]:
    """The profit at each effort, with and without shading. `a` starts at the paper's least rate."""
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
    title = "Does the double cheat beat honest work?"
    return [Chart(title, sentence, data, layout)]
