"""Say what the text of one cell is: a gap, a number, a number among words, a time, or text."""

import math
import re
from enum import IntEnum


class Kind(IntEnum):
    """A `WORDY` cell, such as "about 40" or "#DIV/0!", stands where a number was meant."""

    EMPTY = 0
    GAP = 1
    NUMBER = 2
    WORDY = 3
    TIME = 4
    TEXT = 5


class Mark(IntEnum):
    """The decimal mark that a number shows. That of 1.250 or 1,250 may also mark thousands."""

    NONE = 0
    POINT = 1
    COMMA = 2
    MAYBE_POINT = 3
    MAYBE_COMMA = 4


Parsed = tuple[Kind, float, Mark, str]
"""A cell's kind, its number or NaN, its decimal mark and its unit."""

_GAPS = {"n/a", "na", "n.a.", "nan", "null", "none", "-", "--", "–", "—", "?", "."}
_PLAIN = re.compile(r"-?\d+(\.\d+)?")
_UNITS = "[kmµ]?g|[kcm]?m|[mc]?l|lbs?|oz|ft|in|m?s|min|h|ppm|db|eur|usd|° ?[cf]?|[%$€£¥₹]"
_NUMBER = re.compile(
    rf"'?([-+]?)([$€£¥₹]?) ?([-+]?)([\d.,][\d.,'’ ]*?)(e[-+]?\d+)?(?: ?({_UNITS}))?"
)
_WITH_POINT = re.compile(r"(?=\.?\d)(?:[1-9]\d{0,2}(?:[,'’ ]\d{3})+|\d*)(?:\.\d*)?")
_WITH_COMMA = re.compile(r"(?=,?\d)(?:[1-9]\d{0,2}(?:[.'’ ]\d{3})+|\d*)(?:,\d+)?")
_MONTHS = "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec"
_TIME = re.compile(rf"\d:\d\d|^\d+([-/.])\d\d?\1\d+( |$)|^\d\d?[- ]({_MONTHS})\w*([- ]\d+)?$")
_WORDY = re.compile(
    r"([~≈<>=]|(about|approx\w*|around|ca|circa|roughly|maybe)\b\.?) ?[-$€£]?\d"
    rf"|[-$€£]?\d+(,\d{{3}})*([.,]\d+)?(ish|k\b|{_UNITS}|(?![\w.,]))(?![a-z])"
    r"|#(n/a|[a-z/0]+[!?])|=[a-z(]|-?inf$"
)
_AMID_WORDS = re.compile(r"\D*?(?<![\w.,])(-?\d+(?:[.,]\d+)*)(?![²³])\D*")
_TWO_UNITS = (
    (re.compile(r"(\d+) ?(?:lbs?|pounds?),? ?(\d+(?:\.\d+)?) ?(?:oz|ounces?)"), 16),
    (re.compile(r"(\d+) ?(?:['’]|ft|feet),? ?(\d+(?:\.\d+)?) ?(?:[\"”]|in|inches)?"), 12),
)
_ARITHMETIC = re.compile(r"=\d+(\.\d+)?([*+]\d+(\.\d+)?)*")
_LONGEST = 200
"""A longer cell is text, so that no pattern is tried on a whole essay."""


def parse(text: str) -> Parsed:
    """Read a cell's text. The number of 1.250 and of 1,250 is 1.25, with a doubtful mark.

    >>> parse("1.250,5 kg")
    (<Kind.NUMBER: 2>, 1250.5, <Mark.COMMA: 2>, 'kg')
    """
    if (plain := _PLAIN.fullmatch(text)) and text[-4:-3] != ".":
        return Kind.NUMBER, float(text), Mark.POINT if plain[1] else Mark.NONE, ""
    text = text.lower().replace("−", "-")
    if not text or text in _GAPS:
        kind = Kind.GAP if text else Kind.EMPTY
    elif len(text) > _LONGEST:
        kind = Kind.TEXT
    elif number := _number(text):
        return number
    elif _TIME.search(text):
        kind = Kind.TIME
    else:
        kind = Kind.WORDY if _WORDY.match(text) else Kind.TEXT
    return kind, math.nan, Mark.NONE, ""


def _number(text: str) -> Parsed | None:
    if not (parts := _NUMBER.fullmatch(text)):
        return None
    sign, currency, later_sign, digits, exponent, unit = parts.groups("")
    point, comma = _WITH_POINT.fullmatch(digits), _WITH_COMMA.fullmatch(digits)
    if not (point or comma):
        return None
    if not (point and comma) or currency in ("$", "£"):
        mark = Mark.POINT if point else Mark.COMMA
    else:
        mark = Mark.MAYBE_COMMA if "," in digits else Mark.MAYBE_POINT
        mark = Mark(mark - 2) if exponent else mark
    decimal = "," if mark in (Mark.COMMA, Mark.MAYBE_COMMA) else "."
    bare = re.sub(rf"[^\d{decimal}]", "", digits).replace(",", ".")
    value = float(f"{sign or later_sign}{bare}{exponent}")
    unit = (currency or unit).replace(" ", "").replace("lbs", "lb").rstrip("°")
    return Kind.NUMBER, value, mark if re.search("[.,]", digits) else Mark.NONE, unit


def extract(text: str) -> Parsed:
    """Take the number out of words, if they hold no other digit.

    >>> [extract(text)[1] for text in ("about 40", "=13*20", "7lbs 10oz", "2O.5")]
    [40.0, 260.0, 7.625, nan]
    """
    text = text.lower().replace("−", "-")
    for pattern, parts in _TWO_UNITS:
        if both := pattern.fullmatch(text):
            return Kind.NUMBER, float(both[1]) + float(both[2]) / parts, Mark.NONE, ""
    if _ARITHMETIC.fullmatch(text):
        terms = (math.prod(map(float, term.split("*"))) for term in text[1:].split("+"))
        return Kind.NUMBER, sum(terms), Mark.NONE, ""
    if (found := _AMID_WORDS.fullmatch(text)) and not re.search(r"^[#=]|\d ?k\b", text):
        return parse(found[1])
    return Kind.TEXT, math.nan, Mark.NONE, ""
