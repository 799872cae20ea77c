"""A progress bar for an audit. It appears only if the audit takes long, and leaves no trace."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

DELAY = 3.0
"""The bar appears after this many seconds."""

_LAYOUT = "Auditing {percentage:3.0f}% |{bar}| {elapsed} elapsed"


@contextmanager
def progress_bar(expected: int) -> Iterator[Callable[[int], None]]:
    """Yield a function to call with each number of rounds played, of about `expected` in all."""
    from tqdm.auto import tqdm  # a widget in a notebook, and text on stderr elsewhere

    # With disable=None, tqdm writes no text unless stderr is a terminal.
    with tqdm(
        total=expected, delay=DELAY, leave=False, bar_format=_LAYOUT, miniters=1, disable=None
    ) as bar:

        def advance(rounds: int) -> None:
            bar.update(min(rounds, int(0.99 * expected) - bar.n))  # a search can run longer

        yield advance
        bar.n = expected  # a notebook would keep an unfinished bar, in red
