"""The projector's page after the dots game: the true counts, and how well the class guessed."""

import numpy as np

from theseus_core.analysis.charts.chart import Chart
from theseus_core.display.formatting import amount, coins
from theseus_core.game.common.result_wall import ResultWall
from theseus_core.game.common.rounds import Data, Round
from theseus_core.game.common.shared_charts import (
    estimates_chart,
    padded_axis,
    player_markers,
    readings_and_errors,
)

_METHODS = {
    "crh": ("Truth discovery", "trusts those who agree"),
    "mean": ("The plain mean", "trusts all alike"),
    "median": ("The median", "takes the middle guess"),
}
_ONE_SIDED = 0.75
"""The class has a shared bias if its signed errors add up to this share of its absolute errors."""

_MIN_PICTURES_FOR_BIAS = 3


def dots_wall(played: Round) -> ResultWall:
    """The class's estimates against the true counts, with the methods and the pay as details."""
    _, alone, together = readings_and_errors(played)
    headline = f"Together you were off by {_dots(together)}; a typical player, by {_dots(alone)}."
    return ResultWall(
        estimates_chart(played, headline, "guess", "picture", "dots"),
        {"pay": _pay_chart(played)},
        [
            (f"{name}: off by", _dots(played.outcome["errors"][key]), f"It {how}.")
            for key, (name, how) in _METHODS.items()
        ],
        _shared_bias(played.outcome),
    )


def _dots(count: float) -> str:
    text = amount(round(count, 1))
    return f"{text} dot{'s' * (text != '1')}"


def _pay_chart(played: Round) -> Chart:
    """Pay against the true error. A few wild guesses cannot flip its verdict on medians."""
    paid = [(own["error"], own["pay"]) for own in played.outcome["players"].values() if own["peer"]]
    error, pay = np.array(sorted(paid, key=lambda pair: pair[0])).T
    half = len(pay) // 2
    better, worse = (round(float(np.median(part)), 2) for part in (pay[:half], pay[-half:]))
    sentence = (
        f"{'Yes' if better > worse else 'No'}. The more accurate half typically got "
        f"{coins(better)}, and the other half {coins(worse)}. The pay never looked at the truth."
    )
    layout = {
        "xaxis": padded_axis("a player's average error, dots", error),
        "yaxis": padded_axis("pay, coins", pay),
    }
    data = [player_markers("a player", error, pay)]
    return Chart("Were the accurate paid more?", sentence, data, layout)


def _shared_bias(result: Data) -> str:
    pairs = zip(result["estimates"], result["truths"], strict=True)
    errors = [estimate - truth for estimate, truth in pairs if estimate is not None]
    one_sided = abs(sum(errors)) > _ONE_SIDED * sum(map(abs, errors))
    if len(errors) < _MIN_PICTURES_FOR_BIAS or not one_sided:
        return ""
    side = "low" if sum(errors) < 0 else "high"
    return f"The class guessed too {side}. Agreement cannot expose an error that all share."
