"""The theorems' verdicts as a table, for one kind of information at a time."""

from itertools import chain, islice

from markupsafe import Markup

from theseus_core.analysis.paper.evidence import CONFIDENCE
from theseus_core.analysis.paper.theorems import Check, Scoreboard, refine_checks
from theseus_core.dashboard.widgets.board import Board, joined, table, tag
from theseus_core.dashboard.widgets.jobs import Job, Steps, painting
from theseus_core.display.formatting import percent
from theseus_core.model.scenario import Scenario

_HEADER = ("Claim", "Promised", "Measured", "Verdict")
_FINDINGS = {
    "holds": ("✓", "ok", "confirmed"),
    "fails": ("✗", "bad", "refuted"),
    "undecided": ("?", "unmet", "that these rounds cannot decide"),
    "conditions not met": ("○", "unmet", "whose conditions are not met"),
}


class Scores(Board):
    """The verdicts, which are refined as simulated rounds come in."""

    def __init__(self) -> None:
        super().__init__("scores")
        self._job = Job()
        self._simulated: Scenario | None = None

    def pause(self) -> None:
        """Stop simulating."""
        self._job.pause()

    def follow(self, scenario: Scenario) -> None:
        """Check the theorems for the scenario's kind of information."""
        self._job.run(scenario, lambda: self._start(scenario))

    def _start(self, scenario: Scenario) -> Steps:
        """A new budget needs no new rounds, so its verdicts are sent with the rest of the move."""

        def paint(board: Scoreboard) -> None:
            refining = Markup('<progress value="{}" aria-label="Share computed"></progress>')
            progress = refining.format(board.progress) if board.progress < 1 else ""
            checks = board.checks
            self.show(table(_summary(checks), _HEADER, map(_row, checks)), progress)

        def steps() -> Steps:
            with self.guard():
                yield from painting(refine_checks(scenario, keep=True), paint)

        self.mark_stale()
        before, self._simulated = self._simulated, scenario.replace(budget=0)
        work = steps()
        if before != self._simulated:
            return work
        first_step = list(islice(work, 1))  # It runs now, and not on the event loop's next turn.
        return chain(first_step, work)


def _summary(checks: list[Check]) -> str:
    """It counts the claims by their verdict, and names those that are refuted."""
    parts = []
    for finding, (_, _, words) in _FINDINGS.items():
        if names := [check.name for check in checks if _finding(check) == finding]:
            named = f" ({', '.join(names)})" if finding == "fails" else ""
            parts.append(f"{len(names)} {words}{named}")
    return (
        f"Of {len(checks)} claims: {', '.join(parts)}. Brackets hold "
        f"{percent(CONFIDENCE)} confidence intervals."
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
