"""The checks of Lab 3, Your own rule: two payment rules, and truth discovery among glitches."""

from collections.abc import Callable
from typing import Any

import numpy as np

from theseus_core.analysis.audit.audit import audit
from theseus_core.analysis.audit.audit_game import effort_name
from theseus_core.analysis.audit.findings import findings
from theseus_core.analysis.audit.report_card import Audit
from theseus_core.display.formatting import coins, degrees, number, told_apart
from theseus_core.model.common.arrays import Floats
from theseus_core.model.discovery.algorithm import discover
from theseus_core.model.lesson_game import RandomDraws

from .feedback import Hint, call_answer, compare_answer

BONUS, MOST_SPEND, MOST_SWING = 6, 50, 1.5
_ADVICE_ON_CHEATS = {
    "constant_gain": "A constant agrees perfectly, so reward something that it lacks, such as "
    "rising and falling with the others.",
    "shading_gain": "Which measure stays the same when her readings are scaled?",
    "best_gain": "Her pay should rise with her effort, and with nothing else that she can change.",
}

Method = Callable[[Floats], Floats]

_CROWDS = 100
_CLEAR_LEAD = 0.01
"""Her error must be under each rival's by this share, so that a tie or a fluke does not pass."""


def _median_rule(rule: Any) -> str:
    rng = np.random.default_rng(0)
    cases = [(rng.normal(20, 2, size), rng) for size in ((6, 4), (10, 10), (5, 7))]

    def paying(penalty: Callable[[Floats], Any], average: Any = np.median) -> Callable[..., Any]:
        """A rule with this penalty on each worker's gaps to an average of the others."""
        return lambda x, _: [
            BONUS - penalty(x[s] - average(np.delete(x, s, axis=0), axis=0)) for s in range(len(x))
        ]

    def mean_square(gaps: Floats) -> Any:
        return (gaps**2).mean(axis=-1)

    slips = {
        "Her own readings are in that median, and pull it towards her. Leave them out with "
        "np.delete.": lambda x, _: BONUS - mean_square(x - np.median(x, axis=0)),
        "That is the mean of the others. Take their median.": paying(mean_square, np.mean),
    }
    general = f"Pay each {BONUS}, less her mean squared gap to the others' median on each task."
    compare_answer(rule, cases, paying(mean_square), slips, general)
    return "Now audit it. Is the pay steadier than under Theseus?"


def _my_rule(rule: Any) -> str:
    """The check is `audit(rule)` at its defaults, so she can see the same figures herself."""
    rng = np.random.default_rng(0)
    readings = RandomDraws.draw(1, rng).readings()[0]
    call_answer(rule, (len(readings),), readings, rng)
    card = audit(rule)
    _require_honest_full_effort(card)
    _require_fair_pay(card)
    return (
        f"She makes full effort, and neither a shared constant nor any cheat of her own that was "
        f"tried pays, for {coins(card.spend)} a round. One question is left. Does a shared "
        f"pattern pay? {findings(card._evidence)['pattern_gain'].answer}"
    )


def _require_honest_full_effort(card: Audit) -> None:
    seen = card._evidence
    found = findings(seen)
    if found["noise"].good is None or effort_name(seen.game.effort(card.noise)) != "full effort":
        raise Hint(f"{found['noise'].answer} Make the pay fall faster as her noise grows.")
    if fault := seen.fault or seen.pattern.fault:
        raise Hint(fault)
    for field, advice in _ADVICE_ON_CHEATS.items():
        if not found[field].good:
            raise Hint(f"{found[field].question} {found[field].answer} {advice}")


def _require_fair_pay(card: Audit) -> None:
    seen = card._evidence
    if seen.honest_net < 0:
        raise Hint("She expects a loss, and would not volunteer. Raise the bonus.")
    if card.pay_std > MOST_SWING:
        swing, most = told_apart(card.pay_std, MOST_SWING)
        raise Hint(
            f"Her pay swings by {swing} coins, over {most}. Compare her with all the others "
            "together, or lower the stakes."
        )
    if card.marginal_net < 0 or card.spend > MOST_SPEND:
        spend, most = told_apart(card.spend, MOST_SPEND)
        raise Hint(
            f"A round costs {spend} coins (at most {most}), and the least able peer's profit is "
            f"{number(card.marginal_net, 2)} (at least 0). The bonus moves both. If no bonus "
            "meets both limits, make the pay fall less steeply with the noise."
        )


def glitchy_crowd(rng: np.random.Generator) -> tuple[Floats, Floats]:
    """Truths, and ten workers' readings of them, of which one in ten is a glitch."""
    truths, noise = rng.uniform(15, 25, 30), rng.uniform(0.5, 3, (10, 1))
    spread = np.where(rng.random((10, 30)) < 0.1, 15, noise)
    return truths, truths + spread * rng.standard_normal((10, 30))


def _my_discovery(function: Any) -> str:
    rng = np.random.default_rng(2017)
    crowds = [glitchy_crowd(rng) for _ in range(_CROWDS)]

    def own(readings: Floats) -> Floats:
        return call_answer(function, readings.shape[1:], readings)

    def error(method: Method) -> float:
        return float(np.mean([np.abs(method(readings) - truths) for truths, readings in crowds]))

    hers, crh = error(own), error(lambda x: discover(x).estimates)
    median = error(lambda x: np.median(x, axis=0))
    scores = (
        f"Your error is {degrees(hers, 3)}; CRH has {degrees(crh, 3)}, and the median "
        f"{degrees(median, 3)}."
    )
    # Shuffling hides who took each reading, which hurts only a method that learns who is able.
    shuffled = error(lambda x: own(rng.permuted(x, axis=0)))
    if hers < (1 - _CLEAR_LEAD) * min(crh, median, shuffled):
        return scores
    raise Hint(
        f"{scores} With each task's readings shuffled among the workers, yours has "
        f"{degrees(shuffled, 3)}. To learn who is able, give less weight to a worker whose usual "
        "gap is large. A glitch is one reading, so weigh each reading by its own gap too. Add a "
        "floor such as 0.5 to each squared gap that you divide by."
    )


EXERCISES: dict[str, Callable[[Any], str]] = {
    "median_rule": _median_rule,
    "my_rule": _my_rule,
    "my_discovery": _my_discovery,
}
