"""The state of a class's game, which the database stores and the pages show."""

import secrets
from collections import Counter
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, TypeAlias

from .players import ROBOT_KINDS, Player
from .rounds import Data, Round

Screen: TypeAlias = Literal["menu", "rules", "round", "debrief", "figure"]


@dataclass(frozen=True)
class HostSettings:
    """Everything that the host decides, and where she is in the game."""

    token: str
    host_key: str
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
    """Her place in a plan of the teaching guide, as `plan_steps` describes it."""
    options: dict[str, Data] = field(default_factory=dict)
    """For each game, what she has changed for its next round."""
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
    """Players are by id, and rounds are in the order in which they opened."""

    settings: HostSettings
    players: dict[int, Player] = field(default_factory=dict)
    rounds: list[Round] = field(default_factory=list)
    score_cache: dict[int, dict[int, Score]] = field(default_factory=dict, compare=False)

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
