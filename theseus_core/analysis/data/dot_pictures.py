"""Pictures of dots for the live game, and a simulated class that has guessed at them."""

import numpy as np

from theseus_core.model.common.arrays import Floats

PICTURES = 10
WIDTH, HEIGHT = 32, 18
_STUDENTS = 30


def pictures(seed: int) -> dict[str, Floats]:
    """Each picture's dots, as rows of (x, y). They never overlap, so the count is what is seen."""
    rng = np.random.default_rng(seed)
    drawn = {}
    for number, count in enumerate(rng.choice(np.arange(35, 140), PICTURES, replace=False), 1):
        cells = rng.choice(WIDTH * HEIGHT, count, replace=False)
        corners = np.column_stack([cells % WIDTH, cells // WIDTH])
        drawn[f"Picture {number}"] = corners + rng.uniform(0.28, 0.72, (count, 2))
    return drawn


def simulated_class() -> list[list[str | int]]:
    """A wide table of invented guesses, some careful, some careless, and a row of truths."""
    rng = np.random.default_rng([0, 1])
    truths = {name: len(dots) for name, dots in pictures(0).items()}
    noise = np.exp(rng.uniform(np.log(4), np.log(40), (_STUDENTS, 1)))
    guesses = np.maximum(
        list(truths.values()) + noise * rng.standard_normal((_STUDENTS, PICTURES)), 1
    )
    rows: list[list[str | int]] = [["Name", *truths]]
    for number, row in enumerate(guesses, 1):
        rows.append([f"Sim {number}", *("" if rng.random() < 0.04 else round(x) for x in row)])
    return [*rows, ["truth", *truths.values()]]
