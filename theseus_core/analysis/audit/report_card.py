"""An audit's result, its report card, and its plot of honest work beside the cheats."""

import json
from dataclasses import dataclass, field
from html import escape

import numpy as np

from theseus_core.analysis.charts.axes import axis, fitted, open_axis, titled
from theseus_core.analysis.charts.chart import Chart, Spec, as_text
from theseus_core.analysis.charts.marks import RIGHT, band, bars, line, points
from theseus_core.analysis.charts.palette import BLUE, GREEN, GREY, INK, RED
from theseus_core.display.formatting import number, round_up
from theseus_core.model.common.result_base import Result

from .evidence import AuditEvidence
from .experiment import SampleMean
from .findings import findings, what_was_tried

_SIGNS = {True: ("✓", GREEN), False: ("✗", RED), None: ("·", "inherit")}
_PLOTLY = "application/vnd.plotly.v1+json"

_CHEATS = {
    "best_gain": ("her best<br>cheat", "a cheat of her own"),
    "constant_gain": ("shared<br>constant", "a shared constant"),
    "pattern_gain": ("shared<br>pattern", "a shared pattern"),
}
"""For each field, the label of its bar and its name in a sentence."""


@dataclass(frozen=True)
class Audit(Result):
    """What a payment rule buys, and which cheats it invites.

    Attributes:
        noise: The δ at which the player nets most, if she reports honestly.
        shading_gain: Her gain at full effort by the best shading towards the truths' mean.
        constant_gain: Her gain if all report that mean at no effort.
        pay_std: The deviation of her pay at full effort.
        spend: The mean total pay of a round of honest volunteers.
        best_gain: Her gain by the best noise, scaling and bias found, searched together.
        pattern_gain: Her gain if all report one made-up pattern at no effort.
        marginal_net: What the least able peer nets by honest work.
    """

    noise: float
    shading_gain: float
    constant_gain: float
    pay_std: float
    spend: float
    best_gain: float
    pattern_gain: float
    marginal_net: float
    _evidence: AuditEvidence = field(repr=False, compare=False)

    @property
    def margins(self) -> dict[str, float]:
        """By field, the half-width of its 95% confidence interval."""
        return {name: mean.margin for name, mean in self._evidence.fields.items()}

    def __str__(self) -> str:
        seen = self._evidence
        rows = (
            f"{_SIGNS[x.good][0]} {name:<14}{_figure(seen.fields[name]):<17} "
            f"{x.question} {x.answer}"
            for name, x in findings(seen).items()
        )
        return "\n".join([f"Report card: {seen.name}", *rows, what_was_tried(seen)])

    def _repr_html_(self) -> str:
        seen = self._evidence
        cell = '<td style="text-align:left;font-size:14px;vertical-align:top;{}">{}</td>'.format
        rows = (
            cell(f"color:{_SIGNS[x.good][1]};font-weight:700", _SIGNS[x.good][0])
            + cell(
                "",
                f"<b>{x.question}</b> {escape(x.answer)}<br>"
                f"<code>{name}</code> = {_figure(seen.fields[name])}",
            )
            for name, x in findings(seen).items()
        )
        body = "".join(f"<tr>{row}</tr>" for row in rows)
        return (
            f"<h3>Report card: {escape(seen.name)}</h3>"
            f'<table style="margin-left:0;table-layout:auto">{body}</table>'
            f"<p><small>{escape(what_was_tried(seen))}</small></p>"
        )

    def _ipython_display_(self) -> None:
        """The card and then its plot, since one output shows only one of its forms."""
        from IPython.display import display

        card = {"text/html": self._repr_html_(), "text/plain": str(self)}
        display(card, {_PLOTLY: json.loads(self.plot().to_json())}, raw=True)  # type: ignore[no-untyped-call]


def _figure(mean: SampleMean) -> str:
    """The value, and its margin if it has one, which is rounded up."""
    if mean.margin > 0:
        return f"{number(mean.value, 4)} ± {number(round_up(mean.margin, 1))}"
    return number(mean.value)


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
    currency = game.design.scenario.currency
    room = (game.worst_noise - game.best_noise) / 40
    noises = axis(
        f"her noise δ: {as_text(game.with_unit(game.best_noise))} is full effort",
        game.best_noise - room,
        game.worst_noise + room,
    )
    profits = fitted(
        titled("honest profit", currency), [(net.low, net.high) for net in seen.curve.values()]
    )
    layout = {  # One plot stands above the other, so that both fit a phone.
        "xaxis": noises,
        "yaxis": profits | {"domain": [0, 0.43]},
        "xaxis2": fitted(titled("profit", currency), 1.3 * nets, anchor="y2"),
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
