"""What an audit found, in sentences. A gain is called one only if it is beyond its margin."""

from dataclasses import dataclass

from theseus_core.display.formatting import counted, number, percent, told_apart

from .audit_game import effort_name, reporting
from .cheat_search import LARGEST_LIE, Collusion
from .evidence import AuditEvidence
from .experiment import SampleMean

_VAGUE_EFFORT = 0.25
"""If her best noise is uncertain by this share of its range, the card names no effort."""

_NEGLIGIBLE_GAIN = 0.01
"""A cheat gets a tick only if its gain is surely under this share of the cost of full effort."""


@dataclass(frozen=True)
class Finding:
    """A line of the card. It is `good` for the platform or not, or None if it has no verdict."""

    question: str
    good: bool | None
    answer: str


def findings(seen: AuditEvidence) -> dict[str, Finding]:
    """The lines of the card, by the field that each explains."""
    spend = f"A round of honest volunteers costs {seen.game.money(seen.fields['spend'].value)}."
    return {
        "noise": Finding("How hard does she try?", *_effort(seen)),
        "shading_gain": Finding("Does shading pay at full effort?", *_shading(seen)),
        "best_gain": Finding("Does any cheat of her own pay?", *_best_cheat(seen)),
        "constant_gain": Finding("Does a shared constant pay?", *_constant(seen)),
        "pattern_gain": Finding("Does a shared pattern pay?", *_collusion(seen, seen.pattern)),
        "marginal_net": Finding("Does the least able peer gain?", *_marginal(seen)),
        "pay_std": Finding("How risky is the pay?", None, _risk(seen)),
        "spend": Finding("What does it cost?", None, spend),
    }


def what_was_tried(seen: AuditEvidence) -> str:
    """The game, the strategies that were searched, and what was not."""
    game, unit = seen.game, seen.game.with_unit
    return (
        f"Tried: one player among {counted(game.volunteers - 1, 'honest peer')}, on "
        f"{counted(game.tasks, 'task')}, for {seen.rounds:,} rounds. The peers' noises run from "
        f"{unit(game.best_noise)} to {unit(game.marginal_noise)}. Hers, from "
        f"{unit(game.best_noise)} (full effort) to {unit(game.worst_noise)} (none), was searched "
        f"together with a bias and with a scaling about {unit(game.mean_truth)}, from "
        f"{number(-LARGEST_LIE)} to {number(LARGEST_LIE)} times. The whole crowd tried constants "
        "at the middle and the ends of the truths' range, and up to three patterns. Not tried: "
        "larger lies, other changes to readings, such as rounding or copying, and collusion by a "
        "part of the crowd. ± is 95% confidence."
    )


def _effort(seen: AuditEvidence) -> tuple[bool | None, str]:
    game, noise = seen.game, seen.fields["noise"]
    if noise.margin >= _VAGUE_EFFORT * (game.worst_noise - game.best_noise):
        return None, "It is hard to tell: quite different efforts give about the same profit."
    effort = effort_name(game.effort(noise.value))
    answer = f"If she reports honestly, she does best with {effort}"
    if all(net.high < 0 for net in seen.curve.values()):
        return False, f"{answer}, but expects a loss even then, so she would not volunteer."
    cheating = effort_name(game.effort(seen.cheat.noise))
    if effort == "full effort" != cheating and seen.fields["best_gain"].low > 0:
        return False, f"{answer}. But she does better still by cheating, with {cheating}."
    if effort != "full effort" and noise.value - game.best_noise <= noise.margin:
        return None, f"{answer}, but full effort is not clearly worse."
    return effort == "full effort", f"{answer}."


def _shading(seen: AuditEvidence) -> tuple[bool | None, str]:
    gain = seen.fields["shading_gain"]
    if gain.low > 0:
        return False, f"Yes: she gains if she {reporting(seen.shading, seen.game)}."
    return _no_gain(seen, gain, "No: none of the shadings tried beats honest reports.")


def _best_cheat(seen: AuditEvidence) -> tuple[bool | None, str]:
    gain = seen.fields["best_gain"]
    if gain.low > 0:
        effort = effort_name(seen.game.effort(seen.cheat.noise))
        return False, (
            f"Yes: with {effort}, she {reporting(seen.cheat, seen.game)}. Her profit is then "
            f"{_against_honest(seen, gain)}.{' A still larger lie may gain more.' * seen.at_limit}"
        )
    if seen.fault:
        return None, f"Not all could be tried. {seen.fault}"
    return _no_gain(seen, gain, "No: nothing that was tried beats honest full effort.")


def _no_gain(seen: AuditEvidence, gain: SampleMean, denial: str) -> tuple[bool | None, str]:
    """The verdict on a gain that is within its margin. A wide margin earns no tick."""
    game = seen.game
    effort_cost = game.cost(game.best_noise) - game.cost(game.worst_noise)
    if gain.high > _NEGLIGIBLE_GAIN * effort_cost:
        return None, f"Too close to call: she may gain up to {seen.game.money(gain.high)}."
    return True, f"Not measurably: at most {seen.game.money(gain.high)}." if gain.high else denial


def _constant(seen: AuditEvidence) -> tuple[bool | None, str]:
    good, answer = _collusion(seen, seen.constant)
    if seen.constant.words != (middle := seen.game.with_unit(seen.game.mean_truth)):
        answer += f" The figure on this line is for {middle}."
    return good, answer


def _collusion(seen: AuditEvidence, best: Collusion) -> tuple[bool | None, str]:
    gain = best.gain
    profit = f"if all stay at home and report {best.words}, her profit is "
    profit += f"{_against_honest(seen, gain)}."
    if best.larger_pays:
        return False, f"Yes: {profit} Exaggerated {LARGEST_LIE:g} times, it pays more than both."
    if gain.low > 0:
        return False, f"Yes: {profit}"
    if best.fault:
        return None, f"Not all could be tried. {best.fault}"
    return (None, f"Too close to call: {profit}") if gain.high > 0 else (True, f"No: {profit}")


def _marginal(seen: AuditEvidence) -> tuple[bool | None, str]:
    net = seen.fields["marginal_net"]
    who = f"with a noise of {seen.game.with_unit(seen.game.marginal_noise)}, an honest peer"
    if net.high < 0:
        loss = seen.game.money(-net.value)
        return False, f"No: {who} loses {loss} a round, so she would stay out."
    if net.low > 0:
        return True, f"Yes: {who} makes a profit of {seen.game.money(net.value)} a round."
    if net.margin:
        return None, f"Too close to call: {who} may gain or lose."
    return True, f"She loses nothing: {who} just breaks even."


def _risk(seen: AuditEvidence) -> str:
    swing = seen.game.money(seen.fields["pay_std"].value, 2)
    risk = f"Her pay at full effort swings by about {swing} from round to round"
    if seen.negative_share:
        risk += f", and is negative in {percent(seen.negative_share)} of rounds"
    return f"{risk}."


def _against_honest(seen: AuditEvidence, gain: SampleMean) -> str:
    net, honest = told_apart(seen.honest_net + gain.value, seen.honest_net)
    return f"{seen.game.money(net)}, against {honest} by honest full effort"
