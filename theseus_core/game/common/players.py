"""Players, their made-up names, and the kinds of robot."""

import hashlib
from dataclasses import dataclass
from functools import cached_property

ROBOT_KINDS = ("student", "honest", "lazy", "colluding")

_COLOURS = """Amber Azure Bronze Cedar Cobalt Copper Coral Crimson Emerald Frosty Golden Hazel
    Indigo Ivory Jade Lemon Lilac Maple Mint Misty Olive Opal Pearl Plum Ruby Saffron Scarlet
    Silver Sunny Teal Violet""".split()  # noqa: SIM905
_ANIMALS = """Otter Badger Heron Lynx Panda Falcon Gecko Koala Marten Narwhal Ocelot Puffin Quokka
    Raven Seal Tiger Wombat Zebra Alpaca Bison Crane Dolphin Eagle Fox Gazelle Hare Ibis Jaguar
    Kestrel Lark Moose Newt Owl Penguin Robin Swan Toucan Turtle Wren Yak Finch""".split()  # noqa: SIM905


@dataclass(frozen=True)
class Player:
    """A person or a robot. `secret` is the value of a person's cookie.

    `robot` is one of `ROBOT_KINDS`, or empty for a person. `student_id` is the name or number that
    she gave for participation credit: None until she is asked, and empty if she gave none.
    """

    id: int
    name: str
    secret: str
    robot: str = ""
    removed: bool = False
    student_id: str | None = None

    @cached_property
    def seat_code(self) -> str:
        """The eight characters that make her the same player in another browser."""
        return hashlib.sha256(self.secret.encode()).hexdigest()[:8].upper()


def player_name(number: int) -> str:
    """A name that no other number has, because the lengths of the two lists are coprime.

    >>> player_name(0), player_name(1), player_name(31 * 41)
    ('Amber Otter', 'Azure Badger', 'Amber Otter 2')
    """
    repeat = number // (len(_COLOURS) * len(_ANIMALS))
    name = f"{_COLOURS[number % len(_COLOURS)]} {_ANIMALS[number % len(_ANIMALS)]}"
    return f"{name} {repeat + 1}" if repeat else name
