"""The player and her peer, with the sums of one round."""

import numpy as np
from markupsafe import Markup

from theseus_core.dashboard.crowd_icons import person
from theseus_core.dashboard.widgets.board import joined, tag
from theseus_core.display.formatting import amount, coins
from theseus_core.model.lesson_game import Played
from theseus_core.model.mechanism.contract import Contract


def receipt(
    contract: Contract,
    played: Played,
    you: tuple[str, str],
    peer: tuple[str, str],
    typical: bool = False,
) -> Markup:
    """The last round, or with `typical` the one whose pay is nearest the average.

    `you` and `peer` each give the mood of an icon, and a few words on what she does.

    The penalty is worked out from the rounded amounts, so the sums add up as they are shown.
    """
    shown = int(np.argmin(np.abs(played.pay - played.pay.mean()))) if typical else -1
    own, theirs = played.own[shown], played.peer[shown]
    bonus, cost = round(contract.b, 2), round(played.cost, 2)
    pay = round(float(played.pay[shown]), 2)
    penalty = bonus - pay
    paid = f"Bonus {amount(bonus)} − penalty {amount(penalty)} = pay {amount(pay)}"
    sums = tag(
        "div",
        tag("small", "A typical round" if typical else "The last round"),
        tag("span", paid if contract.a else ""),
        tag("b", f"Pay {amount(pay)} − cost {amount(cost)} = profit {coins(pay - cost)}"),
        style="ts-sums",
    )
    return joined(
        [
            person(you[0], "you", "You", you[1], f"Room 1: “{own[0]:.1f} °C”"),
            sums,
            person(peer[0], "peer", "Your peer", peer[1], f"Room 1: “{theirs[0]:.1f} °C”"),
        ]
    )
