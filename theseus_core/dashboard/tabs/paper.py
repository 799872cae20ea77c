"""The paper tab: its aim, a scoreboard of its theorems, and its Figures 2 to 5."""

from itertools import chain, islice

from markupsafe import Markup

from theseus_core.analysis.paper.evidence import CONFIDENCE
from theseus_core.analysis.paper.paper_figures import (
    SETTINGS,
    Reproduction,
    caption,
    figure_title,
    refine_figures,
    setting_chart,
)
from theseus_core.analysis.paper.theorems import Check, Scoreboard, refine_checks
from theseus_core.dashboard.design_warnings import Change, Warnings
from theseus_core.dashboard.widgets.board import Board, joined, table, tag
from theseus_core.dashboard.widgets.jobs import Job, Steps, painting
from theseus_core.dashboard.widgets.panel import Panel
from theseus_core.dashboard.widgets.widget import box, reporting
from theseus_core.display.formatting import percent
from theseus_core.model.mechanism.design import Design
from theseus_core.model.scenario import Scenario

from .objective import Objective

FIGURE_TRIALS = Scenario().trials
_HEADER = ("Claim", "Promised", "Measured", "Verdict")
_FINDINGS = {
    "holds": ("✓", "ok", "confirmed"),
    "fails": ("✗", "bad", "refuted"),
    "undecided": ("?", "unmet", "that these rounds cannot decide"),
    "conditions not met": ("○", "unmet", "whose conditions are not met"),
}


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
