"""What the wall shows: how to join, the game's screen, who has answered, and the host's buttons."""

import json
from collections.abc import Sequence

from markupsafe import escape

from theseus_core.game.common.game_state import GameState
from theseus_core.game.common.html_templates import macros, shared
from theseus_core.game.games import GAMES
from theseus_core.game.games.paper import stages
from theseus_core.game.games.paper.round_results import debrief_wall
from theseus_core.game.games.polls.poll_game import votes
from theseus_core.game.plans.lecture_plans import PLANS, is_over, part_on_wall
from theseus_core.game.play.csv_exports import csv_files
from theseus_core.game.play.host_steps import game_on_wall, offered_steps
from theseus_core.game.play.session import GameSession
from theseus_core.server.room.login_pages import qr_picture
from theseus_core.server.room.ports import is_loopback

_html = macros("web/wall.html", GAMES=GAMES, qr_picture=qr_picture, is_loopback=is_loopback)

_MAX_URL = 300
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
    title = game.title(terms) if game else _TITLES[settings.screen]
    part, steps = part_on_wall(state), offered_steps(state)
    closing_question = _html.discuss(part.ask) if part and is_over(steps) else ""
    return {
        "top": _html.top(session, title, _as_typed(urls[0])),
        "main": f"{_main(session, urls)}{closing_question}",
        "steps": _html.steps(state, steps, fields),
        "values": escape(json.dumps(values)),
    }


def attendance_parts(state: GameState, here: set[int]) -> dict[str, str]:
    """The parts that change as players come, go and answer."""
    people = [player for player in reversed(state.people()) if not player.removed]
    present, current = here & {each.id for each in people}, state.current
    answered, expected = set[int](), set[int]()
    if current:
        answered = {who for who in current.answers if not state.players[who].removed}
        expected = answered | {x for x in present if GAMES[current.game].may_answer(current, x)}
    people.sort(key=lambda player: player.id not in here)
    robots, away = len(state.robots()), len(people) - len(present)
    return {
        "people": _html.people(people, here, robots),
        "count": _html.count(current, len(answered), len(expected), len(present), away, robots),
    }


def roster(state: GameState) -> str:
    """All people, each with her last revealed answer, so that the host can find a troublemaker."""
    answers = {}
    if last := next((each for each in reversed(state.rounds) if each.revealed), None):
        describe = GAMES[last.game].describe
        answers = {who: describe(last.terms, answer) for who, answer in last.answers.items()}
    return _html.roster(sorted(state.people(), key=lambda player: player.name), answers)


def _as_typed(url: str) -> str:
    """An address as a student types it. A prefix keeps its last slash, for relative links."""
    short = url.removeprefix("http://")
    return short.removesuffix("/") if short.count("/") == 1 else short


def _main(session: GameSession, urls: Sequence[str]) -> str:
    state, current = session.state, session.state.current
    game, terms = game_on_wall(state)
    if (part := part_on_wall(state)) and state.settings.plan["figure"]:
        return _html.plan_figure(part, current, current and votes(state, current)[0])
    if state.settings.screen == "debrief":
        return debrief_wall(state, state.settings.debrief_run)
    if game and current and current.revealed and game.called_off and not current.has_readings:
        return shared.called_off(game.called_off)
    if game and current and (own := game.wall(state, current)):
        return own
    invitation = _html.invitation(session, urls, _as_typed(urls[0]), on_menu=not game)
    if game:
        return _html.briefing(game.title(terms), game.rules(terms), current, invitation)
    return _html.menu(session, invitation, _plan_list(state), csv_files(state))


def _plan_list(state: GameState) -> str:
    groups = {"From the start": {f"{name}/0": f"A lecture of {name}" for name in PLANS}}
    for name, parts in PLANS.items():
        later = {f"{name}/{at}": f"Minute {at}: {part.title}" for at, part in parts.items() if at}
        groups[f"A part of the {name}"] = later
    return shared.step_list(state, "A plan for the lecture", "Teach this plan", groups)
