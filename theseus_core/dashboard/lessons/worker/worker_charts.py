"""Charts of the game: the last round's readings, and luck beside expectation."""

import numpy as np
from numpy.typing import ArrayLike

from theseus_core.analysis.charts.axes import axis, fitted
from theseus_core.analysis.charts.chart import Chart
from theseus_core.analysis.charts.marks import line, points
from theseus_core.analysis.charts.palette import BLUE, GREY, INK, ORANGE, tint
from theseus_core.dashboard.lessons.demo_layout import PROFIT_AXIS
from theseus_core.display.formatting import coins, counted, degrees
from theseus_core.model.common.arrays import Floats
from theseus_core.model.lesson_game import GAME, Played, expected_net, noise_at
from theseus_core.model.mechanism.design import Design

_MOST_DOTS, _MANY_ROUNDS = 400, 100


def net_at_effort(plan: Design, effort: ArrayLike) -> Floats:
    """The player's expected profit, among the volunteers of this design."""
    return expected_net(plan.contract, noise_at(effort), plan.equilibrium.peer_variance or 0)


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


def effort_chart(plan: Design | None, effort: Floats, net: Floats) -> Chart:
    """Single rounds and their averages. With a `plan`, also the expected profit at each effort."""
    tried = np.unique(effort)
    averages = [net[effort == e].mean() for e in tried]
    data = [
        points("one round", 100 * effort[-_MOST_DOTS:], net[-_MOST_DOTS:], tint(GREY, 0.4), size=6),
        points("your average", 100 * tried, averages, INK, "diamond", 11),
    ]
    best = int(np.argmax(averages))
    sentence = f"Your best average so far is {coins(averages[best])}, at {tried[best]:.0%} effort."
    if plan:
        grid = np.linspace(0, 1, 41)
        expected = net_at_effort(plan, grid)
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


def luck_chart(plan: Design, effort: float, net: Floats) -> Chart:
    """The running average of the profits `net`, closing in on the expectation."""
    rounds = np.unique(np.geomspace(1, len(net), _MOST_DOTS).round().astype(int))
    running, expected = np.cumsum(net)[rounds - 1] / rounds, float(net_at_effort(plan, effort))
    end = max(len(net), 10)
    data = [
        points("one round", rounds, net[rounds - 1], tint(GREY, 0.4), size=6),
        line("expected", [1, end], [expected] * 2, BLUE, "dash"),
        line("your average so far", rounds, running, INK),
    ]
    layout = {
        "xaxis": axis("rounds played (log scale)", 0.9, 1.1 * end, log=True),
        "yaxis": fitted(PROFIT_AXIS, net[rounds - 1], [expected]),
    }
    average, played = coins(net.mean()), counted(len(net), "round")
    sentence = f"Play more to see: after {played}, your average profit is {average}."
    if len(net) >= _MANY_ROUNDS:
        sentence = (
            f"Yes: you lost coins in {np.mean(net < 0):.0%} of {played}, and your average profit "
            f"is {average}."
        )
    return Chart("Does luck even out?", sentence, data, layout)
