"""The utility charts: a worker's expected profit against her best noise and her chosen noise."""

from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from theseus_core.analysis.charts.axes import axis, fitted, round_number_above, titled
from theseus_core.analysis.charts.chart import Chart, Columns, as_text, compared
from theseus_core.analysis.charts.marks import LABEL_MARGIN, band, faint, line, points
from theseus_core.analysis.charts.palette import BLUE, GREEN, INK, RED
from theseus_core.display.formatting import capital, number
from theseus_core.display.words import measured, money, source
from theseus_core.model.common.arrays import Floats
from theseus_core.model.mechanism.contract import middle_costs
from theseus_core.model.mechanism.design import Design
from theseus_core.model.mechanism.utility import (
    best_response,
    cost,
    expected_penalty,
    expected_utility,
)

from .behaviour import Effort, effort, everybody_joins, volunteers_text
from .range_chart import threshold_handles, threshold_lines
from .typical_crowd import typical_people

TITLE = "Who joins, and do they try?"

_VISIBLE_PROFIT = 0.04
"""Pay and cost are drawn beside the profit if that is at least this share of them."""

_WHOLE_CROWD = 3
"""The axis shows the whole crowd if that makes it at most so many times as long."""


def typical_volunteer(design: Design) -> float:
    """The best noise of the worker to show when none is chosen: midway to the threshold."""
    return (design.scenario.best_noise[0] + design.thresholds[0]) / 2


def typical_noise(design: Design, best: ArrayLike) -> Floats:
    """The noise that a worker picks if her costs and her worst noise are in the middle."""
    s = design.scenario
    return best_response(design.contract.a, middle_costs(s)[0], best, sum(s.worst_noise) / 2)


def utility_chart(design: Design, best: float | None = None, pinned: Design | None = None) -> Chart:
    """How hard one worker tries. `best` is her best noise."""
    best = best or typical_volunteer(design)
    plot = _how_hard(design, best)
    if not pinned:
        return plot
    before = _how_hard(pinned, best)
    data = [faint(before.data[-2]), *plot.data]
    return replace(plot, data=data, table=lambda: compared(plot.table(), before.table()))


def joining_chart(design: Design, pinned: Design | None = None) -> Chart:
    """Who joins: the expected profit against the best noise, and the crowd that it sorts."""
    plot, before = _who_joins(design), pinned and _who_joins(pinned)
    return replace(
        plot,
        data=[faint(before.data[-1]), *plot.data] if before else plot.data,
        layout=plot.layout
        | {"shapes": threshold_lines(design), "margin": LABEL_MARGIN | {"l": 72}},
        handles=threshold_handles(design),
        table=lambda: compared(plot.table(), before.table() if before else None),
        people=typical_people(design, up_to=plot.layout["xaxis"]["range"][1]),
    )


def _table(design: Design, best: ArrayLike, noise: Floats) -> Columns:
    """A worker with mid-range costs, by her best noise and the noise that she picks."""
    pay, spent = pay_and_cost(design, noise)
    amounts = {"pay": pay, "cost": spent, "profit": pay - spent}
    return {"best_noise": best, "noise": noise, **amounts, **source(design.scenario)}


def peer_variance_of(design: Design) -> float:
    """The peers' variance in the equilibrium. If nobody joins, that of the best possible peer."""
    s = design.scenario
    c1 = middle_costs(s)[0] if s.information == "complete" else s.cost_slope[1]
    keenest = best_response(design.contract.a, c1, s.best_noise[0], s.worst_noise[1])
    return design.equilibrium.peer_variance or float(keenest) ** 2


def _who_joins(design: Design) -> Chart:
    s, a, b = design.scenario, design.contract.a, design.contract.b
    bottom, top = s.best_noise
    noisiest, variance = design.equilibrium.noisiest, peer_variance_of(design)
    end = round_number_above(1.25 * max(*design.thresholds, noisiest or 0))
    end = top if top <= _WHOLE_CROWD * end else end
    joining = np.linspace(bottom, design.thresholds, 4)  # Δ may lie short of the first grid point
    best = np.union1d(_dense_then_sparse(bottom, end, top), joining)

    def utility(c1: float, c2: float) -> Floats:
        noise = best_response(a, c1, best, sum(s.worst_noise) / 2)
        return expected_utility(a, b, c1, c2, noise, variance)

    profit = line("profit", best, utility(*middle_costs(s)), BLUE, width=3)
    data = [profit]
    if s.information == "incomplete":
        dearest = utility(s.cost_slope[0], s.cost_base[1])
        cheapest = utility(s.cost_slope[1], s.cost_base[0])
        data = band("with higher or lower costs", best, dearest, cheapest, BLUE) + data
    pay, spent = pay_and_cost(design, typical_noise(design, best))
    if abs(pay[0] - spent[0]) >= _VISIBLE_PROFIT * abs(spent[0]):
        lines = line("pay", best, pay, GREEN, "dash", 2), line("cost", best, spent, RED, "dot", 2)
        data = [*lines, *data]
    seen = np.concatenate([trace["y"][best <= end] for trace in data])
    if profit["y"].max() > 0:  # deep losses would flatten the gains, which are what matters
        floor = min(-seen.max() / 2, np.interp(bottom + (end - bottom) / 4, best, profit["y"]))
        seen = np.append(seen.clip(floor), -seen.max() / 2)
    x = axis(titled("her noise at full effort", s.unit), bottom, end)
    y = fitted(as_text(s.currency) or "money", seen)
    table = partial(_table, design, best, typical_noise(design, best))
    return Chart(TITLE, _who_sentence(design), data, {"xaxis": x, "yaxis": y}, table=table)


def pay_and_cost(design: Design, noise: ArrayLike) -> tuple[Floats, Floats]:
    """What a worker with mid-range costs expects to be paid at this noise, and what it costs."""
    penalty = expected_penalty(design.contract.a, noise, peer_variance_of(design))
    return design.contract.b - penalty, cost(*middle_costs(design.scenario), noise)


def _who_sentence(design: Design) -> str:
    tries, joining = effort(design), capital(volunteers_text(design))
    if tries is Effort.NOBODY:
        return "Nobody joins, because nobody expects her pay to cover her cost."
    how = {Effort.HARDEST: "try their hardest", Effort.SLACK: "the ablest can slack"}
    does = how.get(tries, "nobody tries")
    if everybody_joins(design):
        return f"Even the noisiest expect no loss. All join and {does}."
    if tries is Effort.HARDEST and design.scenario.information == "complete":
        return f"{joining} join and {does}. Those noisier than Δ would lose money."
    return f"{joining} join and {does}. The others would lose money."


def _how_hard(design: Design, best: float) -> Chart:
    """The parts are drawn as changes from full effort, since they may dwarf what is at stake."""
    s, a, b = design.scenario, design.contract.a, design.contract.b
    (c1, c2), variance = middle_costs(s), peer_variance_of(design)
    worst = max(sum(s.worst_noise) / 2, best * 1.001)
    choice = float(best_response(a, c1, best, worst))
    end = min(round_number_above(max(2 * best, 1.3 * choice)), worst)
    noise = np.union1d(_dense_then_sparse(best, end, worst), [choice])
    penalty, spent = expected_penalty(a, noise, variance), cost(c1, c2, noise)
    saved, fined = spent[0] - spent, penalty[0] - penalty
    at = int(np.searchsorted(noise, choice))
    data = [
        line("cost saved", noise, saved, GREEN, "dash", 2),
        line("penalty added", noise, fined, RED, "dot", 2),
        line("both together", noise, saved + fined, BLUE),
        points("her choice", [choice], [saved[at] + fined[at]], INK, cliponaxis=False),
    ]
    utility = round(b - penalty[at] - spent[at], 12)
    if effort(design) is Effort.NOBODY or utility < 0:
        does = "stays out"
    elif choice <= best * (1 + 1e-9):
        does = "tries her hardest, since slacking adds more penalty than it saves"
    else:
        does = "does not try at all" if choice >= worst else f"slacks to {measured(choice, s, 3)}"
        does += ", since that saves more than it adds in penalty"
    sentence = (
        f"A worker whose best is {measured(best, s, 3)} {does}: bonus {number(b, 4)} − penalty "
        f"{number(penalty[at], 3)} − cost {number(spent[at], 4)} = {money(utility, s, 2)}."
    )
    y = fitted(titled("gain by slacking", s.currency), saved[noise <= end], fined[noise <= end])
    x = axis(titled("the noise she picks", s.unit), min(s.best_noise[0], best), end)
    layout, table = {"xaxis": x, "yaxis": y}, partial(_table, design, best, noise)
    return Chart("How hard does one worker try?", sentence, data, layout, table=table)


def _dense_then_sparse(start: float, end: float, beyond: float) -> Floats:
    """Points for a curve that is seen up to `end`, and further on an axis that holds still."""
    return np.union1d(np.linspace(start, end, 40), np.geomspace(end, min(beyond, 4 * end), 16))
