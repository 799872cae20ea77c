"""Turn a notebook into a page of the site, with its text and a snapshot of its first screen."""

import json
import os
import re
from dataclasses import dataclass, field
from html import unescape
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from urllib.parse import quote, unquote

import jinja2
import nbformat
from nbconvert.filters.markdown_mistune import IPythonRenderer, MarkdownWithMath

from theseus_core.dashboard.course import page_file
from theseus_core.dashboard.widgets.board import mathml
from theseus_core.model.common.errors import InputError, quoted

from .runtime import in_pyodide

_HERE = Path(__file__).parent
_TEMPLATES = jinja2.Environment(
    loader=jinja2.FileSystemLoader(
        [_HERE, _HERE.parent / "server/jupyter/voila/templates/theseus"]
    ),
    autoescape=True,
)
_RELATIVE_ADDRESS = re.compile(r'((?:href|src)=")([^"/:?#][^":?#]*)(?=["?#])')
_DRAWN_MODELS = {"AnyModel", "BoxModel", "HBoxModel", "VBoxModel"}


class _Renderer(IPythonRenderer):
    """Voila's Markdown, with formulas as MathML."""

    def inline_math(self, body: str) -> str:
        try:
            return mathml(body)
        except Exception:  # The converter's errors have no base class of their own.
            raise InputError(f"The formula {quoted(body)} is not valid TeX.") from None

    def block_math(self, body: str) -> str:
        return f'<p style="text-align: center">{self.inline_math(body)}</p>'


@dataclass(frozen=True)
class Site:
    """What all pages share. `assets` has the paths of their scripts, and `binder` may be empty.

    `linked` collects the pictures and other files that their texts refer to.
    """

    folder: Path
    notebooks: dict[str, Any]
    runtime: Path
    package: Path
    assets: dict[str, Any]
    binder: str
    linked: dict[str, bytes] = field(default_factory=dict)


def read_notebook(path: Path) -> Any:
    """The notebook, or an InputError."""
    try:
        return nbformat.read(path, as_version=4)  # type: ignore[no-untyped-call]
    except (ValueError, nbformat.ValidationError) as error:
        raise InputError(f"{path} is not a notebook: {error}") from None


def page(site: Site, name: str) -> str:
    """The HTML of the notebook `name`."""
    notebook = site.notebooks[name]
    cells = {
        index: cell
        for index, cell in enumerate(notebook.cells)
        if cell.cell_type == "code" or "notebook-only" not in cell.metadata.get("tags", ())
    }
    lessons = {Path(n).stem: _heading(n, x) for n, x in site.notebooks.items() if "/" in n}
    code = {index: cell.source for index, cell in cells.items() if cell.cell_type == "code"}
    program = json.dumps({"cells": code, "lessons": lessons})
    return _TEMPLATES.get_template("notebook.html").render(
        title=notebook.metadata.get("title") or _heading(name, notebook),
        root="../" * name.count("/") or "./",
        cells=cells,
        texts={i: _text(site, name, x) for i, x in cells.items() if x.cell_type == "markdown"},
        setup={"program": program, "snapshot": _snapshot(site, name, program), **site.assets},
        binder=site.binder,
        introduce=True,
    )


def _heading(name: str, notebook: Any) -> str:
    """Its first heading without the lesson's number, or else its name."""
    text = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    found = re.search(r"^# (?:Lesson \d+: )?(.+)", text, re.MULTILINE)
    return found[1] if found else Path(name).stem


def _text(site: Site, name: str, cell: Any) -> str:
    """A Markdown cell as HTML. A link to a notebook leads to its page, or else to Binder."""

    def address(link: str) -> str:
        target = Path(os.path.normpath(Path(name).parent / unquote(unescape(link)))).as_posix()
        if target.startswith("../") or not (site.folder / target).is_file():
            raise InputError(f"{name} refers to {quoted(target)}, which is not in {site.folder}.")
        if target in site.notebooks:
            return "../" * name.count("/") + quote(page_file(target))
        if not target.endswith(".ipynb"):
            site.linked[target] = (site.folder / target).read_bytes()
            return link
        if not site.binder:
            raise InputError(f"{name} links to {target}, which needs Binder: give --repository.")
        return f"{site.binder}?urlpath={quote(f'lab/tree/notebooks/{target}', safe='')}"

    attachments = cell.get("attachments", {})
    renderer = _Renderer(escape=False, exclude_anchor_links=True, attachments=attachments)
    html = MarkdownWithMath(renderer=renderer).render(cell.source)
    return _RELATIVE_ADDRESS.sub(lambda found: found[1] + address(found[2]), html)


def _snapshot(site: Site, name: str, program: str) -> dict[str, Any]:
    path = site.folder / name
    with TemporaryDirectory() as scratch:
        (file := Path(scratch) / "program.json").write_text(program)
        snapshot = json.loads(in_pyodide(site.runtime, "snapshot", site.package, file))
    if "error" in snapshot:
        raise InputError(
            f"{path} failed. {snapshot['error']}\n"
            "The site has NumPy and Theseus, but no other library, no IPython and no % commands."
        )
    views = {state["_model_name"] for state in snapshot["states"].values() if state["_view_name"]}
    if others := {name for name in views - _DRAWN_MODELS if not name.endswith("StyleModel")}:
        names = ", ".join(sorted(name.removesuffix("Model") for name in others))
        raise InputError(f"{path} uses {names}. The site draws only Theseus's own widgets.")
    return dict(snapshot)
