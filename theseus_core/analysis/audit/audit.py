"""`audit`: measures by simulation how much effort a payment rule buys, and which cheats pay."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import numpy as np

from theseus_core.display.formatting import counted
from theseus_core.display.sliders import INPUTS
from theseus_core.model.common.arrays import Floats
from theseus_core.model.common.errors import InputError, checks_arguments
from theseus_core.model.common.inputs import Input
from theseus_core.model.lesson_game import GAME
from theseus_core.model.scenario import Scenario

from .audit_game import AuditGame, Strategy
from .cheat_search import CheatSearch, best_collusion, constants, maximise, patterns
from .experiment import Experiment, SampleMean
from .findings import AuditEvidence
from .report_card import Audit
from .rule_runner import Rule, rule_name

DEFAULT_ROUNDS = 400
MOST_READINGS = 5_000_000
"""The limit on rounds × volunteers × tasks, which keeps an audit within memory."""

_ROUNDS = Input("whole", "Rounds for each strategy", limits=(64, 50_000))
_SAMPLES = ((1, 30), (1 / 8, 330), (1 / 2, 70), (2, 8), (2, 3))
"""Each sample's size as a multiple of `rounds`, and about how often it is played through."""

_FEWEST_ROUNDS = 48
"""A smaller sample cannot support the regression on its control variates."""

_NOISE_STEPS, _SHADINGS, _HALVINGS = 8, np.linspace(1, 0, 5), 3
_SMALL_SHADING = 0.9

_BAR_DELAY = 3.0
"""The progress bar appears after this many seconds."""


@checks_arguments
def audit(
    rule: Rule, scenario: Scenario | None = None, *, rounds: int | None = None, seed: int = 0
) -> Audit:
    """Measure how much effort a payment rule buys, and which cheats it invites.

    In the lessons' game ten workers read ten truths between 15 and 25 °C. Nine are honest, with
    noises from 1 to 2. The player picks her noise δ from 1 to 5, at the cost 5 − δ. She nets her
    pay less that cost, and a gain is what she nets beyond honest full effort.

    Args:
        rule: A function `rule(readings, rng)` that returns the pay of each worker of a round.
        scenario: Play among its volunteers, tasks and costs, in place of the lessons' game.
        rounds: The rounds on which strategies are compared, 400 by default. More give narrower
            margins. An audit of more than `MOST_READINGS` is refused at once.
        seed: Fixes the rounds.

    Returns:
        An `Audit`, whose docstring lists its fields.

    >>> card = audit(lambda readings, rng: [5] * len(readings), rounds=100)
    >>> card.noise, card.best_gain, card.spend
    (5.0, 4.0, 50.0)
    """
    if callable(scenario) and not callable(rule):
        raise InputError("The rule comes first: call audit(rule, scenario).")
    seed = INPUTS["seed"].checked("seed", seed)
    rounds = DEFAULT_ROUNDS if rounds is None else _ROUNDS.checked("rounds", rounds)
    game = AuditGame.of(GAME if scenario is None else scenario)
    _check_size(game, rounds)
    samples = [(max(int(share * rounds), _FEWEST_ROUNDS), plays) for share, plays in _SAMPLES]
    with _progress_bar(sum(size * plays for size, plays in samples)) as advance:
        Experiment(rule, game, 8, np.random.default_rng(0), advance).check_rule()
        rng = np.random.default_rng(seed)
        experiments = [Experiment(rule, game, size, rng, advance) for size, _ in samples]
        evidence = _gather_evidence(rule_name(rule), rounds, experiments)
    values = {name: mean.value for name, mean in evidence.fields.items()}
    return Audit(**values, _evidence=evidence)


@contextmanager
def _progress_bar(expected: int) -> Iterator[Callable[[int], None]]:
    """Yield a function to call with each number of rounds played, of about `expected` in all."""
    from tqdm.auto import tqdm  # a widget in a notebook, and text on stderr elsewhere

    layout = "Auditing {percentage:3.0f}% |{bar}| {elapsed} elapsed"
    # With disable=None, tqdm writes no text unless stderr is a terminal.
    with tqdm(
        total=expected, delay=_BAR_DELAY, leave=False, bar_format=layout, miniters=1, disable=None
    ) as bar:

        def advance(rounds: int) -> None:
            bar.update(min(rounds, int(0.99 * expected) - bar.n))  # a search can run longer

        yield advance
        bar.n = expected  # a notebook would keep an unfinished bar, in red


def _check_size(game: AuditGame, rounds: int) -> None:
    most_rounds = MOST_READINGS // (game.volunteers * game.tasks)
    if rounds <= most_rounds:
        return
    remedy = "use fewer tasks, or a smaller crowd"
    if most_rounds >= _ROUNDS.limits[0]:
        remedy = f"pass rounds={most_rounds} or fewer"
    raise InputError(
        f"{rounds:,} rounds of {game.volunteers:,} volunteers and {counted(game.tasks, 'task')} "
        f"are over an audit's limit of {MOST_READINGS:,} readings: {remedy}."
    )


def _gather_evidence(name: str, rounds: int, experiments: list[Experiment]) -> AuditEvidence:
    """The best of many tries is biased upwards, so it is measured again on fresh rounds."""
    efforts, coarse, fine, fresh, more = experiments
    game = efforts.game
    noise = _best_noise(efforts)
    gains = {x: efforts.gain(Strategy(x)) for x in efforts.noises}
    shading = _best_shading(fine, fresh)
    search = CheatSearch(coarse, fine)
    cheat, best_gain = _best_cheat(search, fresh, [Strategy(noise.value), shading])
    samples = (efforts, fresh, more)
    pay = np.concatenate([sample.pay(sample.honest) for sample in samples])
    honest = _pooled([sample.net(sample.honest) for sample in samples], [1, 2, 2])
    constant, pattern = (best_collusion(efforts, x(efforts), honest) for x in (constants, patterns))
    middle = efforts.net_if_all_report(np.array(game.mean_truth), game.with_unit(game.mean_truth))
    means = {
        "shading_gain": _at_least_zero(fresh.gain(shading)),
        "constant_gain": efforts.difference(middle, honest),
        "pay_std": _deviation(pay),
        "spend": more.spend(),
        "best_gain": best_gain,
        "pattern_gain": SampleMean(math.nan, math.nan) if pattern.fault else pattern.gain,
        "marginal_net": more.net(Strategy(game.marginal_noise)),
    }
    return AuditEvidence(
        name=name,
        game=game,
        rounds=rounds,
        fields={"noise": noise} | {x: fresh.without_rounding_error(means[x]) for x in means},
        curve={
            x: SampleMean(g.value + honest.value, g.margin + honest.margin)
            for x, g in gains.items()
        },
        honest_net=fresh.without_rounding_error(honest).value,
        negative_share=float(np.mean(pay < 0)),
        shading=shading,
        cheat=cheat,
        at_limit=search.is_at_limit(cheat),
        fault=next(iter(search.faults), ""),
        constant=constant,
        pattern=pattern,
    )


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
