"""`audit`: measures by simulation how much effort a payment rule buys, and which cheats pay."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from theseus_core.display.formatting import counted
from theseus_core.display.sliders import INPUTS
from theseus_core.model.common.errors import InputError, checks_arguments
from theseus_core.model.common.inputs import Input
from theseus_core.model.lesson_game import GAME
from theseus_core.model.scenario import Scenario

from .audit_game import AuditGame
from .evidence import AuditEvidence
from .experiment import Experiment
from .report_card import Audit
from .rule_runner import Advance, Rule, rule_name

DEFAULT_ROUNDS = 400
MOST_READINGS = 5_000_000
"""The limit on rounds × volunteers × tasks, which keeps an audit within memory."""

_ROUNDS = Input("whole", "Rounds for each strategy", limits=(64, 50_000))
_SAMPLES = ((1, 30), (1 / 8, 330), (1 / 2, 70), (2, 8), (2, 3))
"""Each sample's size as a multiple of `rounds`, and about how often it is played through."""

_FEWEST_ROUNDS = 48
"""A smaller sample cannot support the regression on its control variates."""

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
    seed = INPUTS["seed"].checked("seed", seed)
    rounds = DEFAULT_ROUNDS if rounds is None else _ROUNDS.checked("rounds", rounds)
    game = AuditGame(GAME if scenario is None else scenario)
    _check_size(game, rounds)
    samples = [(max(int(share * rounds), _FEWEST_ROUNDS), plays) for share, plays in _SAMPLES]
    with _progress_bar(sum(size * plays for size, plays in samples)) as advance:
        Experiment(rule, game, 8, np.random.default_rng(0), advance).check_rule()
        rng = np.random.default_rng(seed)
        experiments = [Experiment(rule, game, size, rng, advance) for size, _ in samples]
        evidence = AuditEvidence(rule_name(rule), rounds, experiments)
    values = {name: mean.value for name, mean in evidence.fields.items()}
    return Audit(**values, _evidence=evidence)


@contextmanager
def _progress_bar(expected: int) -> Iterator[Advance]:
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
    if rounds > most_rounds:
        raise InputError(
            f"{game.volunteers:,} volunteers and {counted(game.tasks, 'task')} leave room for "
            f"{counted(most_rounds, 'round')} within an audit's limit of {MOST_READINGS:,} "
            f"readings, not for {rounds:,}: use fewer rounds or tasks, or a smaller crowd."
        )
