"""Controls that correct how a file is read, beyond the roles of its rows and columns."""

from collections.abc import Callable, Mapping
from dataclasses import replace

from theseus_core.dashboard.widgets.controls import Controls, Values
from theseus_core.model.common.inputs import Input
from theseus_core.tables.hints import CODE_PAGES, DECIMALS, DELIMITERS, PERCENTS, REPEATS, Hints

ALL_SHEETS = "*"
_AUTO, _FOLD = "auto", "Correct how it is read"


def _choice(label: str, meaning: str, options: Mapping[str, str]) -> Input:
    choices = ((_AUTO, "automatic"), *options.items())
    return Input("choice", label, "", meaning, _FOLD, choices=choices)


_MARKS = {name: f"{name}: 2{mark}5" for name, mark in DECIMALS.items()}
_ALWAYS = {
    "decimal": _choice("Decimal mark", "Settles numbers such as 1,250.", _MARKS),
    "percent": _choice("Percentages", "As shown, or as fractions.", PERCENTS),
    "repeats": _choice("Repeats", "If a worker gave a task twice.", REPEATS),
}
_ENCODINGS = {"utf-8": "UTF-8", "utf-16": "UTF-16"} | CODE_PAGES
_OF_TEXT = {
    "encoding": _choice("Encoding", "If the file is not in Unicode.", _ENCODINGS),
    "delimiter": _choice("Delimiter", "Between cells.", {name: name for name in DELIMITERS}),
}


class Corrections(Controls):
    """Each of the user's choices calls `correct` with the changes to the hints."""

    def __init__(self, correct: Callable[[Values], None]) -> None:
        super().__init__({}, {}, self._changed, "stack")
        self._correct = correct
        self._sheets: tuple[str, ...] = ()

    def offer(self, hints: Hints, sheets: tuple[str, ...], text: bool) -> None:
        """Offer what fits the file, and show what has been said of it."""
        inputs, joined = _ALWAYS | (_OF_TEXT if text else {}), len(sheets) > 1 and not text
        self._sheets = (*sheets, ALL_SHEETS) if joined else sheets
        if sheets:
            labels = ["all, joined" if name == ALL_SHEETS else name for name in self._sheets]
            options = {str(i): label for i, label in enumerate(labels)}
            menu = replace(_choice("Sheet", "Which one is read.", options), group="")
            inputs = {"sheet": menu} | inputs
        values = {name: getattr(hints, name) for name in inputs}
        values["sheet"] = (
            str(self._sheets.index(hints.sheet)) if hints.sheet in self._sheets else None
        )
        self.describe(inputs)
        self.update(values={name: _AUTO if v is None else v for name, v in values.items()})

    def _changed(self, said: Values) -> None:
        changes: Values = {name: None if value == _AUTO else value for name, value in said.items()}
        if changes.get("sheet"):
            changes["sheet"] = self._sheets[int(changes["sheet"])]
        self._correct(changes)
