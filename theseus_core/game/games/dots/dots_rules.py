"""The rules of the dots: a round for each picture, then truth discovery and pay on all guesses."""

from collections.abc import Sequence

import numpy as np

from theseus_core.analysis.data.dot_pictures import pictures
from theseus_core.analysis.data.peers import draw_peers
from theseus_core.game.common.game_state import Data, Round
from theseus_core.model.common.arrays import Floats
from theseus_core.model.discovery.algorithm import discover
from theseus_core.model.discovery.readings import Readings
from theseus_core.model.mechanism.contract import Contract

CONTRACT = Contract(a=0.005, b=10)
"""Two guesses that are 30 dots apart lose about half the bonus."""

GUESS_LIMITS = (1, 300)
_RELATIVE_NOISE = {"student": 0.2, "honest": 0.12, "lazy": 0.45}
_AGREED_GUESS = 80


def picture(terms: Data) -> Floats:
    """The dots of a round. Its terms are the picture's `number`, from 1, and its set's `seed`."""
    return list(pictures(terms["seed"]).values())[terms["number"] - 1]


def robot_guess(kind: str, terms: Data, rng: np.random.Generator) -> int:
    """Colluding robots all say one number. The others are off by a share of the true count."""
    if kind == "colluding":
        return _AGREED_GUESS
    guess = len(picture(terms)) * rng.normal(1, _RELATIVE_NOISE[kind])
    return round(float(np.clip(guess, *GUESS_LIMITS)))


def settle(rounds: Sequence[Round]) -> Data:
    """The result of all pictures so far. It has no `players` unless two have guessed at one.

    The set's seed draws the peers, so a reveal that is undone and repeated pays the same.
    """
    rng = np.random.default_rng([rounds[0].terms["seed"], 1])
    if not any(len(each.answers) > 1 for each in rounds):
        return {}
    ids = sorted({who for each in rounds for who in each.answers})
    guesses = [[each.answers.get(who, {}).get("guess") for each in rounds] for who in ids]
    table = np.array(guesses, dtype=float)
    truths = np.array([len(picture(each.terms)) for each in rounds])
    runs = {method: discover(table, method) for method in ("crh", "mean", "median")}
    drawn, players = draw_peers(Readings.of(table), rng), {}
    for own, peer in enumerate(drawn.peer):
        pay = CONTRACT.b - CONTRACT.a * drawn.disagreement[own] if peer >= 0 else 0
        players[str(ids[own])] = {
            "readings": guesses[own],
            "peer": ids[peer] if peer >= 0 else None,
            "pay": round(float(pay), 2),
            "cost": 0.0,
            "error": float(np.nanmean(np.abs(table[own] - truths))),
        }
    return {
        "truths": truths.tolist(),
        "estimates": [None if np.isnan(x) else x for x in runs["crh"].estimates.tolist()],
        "errors": {m: float(np.nanmean(np.abs(run.estimates - truths))) for m, run in runs.items()},
        "players": players,
    }
