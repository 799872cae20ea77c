"""The budget chart: what a round costs, and the paper's worst case, against the budget B."""

import numpy as np

from theseus_core.analysis.charts.axes import fitted, titled, two_rows
from theseus_core.analysis.charts.chart import Chart, Columns, Handle, Spec, compared
from theseus_core.analysis.charts.marks import LABEL_MARGIN, faint, line, marker_line, points
from theseus_core.analysis.charts.palette import BLUE, GREEN, INK, RED
from theseus_core.display.formatting import capital, number, percent, told_apart
from theseus_core.display.words import money, source
from theseus_core.model.mechanism.design import Design, least_cost
from theseus_core.model.simulation.policies import Simulation

TITLE = "Can the platform afford it?"

_LABEL_FITS = 0.2
"""A bar that takes this share of the axis has its amount written inside it."""


def budget_chart(
    design: Design, result: Simulation | None, pinned: Design | None = None, details: bool = True
) -> Chart:
    """Two bars and the budget.

    With a `result`, `details` adds the spread of single rounds and the share of negative payments.
    """
    s, payments = design.scenario, result.theseus.payments if result and details else None
    spread = [] if payments is None else np.quantile(payments, [0.05, 0.95]).tolist()
    before = _rows(pinned) if pinned else []
    amounts = [*(amount for _, _, amount, _ in _rows(design) + before), *spread, s.budget]
    x = fitted(titled("total pay", s.currency), 1.04 * np.array(amounts), tickformat=",~g")
    data = [faint(_bar(*row[1:], -0.4, 5)) for row in before] + _bars(design, np.ptp(x["range"]))
    if spread:
        data.append(line("9 rounds in 10", spread, [0.55, 0.55], INK, width=3))
    layout = {
        "xaxis": x,
        "yaxis": two_rows("worst case<br>of this offer", "average<br>round"),
        "shapes": [marker_line(s.budget, "budget", "dash") | {"layer": "below"}],
        "margin": LABEL_MARGIN | {"l": 104, "r": 28},
    }
    sentence = _sentence(design)
    if result and details:
        sentence += f" {capital(percent(result.theseus.negative_share))} of payments are negative."

    def table() -> Columns:
        own = {**_table(design), **dict(zip(("spend_q05", "spend_q95"), spread, strict=False))}
        return compared(own, _table(pinned) if pinned else None)

    return Chart(TITLE, sentence, data, layout, (Handle("budget", s.budget),), table)


def _table(design: Design) -> Columns:
    return {"budget": design.scenario.budget, **design.table(), **source(design.scenario)}


def _sentence(design: Design) -> str:
    budget, limit = design.budget, design.scenario.budget
    if budget.expected_spend > limit:
        spend, has = told_apart(budget.expected_spend, limit)
        return (
            f"No: an average round costs {money(spend, design.scenario)}, and the budget is {has}."
        )
    if budget.ok and least_cost(design) < 0:
        return "On average yes, but some costs are negative, so the worst case may be no bound."
    needs, has = told_apart(budget.required, limit)
    needs = money(needs, design.scenario)
    if budget.ok:
        return f"Yes: even the worst case, {needs}, fits the budget."
    return f"On average yes, but the worst case, {needs}, is over the budget of {has}."


def _rows(design: Design) -> list[tuple[str, int, float, str]]:
    """The name, the row, the amount and the colour of each bar."""
    worst, spend = design.budget.required, design.budget.expected_spend
    return [
        ("worst case", 0, worst, GREEN if design.budget.ok else RED),
        ("average round", 1, spend, BLUE if spend <= design.scenario.budget else RED),
    ]


def _bar(row: int, amount: float, colour: str, shift: float, width: float) -> Spec:
    """A thick line, because the page redraws lines faster than plotly's bars."""
    y = [row + shift] * 2
    return line(f"bar {row}", [0, amount], y, colour, width=width, hoverinfo="skip")


def _bars(design: Design, axis_length: float) -> list[Spec]:
    marks = []
    for name, row, amount, colour in _rows(design):
        inside = amount > _LABEL_FITS * axis_length
        label = {
            "mode": "markers+text",
            "text": [f" {number(amount)} "],
            "textposition": "middle left" if inside else "middle right",
            "textfont": {"color": "white" if inside else INK, "weight": 700},
        }
        end = points(name, [amount], [row], colour, size=1) | label
        marks += [_bar(row, amount, colour, 0, 28), end]
    return [mark | {"showlegend": False} for mark in marks]
