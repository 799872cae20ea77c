"""Whatever a class does, every page can be drawn, says what is so, and keeps its secrets."""

import csv
import re
from collections import Counter

import numpy as np
import pytest
from pytest import approx

from tests.tables.asking import read_table
from theseus_core.game.games.polls.poll_game import lesson_questions
from theseus_core.game.play.csv_exports import readings_csv, results_csv
from theseus_core.game.play.host_steps import offered_steps

from .clients import words
from .offline_game import STAY, figure, typed

POLLS = lesson_questions()


def anything(rng, played):
    if played.game != "paper":
        return {"guess": int(rng.choice([1, 60, 300])), "choice": int(rng.integers(2))}
    options = [{"do": "measure", "effort": int(rng.choice([0, 35, 100]))}]
    options += [STAY] * (played.terms["stage"] in (2, 4))
    options += [{"do": "type", "typed": int(rng.choice([0, 20]))}] * (played.terms["stage"] == 3)
    return options[rng.integers(len(options))]


def selection(rounds):
    """Mean expected spend, and spend with everybody in, over rounds like the last."""
    a, b, stage = (rounds[-1].terms[key] for key in ("a", "b", "stage"))
    rows = []
    for each in rounds:
        if each.has_readings and [each.terms[key] for key in ("a", "b", "stage")] == [a, b, stage]:
            noises = np.array([x["ability"] for x in each.answers.values() if "effort" in x])
            size = len(each.answers)
            rows.append([np.sum(b - 2 * a * noises**2), size * (9 * a + 1)])
    return np.mean(rows, axis=0)


def assert_true_of(rounds, headline):
    """Check whichever claims a headline makes against the round's own data."""
    played, (spend, full_spend) = rounds[-1], selection(rounds)
    a, b, summary = played.terms["a"], played.terms["b"], played.result["class"]
    profit = {int(who): own["pay"] - own["cost"] for who, own in played.result["players"].items()}
    chose = {who: played.answers[who].get("effort") for who in profit}
    abilities, noises = np.linspace(1, 4, 301), np.linspace(1, 5, 4001)
    expected = b - a * (noises**2 + summary["variance"]) - 5 + noises
    gaining = [x for x in abilities if expected[noises >= x - 1e-9].max() >= -1e-9]

    best = noises[expected.argmax()]

    def typical(number):
        numbers = {who: played.answers[who].get("typed") for who in profit if chose[who] is None}
        assert [*numbers.values()].count(number) == max(Counter(numbers.values()).values())
        return np.median([profit[who] for who in numbers if numbers[who] == number])

    def near(text, value, by=0.011):
        return figure(text) == approx(value, abs=by)

    claims = {
        r"the class made (\d+)% effort": lambda x: near(x, 100 * summary["effort"], 0.51),
        r"earns (\S+) coins? more": lambda x: near(x, expected.max() - expected[-1]),
        r"only costs": lambda: expected.max() - expected[-1] < 0.01,
        r"in theory, (\d+)% effort": lambda x: near(x, 25 * (5 - best), 0.6),
        r"a loss on average|pay for nobody": lambda: not gaining,
        r"pay for everybody": lambda: gaining[-1] == 4,
        r"pay for a noise up to (\S+)": lambda x: near(x, gaining[-1], 0.02),
        r"for (\S+) coins? from those who joined": lambda x: near(x, spend, 0.51),
        r"for (\S+) coins? from everybody": lambda x: near(x, full_spend, 0.51),
        r"Nobody typed": lambda: None not in chose.values(),
        r"Typing (\S+)\s°C typically made (\S+)": lambda x, y: near(y, typical(figure(x))),
        r"honest class expects (\S+)": lambda x: near(x, b - 2 * a * best**2 - 5 + best, 0.03),
    }
    made = {claim: found for claim in claims if (found := re.search(claim, headline, re.I))}
    assert made, headline
    for claim, found in made.items():
        assert claims[claim](*found.groups()), headline


def take_any_step(t, rng):
    steps = [key for key in offered_steps(t.state) if key not in POLLS]
    if t.state.settings.screen == "menu" and rng.random() < 0.2:
        t.take(rng.choice(list(POLLS)))
    else:
        steps += ["undo"] * bool(t.state.settings.undo)
        t.take(steps[0] if rng.random() < 0.6 else rng.choice(steps))
    if rng.random() < 0.15:
        t.session.adjust({"a": rng.choice([0, 0.05, 0.3, 1, 10]), "b": rng.choice([0, 9, 100.0])})
    current = t.state.current
    if current and current.phase == "open":
        t.answer(*(anything(rng, current) if rng.random() < 0.85 else None for _ in t.players))


@pytest.mark.parametrize("seed", range(12))
def test_any_class_at_any_step(new_game, seed):
    rng = np.random.default_rng(seed)
    kinds = ("student", "honest", "lazy", "colluding")
    robots = {kind: int(rng.choice([0, 0, 4])) for kind in kinds}
    t = new_game(int(rng.choice([1, 2, 3, 9])), seed, **robots)
    t.take("paper", *["skip"] * (seed % 4))
    for _ in range(60):
        take_any_step(t, rng)
        current = t.state.current
        pages = [t.wall(), *map(t.phone, range(len(t.players)))]
        if not current or current.game != "poll":  # whose choices include "None"
            text = " ".join(map(words, pages))
            assert not re.search(r"\b(nan|None|inf)\b|(?<![\d.,])1 coins", text)
        if current and current.revealed and current.game != "poll":
            assert ("Called off" in pages[0]) == ("players" not in current.result)
            assert pages[0].partition("<details")[0].count("data-figure") == current.has_readings
            if current.game == "paper" and current.has_readings:
                assert_true_of(t.state.run(current.run), t.headline())
                assert len(t.headline().split()) <= 22
        for page in pages[1:]:
            cells = [figure(x) for x in re.findall(r"<td[^>]*>(.*?)</td>", page)]
            if len(cells) == 5:
                assert (cells[0] + cells[1], cells[2] + cells[3]) == approx((cells[2], cells[4]))
    assert t.state == t.database.load()


def test_a_receipt_names_her_peer_and_what_the_peer_chose(new_game):
    t = new_game(2).stage(2)
    t.play(100, 0)
    assert "Azure Badger , chose 0% effort" in words(t.phone(0))


def test_the_slider_has_no_value_at_first_and_then_her_last_choice(new_game):
    t = new_game(3).stage(2)
    assert "data-unset" in t.phone()
    t.play(85, 0, None)
    t.take("again").play(None, 0, None)
    t.take("again")
    assert ["data-unset" in t.phone(number) for number in range(3)] == [False, False, True]
    assert re.search(r'type="range"[^>]* value="85"', t.phone())


def test_people_are_ranked_without_the_robots(new_game):
    t = new_game(3, lazy=4).stage(1)
    t.play(50, 25, 50)
    ranks = [re.search(r"\S+ coins? rank \d of \d", words(t.phone(n)))[0] for n in range(3)]
    assert ranks == ["1 coin rank 2 of 3", "2 coins rank 1 of 3", "1 coin rank 2 of 3"]
    assert "Leading: Azure Badger 2 coins Amber Otter 1 coin Bronze Heron 1 coin" in words(t.wall())


def test_nothing_on_any_page_hangs_on_a_result_or_on_others_choices_before_the_reveal(new_game):
    games = [new_game(3, seed).stage(4) for seed in (1, 2)]
    games[0].answer(50, 0, typed(33))
    games[1].answer(50, 100, 20)
    for step in ((), ("close",)):
        first, second = ((t.take(*step).phone(), t.wall(), results_csv(t.state)) for t in games)
        assert first == second
    assert games[0].take("reveal").phone() != games[1].take("reveal").phone()


def test_players_with_the_same_choice_do_not_hide_one_another(new_game):
    t = new_game(4).stage(1)
    t.play(0, 100, 0, 0)
    players = t.plots()["headline"][0]
    assert (players["x"], players["y"]) == ([-1, 100, 0, 1], [3, -1, 3, 3])


def test_the_dots_report_an_error_that_all_share(new_game):
    t = new_game(2).take("dots", "open")
    (truth,) = t.play({"guess": 2}, {"guess": 4})["truths"]
    assert f"Estimate − truth: −{truth - 3} dots" in words(t.wall())


def test_the_debrief_puts_each_stage_beside_the_theory(new_game):
    t = new_game(2).stage(1)
    t.play(60, 20)
    t.take("again").play(0, 20)
    t.take("stage", "open").play(100, None)
    plots = t.take("debrief").plots()
    assert plots["headline"][1]["y"] == [6, 0]
    flat, called_off = words(t.wall()).split("Average effort ")[1:]
    assert flat.startswith("25% in theory 0% Joined 100% in theory 100%")
    assert "Total pay 6 coins in theory 6 coins" in flat
    assert called_off.startswith("– in theory 100% Joined 100% in theory 100% Error – in theory –")
    assert "Azure Badger 4.4 coins Amber Otter 3.6 coins" in words(t.wall())


def test_the_debrief_states_both_errors_and_no_cause(new_game):
    t = new_game(2).stage(1)
    flat = t.play(100, 100)["class"]["error"]
    t.take("stage").session.adjust({"a": 0})
    paid = t.take("open").play(0, 0)["class"]["error"]
    sentence = r"The error was (\S+) °C in “Flat pay”, and (\S+) °C in “Paid to agree”\."
    said = re.fullmatch(sentence, t.take("debrief").headline()).groups()
    assert [*map(figure, said)] == approx([flat, paid], rel=0.05)


@pytest.mark.parametrize("seed", range(30))
def test_your_data_opens_the_saved_readings_as_they_are(new_game, seed):
    rng = np.random.default_rng(seed)
    t = new_game(int(rng.choice([2, 3, 5, 30])), seed, honest=seed % 3, colluding=seed % 4)
    t.take("dots", "open") if seed % 2 else t.stage(int(rng.integers(1, 5)))
    for number in range(rounds := int(rng.choice([1, 2, 6]))):
        current = t.state.current
        answers = [anything(rng, current) | {"guess": int(rng.normal(80, 15))} for _ in t.players]
        t.answer(*((90, 40) if current.game == "paper" else answers[:2]), *answers[2:])
        last = number == rounds - 1
        t.take(*["close", "reveal"] * (last or not seed % 2))
        t.take(*["next" if seed % 2 else "again"] * (not last))
    played = [each for each in t.state.rounds if each.has_readings]
    read = read_table(readings_csv(t.state, 1).encode("utf-8-sig"))
    given = [
        x for each in played for own in each.result["players"].values() for x in own["readings"]
    ]
    assert sorted(read.readings.value) == sorted(given)
    assert read.truths.tolist() == [x for each in played for x in each.result["truths"]]
    assert not read.questions


def test_the_results_file_has_every_choice_and_payment(new_game):
    t = new_game(3).unravelling()
    pay = t.play(100, 50, STAY)["players"]["2"]["pay"]
    t.take("menu").take("6-break-it/cheat")
    t.play({"choice": 1})
    rows = list(csv.DictReader(results_csv(t.state).splitlines()))
    assert [(row["joined"], row["effort"], row["answer"]) for row in rows] == [
        ("yes", "1.0", ""),
        ("yes", "0.5", ""),
        ("no", "", ""),
        ("", "", POLLS["6-break-it/cheat"]["choices"][1]),
    ]
    assert (rows[1]["player"], rows[1]["peer"], float(rows[1]["pay"])) == (
        "Azure Badger",
        "Amber Otter",
        pay,
    )
