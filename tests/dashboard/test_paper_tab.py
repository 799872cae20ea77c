"""The paper tab. Its formulas are read back from their MathML, and evaluated as a reader would."""

import math
import re
from decimal import Decimal
from xml.etree import ElementTree

import pytest
from hypothesis import example, given, settings
from pytest import approx
from scipy import stats

from tests.helpers import BAND, QUARTER, plain_contract, plain_moment, scenarios
from theseus_core import Scenario, design
from theseus_core.dashboard import Dashboard
from theseus_core.dashboard.tabs.paper.conditions import budget_slide, contract_slide, range_slide
from theseus_core.dashboard.tabs.paper.mechanism import algorithm_slide
from theseus_core.dashboard.tabs.paper.paper_tab import STEPS
from theseus_core.model.simulation.single_round import play_round

STORY, AIR = Scenario.preset("story"), Scenario.preset("air")
SHAPES = {"mfrac": "(({})/({}))", "msup": "{}^({})", "msub": "{}_{}", "msubsup": "{}_{}^({})"}
SHAPES |= {"munder": "{}_low", "mover": "{}_high", "munderover": "{}[{},{}]"}


def linear(node):
    """An element as one line of text."""
    parts = [linear(child) + (child.tail or "") for child in node]
    text = (node.text or "") + "".join(parts)
    if node.tag in SHAPES:
        return SHAPES[node.tag].format(*parts)
    return f"sqrt({text})" if node.tag == "msqrt" else text


def parsed(html):
    return ElementTree.fromstring(re.sub(r' xmlns="[^"]+"', "", f"<div>{html}</div>"))


def cards(html):
    """The title, the formula and the line of numbers of each card."""
    found = (card for card in parsed(html).iter() if "ts-card" in card.get("class", ""))
    return [(linear(title), linear(body[0]), linear(body[1])) for title, body in found]


def both(s):
    return [design(s.replace(information=kind)) for kind in ("complete", "incomplete")]


def prior(s):
    return stats.beta(*s.prior_shape, s.best_noise[0], s.best_noise[1] - s.best_noise[0])


def value(text, s=STORY):
    code = text.translate({ord("−"): "-", ord("·"): "*", ord(","): None, ord("^"): "**"})
    code = re.sub(r"ln([\d.]+)", r"*log(\1)", code.replace("F**(-1)", "quantile"))
    code = re.sub(r"(?<=[\d)])\(", "*(", code)
    return eval(code, {"sqrt": math.sqrt, "log": math.log, "quantile": prior(s).ppf})


def assert_true_as_shown(line, s):
    """Each sum gives its result to the last digit shown, and each other sign holds between results."""
    terms = re.split("([=≠<>≤≥])", line)
    results = [term for term in terms[::2] if re.fullmatch(r"−?[\d.,]+(e[−+]\d+)?", term)]
    signs = list(terms[1::2])
    for at in reversed(range(0, len(terms), 2)):
        if terms[at] not in results:
            assert signs.pop(at // 2) == "="
            shown = Decimal(terms[at + 2].replace(",", "").replace("−", "-"))
            place = min(shown.as_tuple().exponent, shown.adjusted() - 3)
            if "sqrt" in line:  # (21) is shown to a thousandth of Δ.
                place = max(place, Decimal(line.partition("+")[0].replace(",", "")).adjusted() - 2)
            assert value(terms[at], s) == approx(
                float(shown), abs=0.56 * 10.0 ** max(place, -10), rel=1e-11
            )
    for sign, left, right in zip(signs, results, results[1:], strict=False):
        x, y = value(left), value(right)
        assert {"=": x == y, "≠": x != y, "<": x < y, ">": x > y, "≤": x <= y, "≥": x >= y}[sign]


def test_the_formulas_are_the_papers():
    shown = [c for slide in (contract_slide, budget_slide) for c in cards(slide(*both(STORY)))]
    budget = "∑[s=1,S]b_s≤B+∑[s=1,S]2a_sδ_low^(2)"
    assert {title[3:5]: formula for title, formula, _ in shown} == {
        "16": "a_s≥((c_s,1)/(2δ_low))",
        "17": "b_s=a_s(Δ_t^(2)+A(Δ_t))−c_s,1Δ_t+c_s,2",
        "18": budget,
        "22": "a_s≥((c_high_1)/(2δ_low))",
        "23": "b_s≤a_s(Δ_h^(2)+A(Δ_h))−c_high_1Δ_h+c_low_2",
        "24": "b_s≥a_s(Δ_l^(2)+A(Δ_h))−c_low_1Δ_l+c_high_2",
        "25": budget,
    }
    assert [formula for _, formula, _ in cards(range_slide(*both(STORY)))[:2]] == [
        "Δ_low=F^(−1)(1−(1−θ)^(1/S))",
        "Δ_high+sqrt(−((2)/(Slnβ)))(R(Δ_high)S−δ_lowα)=0",
    ]


@pytest.mark.parametrize(
    ("slide", "scenario", "expected"),
    [
        (contract_slide, STORY, ["1≥", "9.876=", "1.1≥", "10.56≥", "(22) leaves room"]),
        (contract_slide, QUARTER, ["1.267=0.375(0.25^(2)+0.0325)−0.075·0.25+1.25=1.267"]),
        (contract_slide, BAND, ["2.357≤10.4(0.3^(2)+0.04333", "need a ≥ 10.4,"]),
        (contract_slide, BAND.replace(rules="exact"), ["+A(Δ_l))−c_high_1", "a ≥ 17.33,"]),
        (contract_slide, BAND.replace(penalty_scale=0.5), ["Δₕ: not met", "a ≥ 10.4,"]),
        (contract_slide, BAND.replace(delta_l=0.3), ["Δₕ: not met", "leaves no b"]),
        (budget_slide, STORY, ["B ≥ 375.1 coins", "B ≥ 400.4 coins", "costs 109.87"]),
        (budget_slide, AIR, ["116.87 dollars", "159.43 dollars", "adds 42.56 dollars to"]),
        (budget_slide, STORY.replace(delta_t=4), ["costs 476.67", "off an average round"]),
        (range_slide, STORY, ["0.6958≤2.028≤3.36", "0.6958≤1.362<2.694≤3.36", "root is 3.36"]),
        (range_slide, Scenario(alpha=5), ["=0.1685", "no upper end", "Corollary 1: not met"]),
        (range_slide, Scenario(alpha=5000), ["even at δ̄", "≤4"]),
        (range_slide, Scenario(rules="exact"), ["=0.9", "F⁻¹(q) = 0.2154", "Δ = 1.3"]),
        (range_slide, Scenario(prior_shape=(2, 5), workers=40, alpha=400), ["=0.3607", "is 1.28"]),
    ],
)
def test_the_reference_values(slide, scenario, expected):
    text = linear(parsed(slide(*both(scenario))))
    assert [part for part in expected if part not in text] == []


@settings(max_examples=120, deadline=None)
@given(scenarios() | scenarios(limits=True))
@example(STORY.replace(budget=375.0574))
@example(STORY.replace(penalty_scale=0.999999, delta_t=3.35995))
def test_every_line_of_numbers_is_true_and_every_verdict_is_the_papers(s):
    known, unknown = both(s)
    slides = (slide(known, unknown) for slide in (contract_slide, budget_slide, range_slide))
    shown = [card for slide in slides for card in cards(slide)]
    for _, _, line in shown:
        if "Pr" not in line:
            assert_true_as_shown(line, s)

    (t, _), (low, high), least = known.thresholds, unknown.thresholds, s.best_noise[0]
    c1, c2 = sum(s.cost_slope) / 2, sum(s.cost_base) / 2
    a_t, b_t = plain_contract(known.scenario, t, t, c1, c2)
    a, b = plain_contract(unknown.scenario, low, high, c1, c2)
    in_23 = plain_moment(s, low if s.rules == "exact" else high, 2)
    sides = [  # Each must be at most the other.
        (c1 / (2 * least), a_t),
        (b_t, b_t),
        (s.cost_slope[1] / (2 * least), a),
        (b, a * (high**2 + in_23) - s.cost_slope[1] * high + s.cost_base[0]),
        (b, b),
        (s.workers * b_t, s.budget + 2 * s.workers * a_t * least**2),
        (s.workers * b, s.budget + 2 * s.workers * a * least**2),
    ]
    for (title, _, line), (small, large) in zip(shown, sides, strict=False):
        result = value(line.rpartition("=")[2])
        expected = small if "effort" in title else large
        assert result == approx(expected, rel=2e-3, abs=1e-4 * max(abs(b), abs(b_t))), title
        if small != approx(large, rel=1e-3):
            assert title.endswith(": met") == (small < large), title
    lower, upper = known.range.lower, known.range.upper or 0
    assert shown[-2][0].endswith(": met") == (lower <= t <= upper)
    assert shown[-1][0].endswith(": met") == (lower <= low < high <= upper)


@settings(max_examples=40, deadline=None)
@given(scenarios())
@example(STORY)
@example(AIR.replace(information="incomplete", tasks=3))
def test_algorithm_2_adds_up_and_is_the_pay_of_a_real_round(s):
    played = play_round(design(s))
    html = algorithm_slide(design(s), played)
    if not len(played.volunteers):
        assert "called off" in html
        return
    *rows, total = ([linear(cell) for cell in row] for row in parsed(html).find(".//tbody"))
    her = len(played.volunteers) // 2
    for m, (_, own, peer, square) in enumerate(rows[:5]):
        assert (value(own) - value(peer)) ** 2 == approx(value(square), abs=1e-9)
        drawn = played.readings[[her, played.peers[her]], m]
        assert [value(own), value(peer)] == approx(drawn, abs=0.05 * played.choices.noise.max())
    assert sum(value(row[3]) for row in rows) == approx(value(total[3]))
    [(_, _, line)] = cards(html)
    assert_true_as_shown(line, s)
    if s == STORY:
        assert value(line.rpartition("=")[2]) == approx(played.pay[her], rel=0.02)


def arrived(link):
    page = Dashboard()
    page._header.handle({"arrived": link}, b"")
    return page


@pytest.mark.parametrize("step", list(STEPS)[1:-1])
def test_each_step_has_a_link_and_present_stays_on_it(step):
    page = arrived(link := f"?trials=50&tab=paper&step={step}")
    page._header.handle({"present": "paper"}, b"")
    assert page._header.state["link"] == link
    assert STEPS[step][1] in page._tabs["paper"].slide.state["html"]


def test_older_links_open_the_aim_and_an_unknown_step_is_named():
    for link in ("?trials=50&tab=paper", "?trials=50&tab=paper&figure=3"):
        page = arrived(link)
        assert (page._open, page._tabs["paper"].step) == ("paper", "aim")
    assert "step must be one of aim" in arrived("?tab=paper&step=x")._header.state["message"]


def test_its_sliders_move_the_page_and_a_new_budget_reaches_the_theorems():
    page = arrived("?trials=50&currency=%3Ci%3E&tab=paper&step=theorems-1")
    tab = page._tabs["paper"]
    tab.sliders.handle({"changes": {"budget": 321}}, b"")
    assert page.scenario.budget == page._controls.values["budget"] == 321
    assert "at most 321 &lt;i&gt;" in tab.scores.state["html"]
    assert not tab.scores.state["stale"]
    for step in ("aim", "budget"):
        tab.steps.handle({"action": f"step-{step}"}, b"")
        assert "&lt;i&gt;" in tab.slide.state["html"]
        assert "<i>" not in tab.slide.state["html"]
