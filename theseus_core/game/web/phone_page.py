"""What a player's phone shows. No result gets here before it is revealed."""

from theseus_core.display.formatting import coins
from theseus_core.game.common.game_state import GameState, Player, Round
from theseus_core.game.common.html_templates import macros, message
from theseus_core.game.games import GAMES
from theseus_core.game.play.session import MAX_STUDENT_ID, REMOVED, may_answer

_html = macros("web/phone.html", MAX_STUDENT_ID=MAX_STUDENT_ID)


def phone_parts(state: GameState, player: Player) -> dict[str, str]:
    """The HTML of each part of her page, by the id of its element."""
    scores = state.scores(state.run_on_wall)
    asking = state.settings.ask_student_id and player.student_id is not None
    return {
        "top": _html("top", name=player.name, score=scores.get(player.id), ranked=len(scores)),
        "main": _main(state, player),
        "seat": _html("seat", code=player.seat_code, asking=asking, given=bool(player.student_id)),
    }


def _main(state: GameState, player: Player) -> str:
    settings, current = state.settings, state.current
    if player.removed:
        return message("You are out of the game", REMOVED, "idle")
    if settings.ask_student_id and player.student_id is None:
        return _html("ask_student_id")
    if current:
        title = GAMES[current.game].title(current.terms)
        return _html("in_round", title=title, body=_round(state, current, player))
    if settings.screen == "rules":
        game = GAMES[settings.coming["game"]]
        terms = game.terms(state, settings.coming)
        return _html("rules", title=game.title(terms), rules=game.rules(terms))
    if score := state.scores(state.run_on_wall).get(player.id):
        return message(
            f"You have {coins(score.coins)}", "The debrief is on the big screen.", "keen"
        )
    return message(
        f"You are {player.name}", "Keep this page open, and watch the big screen.", "keen"
    )


def _round(state: GameState, current: Round, player: Player) -> str:
    game, answer = GAMES[current.game], current.answers.get(player.id)
    if not may_answer(current, player.id):
        return message("You play the next round", "This one began before you came in.")
    if current.revealed and game.called_off and not current.has_readings:
        return message("Called off", game.called_off)
    if current.revealed:
        return game.phone_result(state, current, player.id)
    form = game.answer_form(state.run(current.run), player.id) if current.phase == "open" else ""
    if answer:
        return _html("answered", did=game.describe(current.terms, answer), form=form)
    return form or message("The round has closed", "No answer of yours counted.")
