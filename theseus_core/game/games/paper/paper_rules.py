"""The rules of the paper's game: the answers of people and robots, and a round's result."""

from collections.abc import Sequence

import numpy as np

from theseus_core.game.common.game_state import Data, Round
from theseus_core.game.common.game_type import sent_number
from theseus_core.model.common.errors import InputError
from theseus_core.model.discovery.algorithm import discover
from theseus_core.model.lesson_game import GAME, MEAN_TRUTH, RandomDraws, effort_cost, noise_at
from theseus_core.model.mechanism.equilibrium import equilibrium_variance
from theseus_core.model.mechanism.payments import payment, reference_workers

from . import theory
from .stages import contract_of, sensor_of, stage_of
from .theory import RoundSummary

TYPED_LIMITS = (0, 40)

# The student robot is a guess at how a real class errs, not a measurement of one.
_CARELESS_SHARE = 0.1
_FIRST_ROUND_OPTIMISM, _THRESHOLD_ERROR = 0.3, 0.5
_MIDDLE_OF_SLIDER = 0.5


def check_answer(terms: Data, player: int, sent: Data) -> Data:
    """Her sensor as `ability`, with an `effort` from 0 to 1, a `typed` number, or neither."""
    stage, answer = stage_of(terms), {"ability": sensor_of(terms, player)}
    match sent.get("do"):
        case "measure" if terms.get("full_effort"):
            return answer | {"effort": 1.0}
        case "measure":
            return answer | {"effort": sent_number(sent, "effort", "Your effort", 0, 100) / 100}
        case "type" if stage.typing:
            return answer | {"typed": sent_number(sent, "typed", "The temperature", *TYPED_LIMITS)}
        case "stay" if stage.private:
            return answer
    raise InputError("That is not one of the choices in this round.")


def has_joined(answer: Data) -> bool:
    """Whether a player measures or types."""
    return "effort" in answer or "typed" in answer


def last_peer_variance(rounds: Sequence[Round]) -> float | None:
    """The peers' variance in the stage's previous round, if there was one and it took place."""
    if rounds[-1].terms["number"] == 1:
        return None
    return rounds[-2].result["class"]["variance"]


def last_effort(rounds: Sequence[Round], player: int) -> float | None:
    """The effort that she last chose in this stage. New rules call for a new choice."""
    own = (each.answers.get(player, {}) for each in rounds[::-1][: rounds[-1].terms["number"]])
    return next((answer["effort"] for answer in own if "effort" in answer), None)


def settle(rounds: Sequence[Round], rng: np.random.Generator) -> Data:
    """The result of the last round. With fewer than two volunteers it has no `players`."""
    played = rounds[-1]
    answers, contract = played.answers, contract_of(played.terms)
    joined = {who: answers[who] for who in sorted(answers) if has_joined(answers[who])}
    turnout = len(joined) / len(answers) if answers else None
    expected = theory.predicted(contract, stage_of(played.terms).private, len(answers))._asdict()
    if len(joined) < 2:
        return {"class": RoundSummary(None, turnout, None, 0.0, None)._asdict(), "theory": expected}

    ids = list(joined)
    effort, typed, sensors = (
        np.array([answer.get(key, absent) for answer in joined.values()], dtype=float)
        for key, absent in (("effort", 0), ("typed", np.nan), ("ability", np.nan))
    )
    noise, measured = noise_at(effort, sensors), np.isnan(typed)
    drawn = RandomDraws.draw(1, rng, len(ids))
    # Readings, pay and costs have two decimals, so that the sums on a phone add up.
    truths, sensed = drawn.truths.ravel().round(2), drawn.readings(noise[:, None])[0].round(2)
    readings = np.where(measured[:, None], sensed, typed[:, None])
    peers = reference_workers(np.arange(len(ids)), len(ids), rng.random(len(ids)))
    pay = payment(contract.a, contract.b, readings, readings[peers]).round(2)
    costs = effort_cost(noise).round(2)
    estimates = discover(readings).estimates
    variance = np.where(measured, noise**2, ((readings - truths) ** 2).mean(axis=1)).mean()
    error = float(np.abs(estimates - truths).mean())
    summary = RoundSummary(float(effort.mean()), turnout, error, float(pay.sum()), float(variance))
    rows = zip(ids, readings.tolist(), peers, pay.tolist(), costs.tolist(), strict=True)
    return {
        "class": summary._asdict(),
        "theory": expected,
        "truths": truths.tolist(),
        "estimates": estimates.tolist(),
        "players": {
            str(who): {"readings": own, "peer": ids[peer], "pay": paid, "cost": cost}
            for who, own, peer, paid, cost in rows
        },
    }


def robot_answer(kind: str, rounds: Sequence[Round], player: int, rng: np.random.Generator) -> Data:
    """What a robot sends in the last of these rounds.

    A lazy robot joins and never tries. An honest one does what pays best among the last round's
    peers. So does a colluding one, until it may type. A student is a colluding robot that
    misjudges whether to join, and that is sometimes careless: then it joins whatever its sensor,
    and leaves the slider where it is.
    """
    terms = rounds[-1].terms
    stage, sensor = stage_of(terms), sensor_of(terms, player)
    if kind == "lazy":
        return _measure(0)
    if kind == "student" and rng.random() < _CARELESS_SHARE:
        effort = last_effort(rounds, player)
        return _measure(_MIDDLE_OF_SLIDER if effort is None else effort)
    if kind != "honest" and stage.typing:
        return {"do": "type", "typed": MEAN_TRUTH}
    if stage.private and sensor > _own_threshold(kind, rounds, rng):
        return {"do": "stay"}
    return _measure(float(theory.best_effort(contract_of(terms), sensor)))


def _measure(effort: float) -> Data:
    return {"do": "measure", "effort": 100 * effort}


def _own_threshold(kind: str, rounds: Sequence[Round], rng: np.random.Generator) -> float:
    """The noisiest sensor with which this robot joins."""
    contract, seen = contract_of(rounds[-1].terms), last_peer_variance(rounds)
    threshold = theory.threshold(contract, seen or equilibrium_variance(GAME, contract))
    if threshold is None:
        return 0
    if kind != "student":
        return threshold
    optimism = _FIRST_ROUND_OPTIMISM if rounds[-1].terms["number"] == 1 else 0
    return rng.normal(threshold + optimism, _THRESHOLD_ERROR)
