"""The measurements of an audit, from its experiments."""

import math

import numpy as np

from theseus_core.model.common.arrays import Floats

from .audit_game import Strategy
from .cheat_search import CheatSearch, best_collusion, constants, maximise, patterns
from .experiment import Experiment, SampleMean

_NOISE_STEPS, _SHADINGS, _HALVINGS = 8, np.linspace(1, 0, 5), 3
_SMALL_SHADING = 0.9


class AuditEvidence:
    """All that an audit measured. `fields` holds its public fields, each with its margin.

    `curve` has the player's net by her noise, if she reports honestly. At full effort her net is
    `honest_net`, her pay is negative in `negative_share` of rounds, and `shading` is her best way
    to shade. `cheat` is her best strategy, which may be `at_limit` of the search. `fault` is the
    message of a rule that failed for some strategy, which could therefore not be judged.

    The best of many tries is biased upwards, so it is measured again on fresh rounds.
    """

    def __init__(self, name: str, rounds: int, experiments: list[Experiment]) -> None:
        efforts, coarse, fine, fresh, more = experiments
        self.name, self.rounds = name, rounds
        self.game = game = efforts.game
        samples = (efforts, fresh, more)
        pay = np.concatenate([sample.pay(sample.honest) for sample in samples])
        honest = _pooled([sample.net(sample.honest) for sample in samples], [1, 2, 2])
        self.honest_net = fresh.without_rounding_error(honest).value
        self.negative_share = float(np.mean(pay < 0))

        noise = _best_noise(efforts)
        gains = {x: efforts.gain(Strategy(x)) for x in efforts.noises}
        self.curve = {
            x: SampleMean(gain.value + honest.value, gain.margin + honest.margin)
            for x, gain in gains.items()
        }
        self.shading = _best_shading(fine, fresh)
        search = CheatSearch(coarse, fine)
        self.cheat, best_gain = _best_cheat(search, fresh, [Strategy(noise.value), self.shading])
        self.at_limit, self.fault = search.is_at_limit(self.cheat), next(iter(search.faults), "")

        self.constant = best_collusion(efforts, constants(efforts), honest)
        self.pattern = pattern = best_collusion(efforts, patterns(efforts), honest)
        centre = game.mean_truth
        middle = efforts.net_if_all_report(np.array(centre), game.with_unit(centre))
        means = {
            "shading_gain": _at_least_zero(fresh.gain(self.shading)),
            "constant_gain": efforts.difference(middle, honest),
            "pay_std": _deviation(pay),
            "spend": more.spend(),
            "best_gain": best_gain,
            "pattern_gain": SampleMean(math.nan, math.nan) if pattern.fault else pattern.gain,
            "marginal_net": more.net(Strategy(game.marginal_noise)),
        }
        self.fields = {"noise": noise} | {x: fresh.without_rounding_error(means[x]) for x in means}


def _best_noise(experiment: Experiment) -> SampleMean:
    """Her best noise if she is honest. The margin covers each noise that is not clearly worse."""
    game = experiment.game
    grid, step = np.linspace(game.best_noise, game.worst_noise, _NOISE_STEPS + 1, retstep=True)
    noise = maximise(lambda x: experiment.gain(Strategy(x)).value, grid, _HALVINGS)
    nearest = Strategy(min(experiment.noises, key=lambda x: abs(x - noise)))
    gaps = {x: experiment.gain(nearest, Strategy(x)) for x in experiment.noises}
    as_good = [abs(x - noise) for x, gap in gaps.items() if gap.low <= 0]
    return SampleMean(noise, max(*as_good, float(step) / 2 ** (_HALVINGS + 1)))


def _best_shading(search: Experiment, fresh: Experiment) -> Strategy:
    """If the search finds no gain, a small shading is measured too.

    Sampling error can hide a gain, and the margin of that shading shows how large it may be.
    """
    noise = search.game.best_noise
    scale = maximise(lambda k: search.gain(Strategy(noise, k)).value, _SHADINGS, _HALVINGS)
    found = Strategy(noise, scale)
    if fresh.gain(found).low > 0:
        return found
    return max(found, Strategy(noise, _SMALL_SHADING), key=lambda x: fresh.gain(x).high)


def _best_cheat(
    search: CheatSearch, fresh: Experiment, known: list[Strategy]
) -> tuple[Strategy, SampleMean]:
    """The best of the `known` strategies and new ones. A clear gain ranks above a doubtful one."""
    finalists = [*known, *search.finalists(known)]
    gains = {each: search.gain(fresh, each) for each in finalists if each != fresh.honest}
    best = max(gains, key=lambda x: (gains[x].low > 0, gains[x].value), default=fresh.honest)
    return best, _at_least_zero(gains.get(best, SampleMean(0.0, 0.0)))


def _at_least_zero(gain: SampleMean) -> SampleMean:
    """She can always be honest, so her best gain is never negative."""
    return gain if gain.value >= 0 else SampleMean(0.0, max(gain.high, 0.0))


def _pooled(means: list[SampleMean], sizes: list[int]) -> SampleMean:
    shares = np.divide(sizes, sum(sizes))
    values, margins = np.array([(mean.value, mean.margin) for mean in means]).T
    value = values[0] + shares @ (values - values[0])
    return SampleMean(float(value), float(np.linalg.norm(shares * margins)))


def _deviation(pay: Floats) -> SampleMean:
    """The standard deviation, with its margin by the delta method."""
    deviation = float((pay - pay[0]).std(ddof=1))
    squares = ((pay - pay.mean()) / (deviation or 1)) ** 2
    return SampleMean(deviation, deviation * float(squares.std()) / math.sqrt(len(pay)))
