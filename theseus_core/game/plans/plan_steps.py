"""The host's steps through a plan. Within a part they are the game's own steps.

Her place is stored as `settings.plan`: the plan's `name`, the `minute` of the part, `figure` while
the part's figure is on the wall, and `paused` once she has left the plan for the menu.
"""

from dataclasses import replace

from theseus_core.game.common.game_state import Data, GameState
from theseus_core.game.common.game_type import MENU, HostStep, Steps
from theseus_core.game.games import GAMES
from theseus_core.game.games.paper import paper_steps
from theseus_core.game.games.paper.stages import STAGES, stage_of

from .lecture_plans import PLANS, PlanPart

_LEAVING = ("stage", "skip", "debrief", "resume", "menu")
"""The keys of the games' steps that lead out of a part."""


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
    elif debrief := paper_steps.from_menu(state).get("debrief"):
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
    first = {"game": paper_steps.KEY, "stage": stage, "number": 1}
    last = next(reversed(paper_steps.last_rounds(state).values()), None)
    if not last or stage_of(last.terms).number[0] > stage_number:
        return first
    for coming in (paper_steps.continuation(state, last.run), paper_steps.next_in_stage(last)):
        if coming and stage_of(coming).number[0] == stage_number:
            return coming
    return first | {"run": last.run}
