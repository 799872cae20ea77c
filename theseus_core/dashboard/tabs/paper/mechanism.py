"""The paper's design problem, and the algorithm that it offers for it, on one drawn crowd."""

import math

import numpy as np
from markupsafe import Markup

from theseus_core.dashboard.widgets.board import joined, mathml, table, tag
from theseus_core.display.formatting import fixed, number
from theseus_core.display.words import measured, money
from theseus_core.model.mechanism.design import Design
from theseus_core.model.simulation.single_round import Choices, SimulatedRound

from .formulas import statement, worked

_PAY = r"b_s - a_s \frac{1}{M} \sum\limits_{m=1}^M (x_m^s - x_m^r)^2"
_MOST_TASKS = 5


def aim_slide(design: Design, choices: Choices) -> Markup:
    """The objective and its two constraints. Their verdicts are left to the theorems."""
    s, profits = design.scenario, choices.expected[choices.joined]
    least = f"Its least profit is {money(profits.min(), s)}." if len(profits) else "Nobody joins."
    parts = {
        "(11) Make the total noise small": (
            r"\min\limits_{p(\cdot)} \sum\limits_{s \in \mathcal{S}\text{′}} \delta_s^*",
            f"In one drawn crowd it is {measured(choices.noise[choices.joined].sum(), s, 3)}.",
        ),
        "(12) Let no volunteer expect to lose": (
            r"\text{E}[u_s(\delta_s^*, \delta_{-s}^*)] \geq 0",
            least,
        ),
        "(13) Stay within the budget": (
            r"\text{E}[\sum\limits_{s \in \mathcal{S}\text{′}} p_s] \leq B",
            f"A round costs {number(design.budget.expected_spend)} of {money(s.budget, s)}.",
        ),
    }
    cards = (statement(title, None, tex, [], note) for title, (tex, note) in parts.items())
    words = (
        "To make a large error unlikely. By Lemma 1, an error of t or more has a chance of at most "
        "√(2/π) Σδₛ ÷ t. So the paper seeks a payment rule p that does three things for the "
        "volunteers S′ at its equilibrium δ*:"
    )
    return joined([tag("p", words), tag("div", *cards, style="ts-columns")])


def algorithm_slide(design: Design, played: SimulatedRound) -> Markup:
    """Algorithm 2 beside one volunteer's pay."""
    lines = (
        (0, "for each worker ", r"s \in \mathcal{S}"),
        (1, "if she takes part, ", r"s \in \mathcal{S}\text{′}"),
        (2, "pick another at random, ", r"r \in \mathcal{S}\text{′}"),
        (2, "", rf"\displaystyle p_s \leftarrow {_PAY}"),
        (1, "else ", r"p_s \leftarrow 0"),
        (0, "return ", r"\{ p_s \mid s \in \mathcal{S} \}"),
    )
    code = (tag("li", "\N{EM SPACE}" * depth, words, mathml(tex)) for depth, words, tex in lines)
    point = "The truth appears nowhere: her readings are compared only with those of her peer r."
    listing = tag("div", tag("ol", *code), tag("p", point))
    called_off = tag(
        "p", "Fewer than two volunteer, so nobody has a peer. The round is called off."
    )
    example = _one_volunteer(design, played) if len(played.volunteers) else called_off
    return tag("div", listing, tag("div", example), style="ts-columns")


def _one_volunteer(design: Design, played: SimulatedRound) -> Markup:
    """The readings and her contract are rounded first, so that the example adds up as shown."""
    s, choices, her = design.scenario, played.choices, len(played.volunteers) // 2
    pair = [her, played.peers[her]]
    noises, worker = choices.noise[played.volunteers[pair]], played.volunteers[her]
    places = max(1 - math.floor(math.log10(noises.max())), 0)
    own, peer = np.round(played.readings[pair], places)
    squares, tasks = (own - peer) ** 2, len(own)
    rows = [
        [str(m + 1), fixed(own[m], places), fixed(peer[m], places), fixed(square, 2 * places)]
        for m, square in enumerate(squares[:_MOST_TASKS])
    ]
    if len(rest := squares[_MOST_TASKS:]):
        rows.append([f"{len(rest):,} more", "…", "…", fixed(rest.sum(), 2 * places)])
    rows.append(["sum", "", "", fixed(squares.sum(), 2 * places)])
    caption = "Her noise is {}, and her peer's {}".format(*(measured(x, s) for x in noises))
    header = ["task m", *map(mathml, ("x_m^s", "x_m^r", "(x_m^s - x_m^r)^2"))]
    values = float(f"{choices.b[worker]:.4g}"), float(f"{choices.a[worker]:.4g}"), tasks
    template = r"#0 - #1 \cdot \frac{1}{#2} \cdot #3"
    pay = worked(template, lambda b, a, m, total: b - a * total / m, *values, squares.sum())
    note = f"So large a crowd plays only the first {tasks:,} tasks here." * (tasks < s.tasks)
    paid = statement(
        "(14) Her pay, with her own bonus and penalty rate", None, f"p_s = {_PAY}", [pay], note
    )
    return joined([table(caption, header, rows), paid])
