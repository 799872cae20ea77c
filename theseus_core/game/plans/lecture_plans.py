"""The lecture plans, and the host's steps through them. Within a part they are the game's own.

Her place is stored as `settings.plan`: the plan's `name`, the `minute` of the part, `figure` while
the part's figure is on the wall, and `paused` once she has left the plan for the menu.
"""

from dataclasses import replace
from typing import Literal, NamedTuple

from theseus_core.game.common.game_state import Data, GameState
from theseus_core.game.common.game_type import MENU, HostStep, Steps
from theseus_core.game.games import GAMES
from theseus_core.game.games.paper import paper_game
from theseus_core.game.games.paper.stages import KEY, STAGES, stage_of

_LEAVING = ("stage", "skip", "debrief", "resume", "menu")
"""The keys of the games' steps that lead out of a part."""


class PlanPart(NamedTuple):
    """One part of a lecture, which ends with the question `ask`.

    `key` is the number of a stage, a poll's key in `lesson_questions`, or a figure's key in
    `live_figures`. A poll is followed by the figure that has the same key.
    """

    title: str
    kind: Literal["stage", "dots", "poll", "figure", "debrief"]
    key: str
    ask: str


_DOTS = PlanPart("The dots", "dots", "", "Who here was careful, and how could I tell?")
_CARELESS = PlanPart(
    "One careless worker",
    "poll",
    "2-truth-discovery/careless",
    "What if most of the crowd erred in the same way?",
)
_EVERYONE = PlanPart(
    "Everyone careless",
    "poll",
    "2-truth-discovery/everyone",
    "Why not just filter out the bad readings?",
)
_FLAT_PAY = PlanPart("Flat pay", "stage", "1", "How would you pay for work that you cannot check?")
_AGREE = PlanPart(
    "Paid to agree", "stage", "2", "Why does agreeing with a stranger reward the truth?"
)
_PENALTY = PlanPart("The penalty", "poll", "3-the-contract/slack", "Why not make the penalty huge?")
_IN_OR_OUT = PlanPart(
    "In or out", "stage", "3", "Who should have joined? Whom did the others hurt?"
)
_BONUS = PlanPart(
    "The bonus", "poll", "3-the-contract/bonus", "Do we want those further volunteers?"
)
_BUDGET = PlanPart(
    "The budget", "poll", "4-choosing-delta/spend", "Would you budget for the worst case?"
)
_TALKING = PlanPart("Talking allowed", "stage", "4", "What would you need to agree on?")
_COLLUSION = PlanPart(
    "Collusion",
    "poll",
    "6-break-it/collusion",
    "Which assumption does this break, and what would mend it?",
)
_DEBRIEF = PlanPart("The debrief", "debrief", "", "Where did we differ from the theory, and why?")
_ACCURACY = PlanPart(
    "What the money buys",
    "figure",
    "accuracy",
    "Which number buys effort, and which picks the workers?",
)

PLANS = {
    "50 minutes": {
        0: _FLAT_PAY,
        8: _AGREE,
        15: _PENALTY,
        20: _IN_OR_OUT,
        29: _BONUS,
        34: _TALKING,
        41: _DEBRIEF,
        45: _ACCURACY,
    },
    "90 minutes": {
        0: _DOTS,
        12: _CARELESS,
        18: _EVERYONE,
        24: _FLAT_PAY,
        30: _AGREE,
        38: _PENALTY,
        44: _IN_OR_OUT,
        54: _BONUS,
        60: _BUDGET,
        66: _TALKING,
        74: _COLLUSION,
        79: _DEBRIEF,
        84: _ACCURACY,
    },
}
"""Each plan's parts by their first minute. A test keeps `docs/teaching.md` the same."""


def part_on_wall(state: GameState) -> PlanPart | None:
    """The part that is being taught. A stored place that no plan has any longer is ignored."""
    place = state.settings.plan
    return None if place.get("paused") else _part_at(place)


def with_plan(state: GameState, steps: Steps) -> Steps:
    """The steps that a screen offers, changed so that the large button follows the plan."""
    if state.settings.screen == "menu":
        return _from_menu(state, steps)
    part, place, current = part_on_wall(state), state.settings.plan, state.current
    if not part or (current and not current.revealed):
        return steps
    staying = {key: step for key, step in steps.items() if key not in _LEAVING}
    if part.kind == "poll" and place.get("figure"):
        del staying["again"]
    elif part.kind == "poll":
        figure = HostStep("Try it out", plan=place | {"figure": True})
        staying = {"figure": figure, "again": staying["again"]}
    following = _following(place)
    if is_over(steps):
        menu = replace(MENU, plan=following and following | {"paused": True})
        return {"onward": _start(state, following, "Next"), **staying, "menu": menu}
    menu = replace(MENU, plan=place | {"figure": False, "paused": True})
    return staying | {"onward": _start(state, following, "Skip to"), "menu": menu}


def is_over(steps: Steps) -> bool:
    """Whether the large button among these steps leads out of the part."""
    return next(iter(steps)) in ("onward", *_LEAVING)


def _part_at(place: Data) -> PlanPart | None:
    return PLANS.get(place.get("name", ""), {}).get(place.get("minute", 0))


def _following(place: Data) -> Data:
    """The place of the next part, which is empty after the last."""
    later = [minute for minute in PLANS[place["name"]] if minute > place["minute"]]
    return {"name": place["name"], "minute": later[0]} if later else {}


def _from_menu(state: GameState, steps: Steps) -> Steps:
    """She can continue a paused plan, or start at any part of any plan."""
    place = state.settings.plan
    resume = {"onward": _start(state, place, "Continue")} if _part_at(place) else {}
    starts = {
        f"{name}/{minute}": replace(
            _start(state, {"name": name, "minute": minute}, "Teach"), in_footer=False
        )
        for name, parts in PLANS.items()
        for minute in parts
    }
    if resume:
        steps = {key: step for key, step in steps.items() if key != "resume"}
    return resume | steps | starts


def _start(state: GameState, place: Data, verb: str) -> HostStep:
    """The step that opens the part at `place`. A debrief is passed over if nothing was played."""
    if not (part := _part_at(place)):
        return HostStep("End the plan", "menu", plan={})
    if part.kind == "stage":
        step = HostStep("", "rules", coming=_next_round(state, part.key))
    elif part.kind == "figure":
        step = HostStep("", "figure")
    elif part.kind == "poll":
        step = _poll(state, part.key, again=verb != "Continue")
    elif part.kind == "dots":
        step = GAMES["dots"].menu_steps(state)["dots"]
    elif debrief := GAMES[KEY].menu_steps(state).get("debrief"):
        step = debrief
    else:
        return _start(state, _following(place), verb)
    start = {"name": place["name"], "minute": place["minute"], "figure": part.kind == "figure"}
    return replace(step, label=f"{verb}: {part.title}", in_footer=True, plan=start)


def _poll(state: GameState, key: str, again: bool) -> HostStep:
    """Ask a poll. Unless it is to be asked `again`, return to its votes if they are the latest."""
    asking = GAMES["poll"].menu_steps(state)[key]
    last_question = state.rounds[-1].terms.get("question") if state.rounds else None
    if not again and asking.coming and last_question == asking.coming["question"]:
        return HostStep("", "round")
    return asking


def _next_round(state: GameState, stage_number: str) -> Data:
    """A part continues the latest game, with its coins, unless that game is already past it.

    Stage 3b belongs to the part of stage 3. A game never returns to a stage that it has left.
    """
    stage = [each.number for each in STAGES].index(stage_number)
    first = {"game": KEY, "stage": stage, "number": 1}
    last = next(reversed(paper_game.last_rounds(state).values()), None)
    if not last or stage_of(last.terms).number[0] > stage_number:
        return first
    for coming in (paper_game.continuation(state, last.run), paper_game.next_in_stage(last)):
        if coming and stage_of(coming).number[0] == stage_number:
            return coming
    return first | {"run": last.run}
