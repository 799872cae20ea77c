"""Lesson 6, Break it: ways to break the mechanism, each on a slider that its charts mark."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import ipywidgets
import numpy as np

from theseus_core.analysis.charts.axes import axis, fitted
from theseus_core.analysis.charts.chart import Chart
from theseus_core.analysis.charts.marks import line, rule
from theseus_core.analysis.charts.palette import BLUE, INK, RED
from theseus_core.display.formatting import amount, capital, coins, degrees, percent
from theseus_core.model.common.arrays import Floats
from theseus_core.model.common.inputs import Input
from theseus_core.model.lesson_game import MEAN_TRUTH, VOLUNTEERS, RandomDraws, game_design, play
from theseus_core.model.mechanism.payments import payment, reference_workers
from theseus_core.model.simulation.batch import shared_errors
from theseus_core.model.simulation.fast_discovery import estimation_errors

from .cheats import TRUTH_VARIANCE, collusion_profits, idle_and_shade
from .demo_layout import PROFIT_AXIS, Demo, slider, slider_demo, with_slider
from .illustrations import coin_stack, frame, icon, label, path, speech, strip

__all__ = ["bias", "clipping", "collusion", "idle_and_shade", "picture", "tails"]

_SHARE = slider("Share of colluders", "", "They all report one constant.", (0, 1), 0.02)
_WILDNESS = slider("Wildness", "", "How many times noisier the rare readings are.", (1, 10), 0.5)

_Along = tuple[str, Floats, float | None]
"""The title of an x axis, its values, and the slider's value if that is marked on it."""

ROUNDS = 2000
_WILD = 0.05


def picture() -> ipywidgets.Box:
    """Three frames: all report zero, one does alone, and the platform checks a room."""
    design = game_design()
    gap = MEAN_TRUTH**2 + TRUTH_VARIANCE + (design.equilibrium.peer_variance or 0)
    loss = design.contract.a * gap - design.contract.b
    liar = icon(70, "sly", "red") + speech(70, 66, degrees(0), "red")
    return strip(
        frame(
            "If all do it, it works.",
            f"They agree perfectly, so each gets the whole bonus of {coins(design.contract.b)}.",
            liar,
            coin_stack(150, design.contract.b),
            icon(230, "sly", "red") + speech(230, 66, degrees(0), "red"),
        ),
        frame(
            "Alone, it is ruinous.",
            f"Against an honest peer she loses {coins(round(loss))} on average.",
            liar,
            label(150, 115, f"−{loss:.0f}", "red", 32),
            icon(230, "keen") + speech(230, 66, degrees(MEAN_TRUTH)),
        ),
        frame(
            "A spot check would stop it.",
            "The platform could measure a few rooms, and sometimes be the peer.",
            liar,
            path("M224 76v40a13 13 0 1 0 12 0v-40a6 6 0 0 0 -12 0z", "ink", "red-tint"),
            speech(230, 62, degrees(MEAN_TRUTH), "ink"),
            label(150, 115, "≠", "red", 48),
        ),
    )


@slider_demo("collusion", _SHARE, 0.3)
def collusion(share: float) -> list[Chart]:
    """The profits of honesty and of collusion, and what becomes of the estimate."""
    x = np.linspace(0, 1, 11)
    (honest, colluding), (fair, gain) = collusion_profits(x), map(float, collusion_profits(share))
    pays = (
        f"{'Yes' if gain > fair + 1e-9 else 'Not at this share'}: an average worker earns "
        f"{coins(gain)} by colluding, and {amount(fair)} honestly. Colluding wins above a share of "
        f"{amount(float(np.interp(0, colluding - honest, x)))}."
    )
    along, nets = ("share of colluders", x, share), {"honest": [*honest], "colluding": [*colluding]}
    errors = [stressed(colluding=q).mae for q in x]
    return [
        _curves("Does it pay to join them?", pays, along, PROFIT_AXIS, nets),
        _error_chart(along, errors, stressed(colluding=share).mae, "nobody colludes"),
    ]


@slider_demo("bias", slider("Shared bias", "", "Its typical size in a room.", (0, 3), 0.1, "°C"), 2)
def bias(size: float) -> list[Chart]:
    """Pay and error against a bias that all share."""
    x = np.linspace(0, 3, 13)
    runs, now = [stressed(bias=b) for b in x], stressed(bias=size)
    pays = f"No: a volunteer is paid {coins(now.pay)} at any bias, since it cancels in every gap."
    along, pay = ("shared bias (°C)", x, size), {"pay": [r.pay for r in runs]}
    return [
        _curves("Does the pay notice?", pays, along, "average pay (coins)", pay),
        _error_chart(along, [r.mae for r in runs], now.mae, "sensors have no bias"),
    ]


@slider_demo("tails", _WILDNESS, 5)
def tails(wildness: float) -> list[Chart]:
    """Negative payments against how wild the rare readings are."""
    x = np.linspace(1, 10, 10)
    runs, now = [stressed(wildness=w) for w in x], stressed(wildness=wildness)
    pays = (
        f"{capital(percent(now.negative))} of payments are negative. The average pay stays near "
        f"{coins(round(now.pay, 1))}."
    )
    along, negative = ("wildness", x, wildness), {"negative": [r.negative for r in runs]}
    title = "How much of a gamble is the pay?"
    return [_curves(title, pays, along, "negative payments", negative, tickformat="~%")]


def clipping(tasks: int = 1) -> Demo:
    """A floor under the pay. The slider starts at this number of `tasks`."""
    rooms = Input("whole", "Rooms", "M", "How many each volunteer measures.", limits=(1, 6))
    return with_slider("clipping", rooms, tasks, clipping_charts)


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
    sentence = f"The error is {degrees(now)} now, and {degrees(errors[0])} when {when}."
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
    return Chart(title, sentence, data, layout)


@dataclass(frozen=True)
class StressOutcome:
    """Means over the rounds: CRH's error, a volunteer's pay, and the share of pay below zero."""

    mae: float
    pay: float
    negative: float


@lru_cache(maxsize=256)
def stressed(colluding: float = 0, bias: float = 0, wildness: float = 1) -> StressOutcome:
    """CRH and Algorithm 2, where the paper's assumptions are broken.

    With the chance `colluding`, a volunteer makes no effort and reports the mid-range constant.
    Every call draws the same random numbers, so results move smoothly with their argument.
    `bias` is a scenario's `shared_noise`. One reading in twenty is `wildness` times as noisy as
    the rest, and the variance stays.
    """
    rng, contract = np.random.default_rng(0), game_design().contract
    drawn = RandomDraws.draw(ROUNDS, rng)
    peers = reference_workers(np.arange(VOLUNTEERS), VOLUNTEERS, rng.random((ROUNDS, VOLUNTEERS)))
    errors = drawn.readings() - drawn.truths
    if wildness != 1:
        scale = np.where(rng.random(errors.shape) < _WILD, wildness, 1)
        errors = errors * scale / np.sqrt(1 - _WILD + _WILD * wildness**2)
    colludes = rng.random((ROUNDS, VOLUNTEERS, 1)) < colluding
    errors += shared_errors(bias, rng, ROUNDS, errors.shape[-1])
    errors = np.where(colludes, MEAN_TRUTH - drawn.truths, errors)
    pay = payment(contract.a, contract.b, errors, np.take_along_axis(errors, peers[..., None], 1))
    missed = estimation_errors(errors, np.ones((ROUNDS, 1, VOLUNTEERS)), "crh")
    return StressOutcome(float(np.abs(missed).mean()), float(pay.mean()), float((pay < 0).mean()))


def floored_profits(tasks: int, efforts: Floats) -> tuple[Floats, Floats]:
    """The player's mean profit at each effort: as paid, and if pay could not fall below zero."""
    design, rounds = game_design(tasks=tasks), 40_000 // tasks
    games = [play(design, effort, rounds, np.random.default_rng(0)) for effort in efforts]
    floored = [np.maximum(game.pay, 0).mean() - game.cost for game in games]
    return np.array([game.net.mean() for game in games]), np.array(floored)
