"""The paper tab: its design problem, a scoreboard of its theorems, and its Figures 2 to 5."""

from itertools import chain, islice

from markupsafe import Markup

from theseus_core.analysis.charts.chart import Chart
from theseus_core.analysis.paper.evidence import CONFIDENCE
from theseus_core.analysis.paper.objective_charts import (
    PROBABILITY_TITLE,
    RATIO_TITLE,
    probability_chart,
    ratio_chart,
)
from theseus_core.analysis.paper.paper_figures import (
    FIGURE_TRIALS,
    SETTINGS,
    Reproduction,
    caption,
    figure_title,
    refine_figures,
    setting_chart,
)
from theseus_core.analysis.paper.theorems import Check, Scoreboard, refine_checks
from theseus_core.dashboard.design_warnings import Change, Warnings
from theseus_core.dashboard.widgets.board import Board, card, joined, mathml, table, tag
from theseus_core.dashboard.widgets.jobs import Job, Steps, painting
from theseus_core.dashboard.widgets.panel import Panel
from theseus_core.dashboard.widgets.widget import box, reporting
from theseus_core.display.formatting import number, percent
from theseus_core.display.words import measured, money
from theseus_core.model.mechanism.design import Design
from theseus_core.model.scenario import Scenario
from theseus_core.model.simulation.policies import Simulation, is_cached, refine
from theseus_core.model.simulation.single_round import choose, draw_crowd

_HEADER = ("Claim", "Promised", "Measured", "Verdict")
_FINDINGS = {
    "holds": ("✓", "ok", "confirmed"),
    "fails": ("✗", "bad", "refuted"),
    "undecided": ("?", "unmet", "that these rounds cannot decide"),
    "conditions not met": ("○", "unmet", "whose conditions are not met"),
}

_FORMULAS = (
    r"\min\ \text{APP} = \sum_s \delta_s",
    r"\mathrm{E}[\text{pay} - \text{cost}] \geq 0",
    r"\mathrm{E}[\text{total pay}] \leq B",
)


class Paper:
    """The scoreboard follows the scenario. The figures follow only its seed."""

    def __init__(self, change: Change) -> None:
        self._checking, self._reproducing = Job(), Job()
        self._simulated: Scenario | None = None
        self.objective = Objective()
        self.warnings, self.scores = Warnings(change), Board("scores")
        self.figures = {
            name: Panel(
                f"setting-{name}", figure_title(name), embed=f"plots=paper&figure={x.figure}"
            )
            for name, x in SETTINGS.items()
        }
        about = Board(
            "caption",
            tag("h2", "The paper's figures"),
            tag("p", caption(FIGURE_TRIALS, stop_early=True)),
        )
        plots = box("plots", *(box("tile", panel) for panel in self.figures.values()))
        self.view = box(
            "tab paper", self.warnings, self.objective.view, box("tile", self.scores), about, plots
        )

    def show(self, design: Design) -> None:
        """Check the theorems anew, and go on with the figures."""
        s = design.scenario
        self.warnings.follow(design)
        self.objective.show(design)
        self._checking.run(s, lambda: self._start_checks(s))
        self._reproducing.run(s.seed, lambda: self._reproduce(s.seed))

    def pause(self) -> None:
        """The tab is hidden."""
        self.objective.pause()
        self._checking.pause()
        self._reproducing.pause()

    def _start_checks(self, scenario: Scenario) -> Steps:
        """A new budget needs no new rounds, so its verdicts are sent with the rest of the move."""

        def steps() -> Steps:
            with self.scores.guard():
                yield from painting(refine_checks(scenario, keep=True), self._show_checks)

        self.scores.mark_stale()
        before, self._simulated = self._simulated, scenario.replace(budget=0)
        work = steps()
        if before != self._simulated:
            return work
        first_step = list(islice(work, 1))  # It runs now, and not on the event loop's next turn.
        return chain(first_step, work)

    def _show_checks(self, board: Scoreboard) -> None:
        checks = board.checks
        refining = Markup('<progress value="{}" aria-label="Share computed"></progress>')
        progress = refining.format(board.progress) if board.progress < 1 else ""
        self.scores.show(
            tag("h2", "Do the theorems hold in this scenario? ", progress),
            tag("p", _summary(checks)),
            table(
                "Lemma 1, and with known costs (complete information)",
                _HEADER,
                map(_row, checks[:7]),
            ),
            table("With unknown costs (incomplete information)", _HEADER, map(_row, checks[7:])),
        )

    def _reproduce(self, seed: int) -> Steps:
        def fail(sentence: str) -> None:
            for panel in self.figures.values():
                panel.fail(sentence)

        for panel in self.figures.values():
            panel.mark_stale()
        with reporting(fail):
            yield from painting(
                refine_figures(FIGURE_TRIALS, seed, stop_early=True), self._show_figures, every=1.0
            )

    def _show_figures(self, figures: Reproduction) -> None:
        points = figures.points
        for name, panel in self.figures.items():
            with panel.guard():
                panel.show(setting_chart(name, points, figures.progress >= 1), figures.progress)


def _summary(checks: list[Check]) -> str:
    """It counts the claims by their verdict, and names those that are refuted."""
    parts = []
    for finding, (_, _, words) in _FINDINGS.items():
        if names := [check.name for check in checks if _finding(check) == finding]:
            named = f" ({', '.join(names)})" if finding == "fails" else ""
            parts.append(f"{len(names)} {words}{named}")
    return (
        f"Of {len(checks)} claims: {', '.join(parts)}. Brackets in the table hold "
        f"{percent(CONFIDENCE)} confidence intervals over simulated rounds."
    )


def _finding(check: Check) -> str:
    return check.verdict if check.decided or check.unmet else "undecided"


def _row(check: Check) -> tuple[str, ...]:
    sign, style, _ = _FINDINGS[finding := _finding(check)]
    verdict = [tag("b", f"{sign} {finding}", style=f"ts-{style}")]
    if finding == "undecided":
        why = "The interval lies across the promise." if check.estimate else "Too few rounds."
        verdict.append(tag("small", f"Its conditions are met. {why}"))
    if check.unmet:
        anyway = {
            True: "; true here all the same",
            False: "; the claim is lost",
            None: "; not refuted here",
        }[check.kept]
        verdict.append(tag("small", f"needs {', '.join(check.unmet)}{anyway}"))
    if check.name == "Theorem 6" and check.verdict == "fails":
        verdict.append(
            tag("small", "Real peers are less noisy than its proof assumes; try the exact rules.")
        )
    claim = joined([tag("b", f"{check.name}. "), check.claim])
    return claim, check.promise, check.measured, joined(verdict)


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
            self.ratio.show(ratio_chart(self._design, choose(self._design, crowd), self._crowd))

    def _show_problem(self, result: Simulation) -> None:
        s, spend, noise = (
            self._design.scenario,
            self._design.budget.expected_spend,
            result.theseus.total_noise,
        )
        total = "Here nobody joins."
        if noise is not None and self._design.equilibrium.expected_volunteers:
            total = f"Here it averages {measured(float(noise.mean()), s)}."
        parts = (
            ("Make the volunteers' total noise small (11)", total, None),
            ("No volunteer expects to lose (12)", "Anyone who would, stays out.", None),
            (
                "Stay within the budget (13)",
                f"A round costs {number(spend)} of {money(s.budget, s)}.",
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
