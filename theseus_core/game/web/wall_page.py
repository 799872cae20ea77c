"""What the wall shows: how to join, the game's screen, who has answered, and the host's buttons."""

import json
from collections.abc import Sequence

from markupsafe import escape

from theseus_core.game.common.game_state import GameState
from theseus_core.game.common.html_templates import macros, shared_html, step_list
from theseus_core.game.games import GAMES
from theseus_core.game.games.paper import stages
from theseus_core.game.games.paper.debrief import debrief_wall
from theseus_core.game.games.polls.poll_game import votes
from theseus_core.game.plans.lecture_plans import PLANS, is_over, part_on_wall
from theseus_core.game.play.csv_exports import csv_files
from theseus_core.game.play.host_steps import game_on_wall, offered_steps
from theseus_core.game.play.session import GameSession
from theseus_core.server.room.login_pages import qr_picture
from theseus_core.server.room.ports import is_loopback

_html = macros("web/wall.html")

_TIMERS = {0, 10, 20, 30, 60, 120}
_MAX_NAMES, _MAX_URL = 24, 300
_TITLES = {"menu": "The live game", "debrief": "The debrief", "figure": "From the dashboard"}


def join_urls(origins: Sequence[str], base: str, chosen: str) -> list[str]:
    """The addresses at which phones may find the game, the likeliest first.

    If the host's page came through a proxy, or by a name, its own `base` is the likeliest.

    >>> join_urls(["10.0.0.2:8900"], "http://127.0.0.1:8900/", "")
    ['http://10.0.0.2:8900/']
    >>> join_urls(["10.0.0.2:8900"], "https://example.org/game/", "")
    ['https://example.org/game/', 'http://10.0.0.2:8900/']
    """
    urls = [origin if "://" in origin else f"http://{origin}/" for origin in origins]
    port = origins[0].rpartition(":")[2]
    direct = is_loopback(_as_typed(base)) and base.endswith(f":{port}/")
    if base.startswith(("http://", "https://")) and len(base) < _MAX_URL and not direct:
        urls = [base, *(url for url in urls if url != base)]
    return sorted(urls, key=lambda url: url != chosen)


def screen_parts(session: GameSession, urls: Sequence[str]) -> dict[str, str]:
    """The parts that change only with the host's commands, as HTML by the id of their element."""
    state, settings = session.state, session.state.settings
    game, terms = game_on_wall(state)
    fields = stages.contract_fields(state) if game and game.key == stages.KEY else {}
    switches = {key: getattr(settings, key) for key in ("seconds", "locked", "ask_student_id")}
    values = switches | settings.robots | {key: value for key, (_, value) in fields.items()}
    return {
        "top": _html(
            "top",
            title=game.title(terms) if game else _TITLES[settings.screen],
            locked=settings.locked,
            address=_as_typed(urls[0]),
            code=session.keys.spaced_code,
        ),
        "main": f"{_main(session, urls)}{_closing_question(state)}",
        "steps": _steps(state, fields),
        "values": escape(json.dumps(values)),
    }


def attendance_parts(state: GameState, here: set[int]) -> dict[str, str]:
    """The parts that change as players come, go and answer."""
    people = [player for player in reversed(state.people()) if not player.removed]
    present, robots, current = here & {each.id for each in people}, state.robots(), state.current
    answered, expected = set[int](), set[int]()
    if current:
        answered = {who for who in current.answers if not state.players[who].removed}
        expected = answered | {x for x in present if GAMES[current.game].may_answer(current, x)}
    counts = {"answered": len(answered), "expected": len(expected), "here": len(present)}
    counts |= {"away": len(people) - len(present), "robots": len(robots)}
    named = sorted(people, key=lambda player: player.id not in here)[:_MAX_NAMES]
    more = len(people) - len(named)
    return {
        "people": _html("people", players=named, here=here, more=more, robots=len(robots)),
        "count": _html("count", round=current, **counts),
    }


def roster(state: GameState) -> str:
    """All people, each with her last revealed answer, so that the host can find a troublemaker."""
    answers = {}
    if last := next((each for each in reversed(state.rounds) if each.revealed), None):
        describe = GAMES[last.game].describe
        answers = {who: describe(last.terms, answer) for who, answer in last.answers.items()}
    return _html("roster", players=sorted(state.people(), key=lambda p: p.name), answers=answers)


def _as_typed(url: str) -> str:
    """An address as a student types it. A prefix keeps its last slash, for relative links."""
    short = url.removeprefix("http://")
    return short.removesuffix("/") if short.count("/") == 1 else short


def _main(session: GameSession, urls: Sequence[str]) -> str:
    state, keys = session.state, session.keys
    (game, terms), current = game_on_wall(state), state.current
    if (part := part_on_wall(state)) and state.settings.plan["figure"]:
        people = current and votes(state, current)[0]
        return _html("plan_figure", part=part, poll=current, votes=people)
    if state.settings.screen == "debrief":
        return debrief_wall(state, state.settings.debrief_run)
    if game and current and current.revealed and game.called_off and not current.has_readings:
        return shared_html("called_off", reason=game.called_off)
    if game and current and (own := game.wall(state, current)):
        return own
    address = _as_typed(urls[0])
    invitation = _html(
        "invitation",
        qr=qr_picture(urls[0], keys),
        address=address,
        code=keys.spaced_code,
        urls=() if game else urls,
        unreachable=not game and is_loopback(address.partition("/")[0]),
        from_dashboard=bool(state.settings.dashboard_url),
    )
    if game:
        values = {"title": game.title(terms), "rules": game.rules(terms), "round": current}
        return _html("briefing", invitation=invitation, **values)
    return _html(
        "menu",
        invitation=invitation,
        settings=state.settings,
        allows_names=session.allows_names,
        plans=_plan_list(state),
        game_controls=[each.menu(state) for each in GAMES.values()],
        downloads=csv_files(state),
    )


def _steps(state: GameState, fields: dict[str, tuple[str, float]]) -> str:
    settings, current = state.settings, state.current
    timed = not current.revealed if current else settings.screen == "rules"
    return _html(
        "steps",
        step=settings.step,
        offered={key: step for key, step in offered_steps(state).items() if step.in_footer},
        last_step=settings.undo[-1]["label"] if settings.undo else "",
        timers=sorted(_TIMERS | {settings.seconds}) if timed else [],
        fields=fields,
    )


def _plan_list(state: GameState) -> str:
    groups = {"From the start": {f"{name}/0": f"A lecture of {name}" for name in PLANS}}
    for name, parts in PLANS.items():
        later = {f"{name}/{at}": f"Minute {at}: {part.title}" for at, part in parts.items() if at}
        groups[f"A part of the {name}"] = later
    return step_list(state, "A plan for the lecture", "Teach this plan", groups)


def _closing_question(state: GameState) -> str:
    """The question for the room, once a plan's part is over."""
    part = part_on_wall(state)
    return _html("discuss", question=part.ask) if part and is_over(offered_steps(state)) else ""
