"""What a plan adds to the wall: its list on the menu, its figures, and its questions."""

from collections import Counter

from markupsafe import Markup

from theseus_core.game.common.game_state import GameState
from theseus_core.game.common.html_templates import macros
from theseus_core.game.common.rounds import Round
from theseus_core.game.plans.lecture_plans import PLANS
from theseus_core.game.plans.plan_steps import is_over, part_on_wall
from theseus_core.game.play.host_steps import offered_steps

_html = macros("web/plan.html")


def plan_menu(state: GameState) -> Markup:
    """The list from which she picks a plan, or a part of one."""
    return _html("menu", plans=PLANS, step=state.settings.step)


def figure_wall(state: GameState) -> Markup | None:
    """The frame of the part's figure, if that is due. The page's script fills it."""
    part, poll = part_on_wall(state), state.current
    if not part or not state.settings.plan["figure"]:
        return None
    return _html("figure", part=part, poll=poll, votes=poll and _leading_votes(state, poll))


def closing_question(state: GameState) -> Markup:
    """The question for the room, once the part is over."""
    part = part_on_wall(state)
    if not part or not is_over(offered_steps(state)):
        return Markup()
    return _html("question", ask=part.ask)


def _leading_votes(state: GameState, poll: Round) -> tuple[list[int], int, int]:
    """The choices with the most votes, their votes each, and all votes. Robots do not count."""
    votes = Counter(
        answer["choice"] for who, answer in poll.answers.items() if not state.players[who].robot
    )
    most = max(votes.values(), default=0)
    return sorted(choice for choice in votes if votes[choice] == most), most, votes.total()
