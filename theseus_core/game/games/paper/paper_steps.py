"""The host's steps through the paper's game, and her changes to the contract of a stage."""

from theseus_core.game.common.game_state import Data, GameState, Round
from theseus_core.game.common.game_type import MENU, HostStep, Steps, close_or_reveal, sent_number
from theseus_core.model.mechanism.contract import Contract

from .stages import FLAT_PAY, IN_OR_OUT, ROUNDS_PER_STAGE, UNRAVELLING, contract_of, stage_of

KEY = "paper"
MAX_PENALTY, MAX_BONUS = 10, 100
_CONTINUE = "Continue the paper's game"


def last_rounds(state: GameState) -> dict[int, Round]:
    """The last revealed round of each run, by run, with the most recently played run last."""
    last = {each.run: each for each in state.rounds if each.game == KEY and each.revealed}
    return dict(sorted(last.items(), key=lambda pair: pair[1].id))


def from_menu(state: GameState) -> Steps:
    """Continue the latest game, start a new one, or open the debrief of any."""
    played = list(last_rounds(state).values())
    resume = resuming(state, played[-1].run) if played else {}
    if unplayed := _skipped_to(state):
        resume = {"resume": HostStep(_CONTINUE, "rules", coming=unplayed)}
    first = {"game": KEY, "stage": FLAT_PAY, "number": 1}
    start = HostStep("Start the paper's game", "rules", coming=first)
    latest = {"debrief": _debrief(played[-1])} if played else {}
    earlier = {f"debrief-{each.run}": _debrief(each, in_footer=False) for each in played}
    return resume | {"paper": start} | latest | earlier


def from_rules(coming: Data) -> Steps:
    """Open the round, or skip its stage."""
    steps = {"open": HostStep(f"Open round {coming['number']}", coming=coming)}
    if (following := stage_of(coming).following) is not None:
        skipped = coming | {"stage": following, "number": 1}
        steps["skip"] = HostStep("Skip this stage", "rules", coming=skipped)
    if "run" in coming:
        steps["debrief"] = HostStep("Debrief", "debrief", debrief_run=coming["run"])
    return steps


def from_round(current: Round) -> Steps:
    """The large button plays three rounds of each stage, but the host may play more or fewer."""
    if not current.revealed:
        return close_or_reveal(current)
    number, following = current.terms["number"], stage_of(current.terms).following
    onward = {"debrief": _debrief(current)}
    if following is not None:
        onward = {"stage": _stage_rules(current, following, "Next stage")}
    if number < ROUNDS_PER_STAGE:
        steps = {
            "again": HostStep(f"Open round {number + 1}", coming=next_in_stage(current))
        } | onward
    else:
        steps = onward | {"again": HostStep("One more round", coming=next_in_stage(current))}
    if current.terms["stage"] == IN_OR_OUT:
        steps["unravel"] = _stage_rules(current, UNRAVELLING, "Show unravelling")
    steps.setdefault("debrief", _debrief(current, in_footer=False))
    return steps | {"menu": MENU}


def resuming(state: GameState, run: int) -> Steps:
    """The step that continues a game, unless it is over."""
    step = HostStep(_CONTINUE, "rules", coming=continuation(state, run))
    return {"resume": step} if step.coming else {}


def continuation(state: GameState, run: int) -> Data | None:
    """The round with which a game continues, or None if it is over.

    If the host had already put up the rules of a later stage, the game continues there.
    """
    last = state.run(run)[-1]
    earlier = (record["settings"]["coming"] for record in reversed(state.settings.undo))
    shown = next((x for x in (state.settings.coming, *earlier) if x.get("run") == last.run), None)
    if shown and stage_of(shown).number > stage_of(last.terms).number:
        return _first_in_stage(last, shown["stage"])
    if last.terms["number"] < ROUNDS_PER_STAGE:
        return next_in_stage(last)
    following = stage_of(last.terms).following
    return None if following is None else _first_in_stage(last, following)


def _skipped_to(state: GameState) -> Data | None:
    """The later stage at which the host left a new game before she had opened its first round."""
    for record in reversed(state.settings.undo):
        screen, coming = record["settings"]["screen"], record["settings"]["coming"]
        if screen == "rules" and coming["game"] == KEY:
            played = record["opened"] or "run" in coming
            return None if played or coming["stage"] == FLAT_PAY else coming
    return None


def next_in_stage(last: Round) -> Data:
    """One more round of this round's stage."""
    return _first_in_stage(last, last.terms["stage"]) | {"number": last.terms["number"] + 1}


def _first_in_stage(last: Round, stage: int) -> Data:
    return {"game": KEY, "run": last.run, "stage": stage, "number": 1}


def _stage_rules(last: Round, stage: int, label: str) -> HostStep:
    return HostStep(label, "rules", coming=_first_in_stage(last, stage))


def _debrief(last: Round, in_footer: bool = True) -> HostStep:
    return HostStep("Debrief", "debrief", debrief_run=last.run, in_footer=in_footer)


def place_on_wall(state: GameState) -> Data | None:
    """The `run` and `stage` that a change of contract is for: those last shown on the wall."""
    coming = state.settings.coming
    if state.settings.screen == "rules" and coming["game"] == KEY:
        return _place(coming)
    last = next((each for each in reversed(state.rounds) if each.game == KEY), None)
    return {"run": last.run, "stage": last.terms["stage"]} if last else None


def next_contract(state: GameState, coming: Data) -> Contract:
    """The host's latest change, or else the contract of the stage's last round, or its default."""
    stage = stage_of(coming)
    if stage.flat:
        return stage.contract
    for changed in reversed(state.settings.options.values()):
        if _place(changed) == _place(coming):
            return contract_of(changed)
    earlier = [each.terms for each in state.run(coming.get("run", 0))]
    if earlier and earlier[-1]["stage"] == coming["stage"]:
        return contract_of(earlier[-1])
    return stage.contract


def changed_contract(state: GameState, sent: Data) -> dict[str, Data]:
    """The entry for `settings.options`, if the host has sent `a` or `b`."""
    place = place_on_wall(state)
    if not place or not sent.keys() & {"a", "b"}:
        return {}
    contract = next_contract(state, place)
    values = {"a": contract.a, "b": contract.b} | sent
    a = sent_number(values, "a", "The penalty rate a", 0, MAX_PENALTY)
    b = sent_number(values, "b", "The bonus b", 0, MAX_BONUS)
    return {f"{place['run']}/{place['stage']}": place | {"a": a, "b": b}}


def contract_fields(state: GameState) -> dict[str, tuple[str, float]]:
    """The labels and values of `a` and `b`, if the host may change them now."""
    place, current = place_on_wall(state), state.current
    if not place or stage_of(place).flat or (current and not current.revealed):
        return {}
    contract = next_contract(state, place)
    return {"a": ("Penalty a", round(contract.a, 4)), "b": ("Bonus b", round(contract.b, 2))}


def _place(coming: Data) -> Data:
    return {"run": coming.get("run", 0), "stage": coming["stage"]}
