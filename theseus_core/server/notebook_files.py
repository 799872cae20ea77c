"""List the notebooks that come with the package, and copy them to a user's folder."""

import hashlib
import json
from contextlib import suppress
from pathlib import Path

_PACKAGE = Path(__file__).parent.parent

FOLDER = (
    _PACKAGE / "notebooks" if (_PACKAGE / "notebooks").is_dir() else _PACKAGE.parent / "notebooks"
)
"""The notebooks are inside the package in a wheel, and beside it in a checkout."""

INDEX = "index.ipynb"

_RECORD = ".theseus-copied.json"
"""This file has each copy's hash, to tell an outdated copy from one that the user has changed."""


def notebook_names(folder: Path = FOLDER) -> list[str]:
    """The notebooks that are pages. The others are only for JupyterLab."""
    names = all_names(folder)
    return [name for name in names if name == "dashboard.ipynb" or name.startswith("lessons/")]


def all_names(folder: Path) -> list[str]:
    """Every notebook's path within the folder."""
    paths = (path.relative_to(folder) for path in folder.rglob("*.ipynb"))
    return sorted(p.as_posix() for p in paths if not any(x.startswith(".") for x in p.parts))


def changed_notebooks(copies: Path) -> list[str]:
    """The names of our notebooks whose copies in this folder the user has changed."""
    record = _record(copies)
    return [
        name
        for name in all_names(FOLDER)
        if (copies / name).exists()
        and _digest(copies / name) not in (_digest(FOLDER / name), record.get(name))
    ]


def copy_notebooks(target: Path) -> list[str]:
    """Copy every notebook, except over a file that the user changed. Return those files' names."""
    if target.resolve() == FOLDER.resolve():
        return []
    record, changed = _record(target), changed_notebooks(target)
    for name in sorted(set(all_names(FOLDER)) - set(changed)):
        record[name], copy = _digest(FOLDER / name), target / name
        if not copy.exists() or _digest(copy) != record[name]:
            copy.parent.mkdir(parents=True, exist_ok=True)
            copy.write_bytes((FOLDER / name).read_bytes())
    (target / _RECORD).write_text(json.dumps(record, indent=1), encoding="utf-8")
    return changed


def _record(copies: Path) -> dict[str, str]:
    with suppress(FileNotFoundError, ValueError, TypeError):
        return dict(json.loads((copies / _RECORD).read_bytes()))
    return {}


def _digest(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()
