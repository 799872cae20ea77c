from playwright.sync_api import expect
from pytest import approx

from .visit import Visit


def test_a_student_plays_lesson_1(server, visit):
    v = visit(server.url + "?trials=200")
    v.page.get_by_text("Lessons", exact=True).click()
    v.press("1. Be a worker", "link")
    v.idle()
    expect(v.page.get_by_role("heading", name="Paid to agree")).to_be_hidden()
    expect(v.page.locator(".ts-panel")).to_have_count(0)

    v.press("Full effort")
    v.idle().control("Your effort %").press("End")
    for number in range(1, 11):
        assert not v.idle().trace("flat-earnings", "expected")
        assert not v.page.get_by_text("The answer:").count()
        v.press(f"Play round {number}")
    expect(v.page.locator(".ts-answer").first).to_contain_text("Not quite. The answer: None.")
    expect(v.page.locator(".ts-verdicts").first).to_contain_text("Your total: −10 coins")
    v.plots("flat-earnings", "your average", "y", [3 - 2, 3 - 4])
    assert v.idle().trace("flat-earnings", "expected")["y"][0] == 3

    v.press("Full effort")
    v.idle().press("Show the answer")
    expect(v.page.locator(".ts-answer").nth(1)).to_contain_text("Right.")
    v.idle().press("Play 10 rounds")
    v.sees(lambda: len(v.trace("theseus-earnings", "one round")["y"]), 11)
    v.type("Your effort %", 100)
    expect(v.page.locator(".ts-verdicts").nth(1)).to_contain_text("Expected: 2 coins")
    v.press("Play 1,000 rounds")
    expect(v.page.locator(".ts-verdicts").nth(1)).to_contain_text("over 1,001 rounds")
    v.sees(lambda: v.trace("theseus-earnings", "your average")["y"][1], 2, abs=0.2)

    v.press("Yes, now and then")
    v.idle().plots("luck-earnings", "expected", "y", [2, 2])
    v.page.get_by_role("heading", name="Luck", exact=True).evaluate("e => e.scrollIntoView()")
    v.page.wait_for_function(
        """() => JSON.parse(localStorage["theseus-progress"]).lessons["1-be-a-worker"].place?.cell >= 8"""
    )
    v.page.reload()
    expect(v.idle().page.locator(".ts-question").nth(2)).to_contain_text(
        "You said: Yes, now and then"
    )
    expect(v.page.locator(".ts-answer").first).to_contain_text("Not quite.")
    expect(v.page.locator(".ts-verdicts").first).to_contain_text("Your total: −10 coins")
    expect(v.page.get_by_role("heading", name="Luck", exact=True)).to_be_in_viewport()

    v.press("Show the answer")
    quiz = v.page.locator(".ts-quiz")
    for choice in ("They stay careless", "8 coins"):
        v.idle().press(choice)
    expect(quiz).to_contain_text("Not yet. Try again. Square each gap first.")
    expect(v.control("8 coins", "button")).to_be_disabled()
    for choice in ("2 coins", "Try less, to save cost", "Add a little to each weight"):
        v.idle().press(choice)
    expect(quiz).to_contain_text("No. The answer: Keep up full effort.")
    expect(quiz).to_contain_text("Your score: 1.5 of 3")
    v.press("Next: Lesson 2, Truth discovery", "link")
    v.idle().press("With the least weight")
    expect(v.idle().page.locator(".ts-person span")).to_have_text(["20%"] * 5)
    v.press("Next iteration")
    expect(v.panel("step-tasks")).to_contain_text("Iteration 1")
    v.page.get_by_text("Lessons", exact=True).click()
    expect(v.page.locator(".ts-progress")).to_have_text(["score 1.5 of 3", "begun", *[""] * 5])
    v.press("Dashboard", "link")
    v.idle().plots("feasible", "feasible range", "x", [0.168469, 0.304271])
    expect(v.page).to_have_url(server.url + "dashboard.ipynb?trials=200")


STORED = """if (!sessionStorage.begun) localStorage["theseus-progress"] = JSON.stringify({ version: 1, lessons: {
  "6-break-it": { answers: { collusion: { choice: 0, shown: true }, cheat: { choice: 1, shown: false }, gone: { choice: 0, shown: true }, bias: { choice: 9 } } } } });
  sessionStorage.begun = 1"""


def test_she_comes_back_to_lesson_6_cheats_and_starts_again(server, visit):
    v = visit(server.url + "lessons/6-break-it.ipynb", script=f"if (location.host) {{ {STORED} }}")
    expect(v.page.locator(".ts-question").nth(1)).to_contain_text("You said: Yes, by idling")
    for way in ("Idle", "Shade readings", "Copy a constant", "Collude"):
        v.press(way)
    assert v.idle().trace("cheats", "profit")["y"] == approx(
        [2, -18, 2.107, -1.333, 9.333], rel=0.03, abs=0.04
    )
    expect(v.page.locator(".ts-players")).to_contain_text("Pay 9.33 − cost 0 = profit 9.33 coins")
    v.page.set_viewport_size({"width": 360, "height": 740})
    v.page.get_by_text("Lessons", exact=True).click()
    expect(v.page.get_by_text("begun", exact=True)).to_be_in_viewport(ratio=1)
    v.press("Start this lesson again")
    expect(v.idle().control("Well under half", "button")).to_be_visible()
    expect(v.page.get_by_role("heading", name="Cheat on your own")).to_be_hidden()
    v.page.reload()
    v.idle().press("Bring my answers back")
    expect(v.page.locator(".ts-question").nth(1)).to_contain_text("You said: Yes, by idling")

    # No attempt is lost, however often she starts again.
    for button in ("Start this lesson again", "Back to my earlier answers (begun)"):
        v.idle().page.get_by_text("Lessons", exact=True).click()
        v.press(button)
        if button.startswith("Start"):
            v.idle().press("About half")
    expect(v.page.locator(".ts-question").first).to_contain_text("You said: Well under half")
    v.idle().page.get_by_text("Lessons", exact=True).click()
    v.press("Back to my earlier answers (begun)")
    expect(v.page.locator(".ts-question").first).to_contain_text("You said: About half")


ASLEEP = (
    """addEventListener("storage", (event) => window.asleep && event.stopImmediatePropagation())"""
)


def test_an_older_tab_never_erases_a_finished_lesson(server, visit):
    address = server.url + "lessons/5-unknown-costs.ipynb"
    older = visit(address, script=ASLEEP)
    older.page.evaluate("window.asleep = true")  # as a tab that a phone has frozen
    newer = Visit(older.page.context.new_page()).open(address)
    newer.answer_all()
    for choice in ("Best noise 8, highest costs", "The same pay, more profit", "It falls"):
        newer.idle().press(choice)
    stored = """JSON.parse(localStorage["theseus-progress"]).lessons["5-unknown-costs"]"""
    older.page.wait_for_function(f"{stored}.done")

    older.press("It depends on her costs")
    expect(older.page.locator(".ts-quiz")).to_contain_text("Your score: 3 of 3")
    expect(older.page.locator(".ts-question").first).to_contain_text("You said: Yes.")
    kept = older.idle().page.evaluate(stored)
    assert (kept["score"]["points"], kept["answers"]["band"]) == (3, {"choice": 0, "shown": True})

    older.page.get_by_text("Lessons", exact=True).click()
    older.press("Start this lesson again")
    expect(newer.control("It depends on her costs", "button")).to_be_visible()
    newer.press("Bring my answers back")
    expect(newer.page.locator(".ts-quiz-score")).to_be_visible()
    newer.page.goto("about:blank")
    assert not newer.errors


def test_she_compares_rules_and_empties_a_crowd_in_lesson_7(server, visit):
    v = visit(server.url + "lessons/7-a-better-rule.ipynb")

    def answer(choice):
        v.idle().press(choice)
        v.idle().press("Show the answer")
        v.idle()

    answer("Same effort, steadier pay")
    v.type("Penalty rate a", 0.25)
    v.plots("steadier-1", "her best honest choice", "x", [75, 75])
    expect(v.control("Correlation", "button")).to_be_visible()
    expect(v.control("Not at all", "button")).to_be_hidden()
    v.page.get_by_text("Optional: pay by trust").click()
    answer("Not at all")
    v.plots("pot-1", "her best honest choice", "x", [0])
    v.control("Pot").press("End")
    v.plots("pot-1", "her best honest choice", "x", [100])

    answer("Correlation")
    row = v.page.get_by_role("row").filter(has_text="Random peer").get_by_role("cell")
    expect(row).to_contain_text(["Random peer", "full", "0.11", "7.3", "7.3", "1.8"])
    v.type("Prize", 5)
    v.plots("rivals-1", "her best honest choice", "x", [0, 100, 100, 100, 100, 0])
    top = v.control("Prize").bounding_box()["y"]
    plot = v.panel("rivals-1").bounding_box()
    assert plot["y"] + plot["height"] - top < 700

    v.page.set_viewport_size({"width": 390, "height": 844})
    expect(row.nth(2).get_by_text("Slack or shade")).to_be_visible()
    assert v.page.locator(".ts-rivals .ts-table").evaluate("e => e.scrollWidth <= e.clientWidth")

    answer("Swings up and down, and settles")
    v.sees(lambda: v.trace("learning-1", "volunteers")["y"][-1], 40 * 1.5 / 3.5, abs=0.01)
    v.type("Threshold Δ", 0.9)
    v.sees(lambda: v.trace("learning-1", "volunteers")["y"][-1], 0)
    v.page.get_by_text("Optional: joining by mistake").click()
    answer("They all leave")
    v.type("Mistakes in 100", 25)
    expect(v.panel("mistakes-1")).to_contain_text("nobody chooses to join")
    v.type("Mistakes in 100", 0)
    v.plots("mistakes-1", "volunteers", "y", [17.461] * 20)
    expect(v.page.locator(".ts-answer .ts-good")).to_have_count(5)

    # Her place is now in an optional section, which a reload folds again.
    place = (
        """JSON.parse(localStorage["theseus-progress"]).lessons["7-a-better-rule"].place?.cell"""
    )
    cell = v.panel("mistakes-1").evaluate(
        "e => (e.scrollIntoView(), e.closest('[cell-index]').getAttribute('cell-index'))"
    )
    v.page.wait_for_function(f"{place} == {cell}")
    v.page.reload()
    expect(v.idle().page.get_by_text("Optional: joining by mistake")).to_be_in_viewport()
