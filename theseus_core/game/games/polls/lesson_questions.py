"""Reads the lessons' predictions from their notebooks, to ask them as polls."""

import ast
import json
import re
from collections.abc import Iterator
from functools import cache

from theseus_core.game.common.game_state import Data
from theseus_core.server.notebook_files import FOLDER


@cache
def lesson_questions() -> dict[str, Data]:
    """The terms of each poll, by its key.

    They are `lesson`, `question`, `choices`, `right`, `because` and `setting`. The setting is the
    lesson's prose and equations since the last heading.
    """
    return {
        f"{path.stem}/{key}": terms
        for path in sorted((FOLDER / "lessons").glob("*.ipynb"))
        for key, terms in _predictions(json.loads(path.read_bytes()))
    }


def _predictions(notebook: Data) -> Iterator[tuple[str, Data]]:
    setting: list[str] = []
    for cell in notebook["cells"]:
        source = "".join(cell["source"])
        if cell["cell_type"] == "markdown":
            for paragraph in source.split("\n\n"):
                plain = " ".join(re.sub(r"\[(.*?)\]\(.*?\)|\*|</\w+>", r"\1", paragraph).split())
                setting = [] if paragraph.startswith(("#", "<details>")) else [*setting, plain]
            continue
        match ast.parse(source).body[-1:]:
            case [ast.Expr(ast.Call(ast.Name("equation"), args))]:
                terms = map(ast.literal_eval, args)
                setting.append(f"${' '.join(t if isinstance(t, str) else t[0] for t in terms)}$")
            case [ast.Expr(ast.Call(ast.Name("predict"), args, keywords))]:
                given = dict(zip(("question", "choices", "right", "because"), args, strict=False))
                given |= {str(keyword.arg): keyword.value for keyword in keywords}
                names = ("question", "choices", "right", "because")
                asked = {name: ast.literal_eval(given[name]) for name in names}
                lesson = {"lesson": notebook["metadata"]["title"], "setting": list(setting)}
                yield ast.literal_eval(given["key"]), asked | lesson
                setting = []
