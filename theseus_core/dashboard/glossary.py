"""Every term and symbol, as the table in `glossary.md` explains it."""

from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Term:
    """`forms` are how it is written in running text. A plain letter counts only as a symbol."""

    name: str
    forms: tuple[str, ...]
    meaning: str


def _read_terms() -> list[Term]:
    lines = Path(__file__).with_suffix(".md").read_text(encoding="utf-8").splitlines()
    _headings, *rows = (line.strip("| ").split(" | ") for line in lines if line.startswith("| "))
    return [Term(name, tuple(forms.split("; ")), meaning) for name, meaning, forms in rows]


GLOSSARY = _read_terms()
