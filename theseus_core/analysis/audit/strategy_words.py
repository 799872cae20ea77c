"""The player's strategies, in words."""

from theseus_core.display.formatting import percent, told_apart

from .audit_game import AuditGame
from .common_random_numbers import Strategy

_NEAR = 0.0125
"""An effort this near to none or to full is called that."""


def effort_name(effort: float) -> str:
    """An effort from 0 to 1 in words: "full effort", "no effort" or such as "75% effort"."""
    if effort >= 1 - _NEAR:
        return "full effort"
    return "no effort" if effort <= _NEAR else f"{effort:.0%} effort"


def reporting(strategy: Strategy, game: AuditGame) -> str:
    """What she does with her readings, as a phrase that starts with its verb."""
    scale, bias = strategy.scale, strategy.bias
    if scale == 0:
        return f"reports the constant {game.with_unit(game.mean_truth + bias)} on every task"
    steps = [] if scale == 1 else [_scaling(scale, game.with_unit(game.mean_truth))]
    if bias:
        size = game.with_unit(abs(bias))
        steps.append(
            f"adds {size} to each reading" if bias > 0 else f"takes {size} off each reading"
        )
    return " and ".join(steps) or "reports what she reads"


def _scaling(scale: float, centre: str) -> str:
    if 0 < scale < 1:
        share = percent(round(1 - scale, 2) if 0.01 < scale < 0.99 else 1 - scale)
        return f"moves each reading {share} of the way to {centre}"
    verb = "stretches" if scale > 1 else "multiplies"
    return f"{verb} each reading's distance from {centre} by a factor of {told_apart(scale, 1)[0]}"
