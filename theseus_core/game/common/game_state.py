"""The state of a class's game: its players, its rounds and the host's settings."""

import hashlib
import secrets
from collections import Counter
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal, NamedTuple, TypeAlias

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


Data: TypeAlias = dict[str, Any]
"""Plain JSON, as it is stored."""

Phase: TypeAlias = Literal["open", "closed", "shown", "explained"]


@dataclass(frozen=True)
class Round:
    """The rounds of one play of a `game` share their `run`, which is the id of the first.

    Players with an id up to `roster` had joined when it opened. `answers` are by player id.
    `result` is empty until it is settled, and has `players` only if it had readings and pay.
    `terms` include a `seed` and, since release 0.2.0, the round's `date`.
    """

    id: int
    run: int
    game: str
    terms: Data
    roster: int
    phase: Phase = "open"
    result: Data = field(default_factory=dict)
    answers: dict[int, Data] = field(default_factory=dict)

    @property
    def revealed(self) -> bool:
        """Whether its result may be seen."""
        return self.phase in ("shown", "explained")

    @property
    def has_readings(self) -> bool:
        """Whether it is revealed, and took place with readings and pay."""
        return self.revealed and "players" in self.result

    def result_of(self, player: int) -> Data | None:
        """Her `readings`, `peer`, `pay` and `cost`, if the round took place with her."""
        return self.result.get("players", {}).get(str(player))

    def profits(self) -> dict[int, float]:
        """Pay minus cost, for each player who took part."""
        players = self.result.get("players", {})
        return {int(who): own["pay"] - own["cost"] for who, own in players.items()}


Screen: TypeAlias = Literal["menu", "rules", "round", "debrief", "figure"]


@dataclass(frozen=True)
class HostSettings:
    """Everything that the host decides, and where she is in the game."""

    token: str = field(default_factory=lambda: secrets.token_hex(8))
    host_key: str = field(default_factory=lambda: secrets.token_hex(16))
    name: str = field(default_factory=lambda: secrets.token_hex(3))
    """Distinguishes this game's cookies from those of another on the same machine."""
    port: int | None = None
    step: int = 0
    """Counts her steps, so that a press from an outdated page can be ignored."""
    screen: Screen = "menu"
    coming: Data = field(default_factory=dict)
    """The round whose rules are on the wall."""
    debrief_run: int = 0
    plan: Data = field(default_factory=dict)
    """Her place in a plan of the teaching guide, as `lecture_plans` describes it."""
    options: dict[str, Data] = field(default_factory=dict)
    """The contracts that she has typed since the last round of the paper's game opened."""
    undo: list[Data] = field(default_factory=list)
    """What it takes to reverse each of her recent steps, the latest last."""
    last_round_id: int = 0
    """An id is never reused, so that a late answer to an undone round cannot count in another."""
    seconds: int = 0
    """The timer, or 0 for none."""
    locked: bool = False
    ask_student_id: bool = False
    robots: dict[str, int] = field(default_factory=lambda: dict.fromkeys(ROBOT_KINDS, 0))
    dashboard_url: str | None = None
    """The dashboard from which she started the game, with no query. None under `theseus live`."""


class Score(NamedTuple):
    """A person's coins in one play of a game, and her rank among people. Ties share a rank."""

    coins: float
    rank: int


@dataclass
class GameState:
    """Players are by id, and rounds are in the order in which they opened.

    A state is never changed. A join, an answer or a step makes a new one, which shares the rest.
    """

    settings: HostSettings
    players: dict[int, Player] = field(default_factory=dict)
    rounds: list[Round] = field(default_factory=list)
    score_cache: dict[int, dict[int, Score]] = field(
        default_factory=dict, init=False, compare=False
    )

    def with_settings(self, **changes: Any) -> "GameState":
        """The state with these settings changed."""
        return replace(self, settings=replace(self.settings, **changes))

    def with_players(self, *players: Player) -> "GameState":
        """The state with these players added, or in place of their earlier versions."""
        return replace(self, players=self.players | {each.id: each for each in players})

    def with_last_round(self, **changes: Any) -> "GameState":
        """The state with these fields of its last round changed."""
        return replace(self, rounds=[*self.rounds[:-1], replace(self.rounds[-1], **changes)])

    @cached_property
    def people_by_secret(self) -> dict[str, Player]:
        """The people, by the value of their cookie."""
        return {player.secret: player for player in self.people()}

    @property
    def current(self) -> Round | None:
        """The round on the wall."""
        return self.rounds[-1] if self.settings.screen == "round" else None

    @property
    def run_on_wall(self) -> int:
        """The play of a game that the wall shows, or 0."""
        if self.current:
            return self.current.run
        runs = {"rules": self.settings.coming.get("run", 0), "debrief": self.settings.debrief_run}
        return runs.get(self.settings.screen, 0)

    def run(self, run: int) -> list[Round]:
        """The rounds of one play of a game."""
        return [each for each in self.rounds if each.run == run]

    def run_number(self, run: int) -> int:
        """Which play of its game a run is, counted from 1."""
        game = self.run(run)[0].game
        return len({each.run for each in self.rounds if each.game == game and each.run <= run})

    def people(self) -> list[Player]:
        """The players who are not robots, including those who were removed."""
        return [player for player in self.players.values() if not player.robot]

    def robots(self) -> list[Player]:
        """The robots that play now. Others that have played are kept for their names."""
        every = [player for player in self.players.values() if player.robot]
        by_kind = (
            [robot for robot in every if robot.robot == kind][:count]
            for kind, count in self.settings.robots.items()
        )
        return [robot for robots in by_kind for robot in robots]

    def scores(self, run: int) -> dict[int, Score]:
        """The scores of the people who have played in a run, by player id, the best first."""
        if run not in self.score_cache:
            self.score_cache[run] = self._ranked([each for each in self.run(run) if each.revealed])
        return self.score_cache[run]

    def _ranked(self, rounds: list[Round]) -> dict[int, Score]:
        coins: Counter[int] = Counter()
        for each in rounds:
            if each.result:
                coins.update(dict.fromkeys(each.answers, 0.0) | each.profits())
        ranked = {player.id for player in self.people() if not player.removed}
        totals = {who: round(coins[who], 2) for who in sorted(ranked & coins.keys())}
        order = sorted(totals, key=lambda who: -totals[who])
        ranks: dict[float, int] = {}
        return {
            who: Score(totals[who], ranks.setdefault(totals[who], place))
            for place, who in enumerate(order, 1)
        }
