"""The paper's design problem, with this scenario's numbers and two pictures."""

from theseus_core.analysis.charts.chart import Chart
from theseus_core.analysis.paper.objective_charts import (
    PROBABILITY_TITLE,
    RATIO_TITLE,
    probability_chart,
    ratio_chart,
)
from theseus_core.dashboard.equations import mathml
from theseus_core.dashboard.widgets.board import Board, card, tag
from theseus_core.dashboard.widgets.panel import Panel
from theseus_core.dashboard.widgets.widget import box
from theseus_core.display.formatting import degrees, number, percent
from theseus_core.model.mechanism.design import Design
from theseus_core.model.simulation.policies import Simulation, is_cached, refine
from theseus_core.model.simulation.single_round import choose, draw_crowd

_FORMULAS = (
    r"\min\ \text{APP} = \sum_s \delta_s",
    r"\mathrm{E}[\text{pay} - \text{cost}] \geq 0",
    r"\mathrm{E}[\text{total pay}] \leq B",
)


class Objective:
    """What is minimised and why, the two constraints, and what α and β then mean."""

    def __init__(self) -> None:
        self._crowd = 0
        self._design: Design
        self._result: Simulation | None = None
        self.problem, self._again = Board("problem"), Board("play")
        self.probability, self.ratio = (
            Panel("probability", PROBABILITY_TITLE, embed="plots=probability&sliders=workers"),
            Panel("ratio", RATIO_TITLE, embed="plots=ratio&sliders=alpha,seed"),
        )
        self._again.show(self._again.button("crowd", "Another crowd", self._next_crowd))
        plots = box("plots", box("tile", self.probability), box("tile", self.ratio, self._again))
        self.view = box("column", box("tile", self.problem), plots)

    def show(self, design: Design) -> None:
        """Follow a design. The budget changes only the words."""
        self._design, simulated = design, design.scenario.replace(budget=0)
        if self._result and self._result.scenario.replace(budget=0) == simulated:
            self._show_problem(self._result)
        else:
            self.problem.mark_stale()
        self._show_crowd()
        self.probability.follow(simulated, lambda: refine(design), self._draw, is_cached(design))

    def pause(self) -> None:
        """The tab is hidden."""
        self.probability.pause()

    def _draw(self, result: Simulation) -> Chart:
        self._result = result
        self._show_problem(result)
        return probability_chart(self._design, result)

    def _next_crowd(self) -> None:
        self._crowd += 1
        self._show_crowd()

    def _show_crowd(self) -> None:
        crowd = draw_crowd(self._design.scenario, self._crowd)
        with self.ratio.guard():
            self.ratio.show(ratio_chart(self._design, choose(self._design, crowd)))

    def _show_problem(self, result: Simulation) -> None:
        s, spend, noise = (
            self._design.scenario,
            self._design.budget.expected_spend,
            result.theseus.total_noise,
        )
        total = "Here nobody joins."
        if noise is not None and self._design.equilibrium.expected_volunteers:
            total = f"Here it averages {degrees(float(noise.mean()))}."
        parts = (
            ("Make the volunteers' total noise small (11)", total, None),
            ("No volunteer expects to lose (12)", "Anyone who would, stays out.", None),
            (
                "Stay within the budget (13)",
                f"A round costs {number(spend)} of {number(s.budget)} coins.",
                spend <= s.budget,
            ),
        )
        cards = (
            card(headline, tag("span", mathml(tex), detail), ok)
            for tex, (headline, detail, ok) in zip(_FORMULAS, parts, strict=True)
        )
        self.problem.show(
            tag("h2", "What does the paper set out to do?"),
            tag(
                "p",
                "To make a large error unlikely. The paper proves that this chance is small if the "
                "volunteers' noises add up to little, so it looks for a payment rule that does "
                "three things:",
            ),
            tag("div", *cards, style="ts-goals"),
            tag(
                "p",
                "The smallest total would come from hiring only the ablest worker (the paper's "
                "OPT), but nobody knows who she is. So the paper settles for a cap: in at least "
                f"{percent(1 - s.beta)} of rounds (1 − β), the total (APP) must stay under "
                f"α = {number(s.alpha)} times her noise.",
            ),
        )
