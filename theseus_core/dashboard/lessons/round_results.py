"""What the game shows of its rounds: a receipt, the readings, and luck beside expectation."""

import numpy as np
from markupsafe import Markup
from numpy.typing import ArrayLike

from theseus_core.analysis.charts.axes import axis, fitted
from theseus_core.analysis.charts.chart import Chart
from theseus_core.analysis.charts.marks import line, points
from theseus_core.analysis.charts.palette import BLUE, GREY, INK, ORANGE, tint
from theseus_core.dashboard.crowd_icons import person
from theseus_core.dashboard.widgets.board import joined, tag
from theseus_core.display.formatting import amount, coins, counted, degrees
from theseus_core.model.common.arrays import Floats
from theseus_core.model.lesson_game import GAME, Played, expected_net, noise_at
from theseus_core.model.mechanism.contract import Contract
from theseus_core.model.mechanism.design import Design

from .demo_layout import PROFIT_AXIS

_MOST_DOTS = 400


def receipt(
    contract: Contract,
    played: Played,
    you: tuple[str, str],
    peer: tuple[str, str],
    typical: bool = False,
) -> Markup:
    """The last round, or with `typical` the one whose pay is nearest the average.

    `you` and `peer` each give the mood of an icon, and a few words on what she does.

    The penalty is worked out from the rounded amounts, so the sums add up as they are shown.
    """
    shown = int(np.argmin(np.abs(played.pay - played.pay.mean()))) if typical else -1
    own, theirs = played.own[shown], played.peer[shown]
    bonus, cost = round(contract.b, 2), round(played.cost, 2)
    pay = round(float(played.pay[shown]), 2)
    penalty = bonus - pay
    paid = f"Bonus {amount(bonus)} − penalty {amount(penalty)} = pay {amount(pay)}"
    sums = tag(
        "div",
        tag("small", "A typical round" if typical else "The last round"),
        tag("span", paid if contract.a else ""),
        tag("b", f"Pay {amount(pay)} − cost {amount(cost)} = profit {coins(pay - cost)}"),
        style="ts-sums",
    )
    return joined(
        [
            person(you[0], "you", "You", you[1], f"Room 1: “{own[0]:.1f} °C”"),
            sums,
            person(peer[0], "peer", "Your peer", peer[1], f"Room 1: “{theirs[0]:.1f} °C”"),
        ]
    )


def net_at_effort(design: Design, effort: ArrayLike) -> Floats:
    """The player's expected profit, among the volunteers of this design."""
    return expected_net(design.contract, noise_at(effort), design.equilibrium.peer_variance or 0)


def readings_chart(last: Played) -> Chart:
    """The player's readings beside her peer's."""
    own, peer, rooms = last.own[-1], last.peer[-1], np.arange(1, GAME.tasks + 1)
    data = [
        points("true temperature", rooms, last.truths[-1], GREY, "cross", 8),
        points("peer", rooms, peer, ORANGE, "square", 9),
        points("you", rooms, own, BLUE, size=11),
    ]
    layout = {
        "xaxis": axis("room", 0.5, GAME.tasks + 0.5, dtick=1),
        "yaxis": axis("reading (°C)", min(10, *own - 1, *peer - 1), max(30, *own + 1, *peer + 1)),
    }
    off, gap = (float(np.sqrt(np.mean((own - other) ** 2))) for other in (last.truths[-1], peer))
    sentence = f"You were about {degrees(off)} from the truth and {degrees(gap)} from your peer."
    return Chart("What did you read last round?", sentence, data, layout)


def effort_chart(design: Design | None, effort: Floats, net: Floats) -> Chart:
    """Single rounds and their averages. With a `design`, also each effort's expected profit."""
    tried = np.unique(effort)
    averages = [net[effort == e].mean() for e in tried]
    data = [
        points("one round", 100 * effort[-_MOST_DOTS:], net[-_MOST_DOTS:], tint(GREY, 0.4), size=6),
        points("your average", 100 * tried, averages, INK, "diamond", 11),
    ]
    best = int(np.argmax(averages))
    sentence = f"Your best average so far is {coins(averages[best])}, at {tried[best]:.0%} effort."
    if design:
        grid = np.linspace(0, 1, 41)
        expected = net_at_effort(design, grid)
        data.insert(1, line("expected", 100 * grid, expected, BLUE))
        sentence = (
            f"{grid[np.argmax(expected)]:.0%} effort, with a profit of {coins(expected.max())} "
            "on average."
        )
    layout = {
        "xaxis": axis("effort (%)", -4, 104),
        "yaxis": fitted(PROFIT_AXIS, *(trace["y"] for trace in data)),
    }
    return Chart("Which effort pays best?", sentence, data, layout)


def luck_chart(design: Design, effort: float, net: Floats) -> Chart:
    """The running average of the profits `net`, closing in on the expectation."""
    every = np.arange(1, len(net) + 1)
    rounds = np.unique(np.geomspace(1, len(net), _MOST_DOTS).round().astype(int))
    running, expected = np.cumsum(net) / every, float(net_at_effort(design, effort))
    end = max(len(net), 10)
    data = [
        points("one round", rounds, net[rounds - 1], tint(GREY, 0.4), size=6),
        line("expected", [1, end], [expected] * 2, BLUE, "dash"),
        line("your average so far", rounds, running[rounds - 1], INK),
    ]
    layout = {
        "xaxis": axis("rounds played (log scale)", 0.9, 1.1 * end, log=True),
        "yaxis": fitted(PROFIT_AXIS, net[rounds - 1], [expected]),
    }
    average, played = coins(net.mean()), counted(len(net), "round")
    sentence = f"You lost coins in {np.mean(net < 0):.0%} of {played}. Your average is {average}."
    return Chart("Does luck even out?", sentence, data, layout)
