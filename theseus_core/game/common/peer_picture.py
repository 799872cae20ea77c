"""The picture on a phone that compares a player's readings with her peer's and the truth."""

from theseus_core.display.formatting import amount

from .html_templates import shared_html
from .rounds import Data, Round

_LEFT, _WIDTH, _BOTTOM, _HEIGHT = 52, 288, 148, 136
"""The plot's place in the SVG drawing of `shared.html`."""

_TICK = 5


def peer_picture(played: Round, own: Data, task: str, unit: str) -> str:
    """The picture for the player whose result is `own`."""
    peer = played.result_of(own["peer"]) or {}
    series = (played.outcome["truths"], own["readings"], peer["readings"])
    values = [value for each in series for value in each if value is not None]
    low, high = _TICK * (min(values) // _TICK), _TICK * (max(values) // _TICK + 1)
    scale, step = _HEIGHT / (high - low), _WIDTH / len(series[0])
    heights = (
        [None if value is None else round(_BOTTOM - scale * (value - low)) for value in each]
        for each in series
    )
    # One path for each kind of mark renders much faster than an element for each mark.
    paths = dict.fromkeys(("truths", "own", "peer", "gaps"), "")
    for index, (truth, yours, hers) in enumerate(zip(*heights, strict=True)):
        x = round(_LEFT + step * (index + 0.5))
        paths["truths"] += f"M{x - 11} {truth}h22"
        if yours is not None:
            paths["own"] += f"M{x} {yours}h.01"
        if hers is not None:
            paths["peer"] += f"M{x} {hers}h.01"
        if yours is not None and hers is not None:
            paths["gaps"] += f"M{x} {yours}V{hers}"
    ticks = [(_BOTTOM, amount(low) + unit), (_BOTTOM - _HEIGHT, amount(high) + unit)]
    return shared_html("peer_picture", paths=paths, ticks=ticks, task=task, count=len(series[0]))
