"""Turn a notebook into a page of the site, with its text and a snapshot of its first screen."""

import json
import posixpath
import re
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from urllib.parse import quote

import jinja2
import nbformat
from nbconvert.filters.markdown_mistune import IPythonRenderer, MarkdownWithMath

from theseus_core.dashboard.course import page_file
from theseus_core.model.common.errors import InputError

from .runtime import in_pyodide

_HERE = Path(__file__).parent
_TEMPLATES = jinja2.Environment(
    loader=jinja2.FileSystemLoader(
        [_HERE, _HERE.parent / "server/jupyter/voila/templates/theseus"]
    ),
    autoescape=True,
)
_NOTEBOOK_LINK = re.compile(r'(?<=href=")[^":?#]+\.ipynb')
_DRAWN_MODELS = {"AnyModel", "BoxModel", "HBoxModel", "VBoxModel"}


@dataclass(frozen=True)
class Site:
    """What all pages share. `assets` has the paths of their scripts, and `binder` may be empty."""

    notebooks: Path
    names: list[str]
    runtime: Path
    package: Path
    assets: dict[str, Any]
    binder: str


def page(site: Site, name: str) -> str:
    """The HTML of the notebook `name`."""
    path = site.notebooks / name
    try:
        notebook = nbformat.read(path, as_version=4)  # type: ignore[no-untyped-call]
    except (ValueError, nbformat.ValidationError) as error:
        raise InputError(f"{path} is not a notebook: {error}") from None
    cells = dict(enumerate(notebook.cells))
    code = {index: cell.source for index, cell in cells.items() if cell.cell_type == "code"}
    return _TEMPLATES.get_template("page.html").render(
        title=notebook.metadata.get("title", path.stem),
        root="../" * name.count("/") or "./",
        cells=cells,
        texts={i: _text(site, name, x) for i, x in cells.items() if x.cell_type == "markdown"},
        setup={"code": code, "snapshot": _snapshot(site, path, code), **site.assets},
        binder=site.binder,
        introduce=True,
    )


def _text(site: Site, name: str, cell: Any) -> str:
    """Markdown as Voila renders it, with its pictures inside. Links to notebooks lead to pages."""
    folder = posixpath.dirname(name)

    def address(link: re.Match[str]) -> str:
        target = posixpath.normpath(posixpath.join(folder, link[0]))
        if target in site.names:
            return "../" * name.count("/") + page_file(target)
        if not site.binder:
            raise InputError(f"{name} links to {target}, which needs Binder: give --repository.")
        return f"{site.binder}?urlpath={quote(f'lab/tree/notebooks/{target}', safe='')}"

    renderer = IPythonRenderer(
        escape=False,
        embed_images=True,
        exclude_anchor_links=True,
        path=str(site.notebooks / folder),
        attachments=cell.get("attachments", {}),
    )
    return _NOTEBOOK_LINK.sub(address, MarkdownWithMath(renderer=renderer).render(cell.source))


def _snapshot(site: Site, path: Path, code: dict[int, str]) -> dict[str, Any]:
    with TemporaryDirectory() as scratch:
        (cells := Path(scratch) / "cells.json").write_text(json.dumps(code))
        snapshot = json.loads(in_pyodide(site.runtime, "snapshot", site.package, cells))
    if "error" in snapshot:
        raise InputError(f"{path} does not run in a browser. {snapshot['error']}")
    views = {state["_model_name"] for state in snapshot["states"].values() if state["_view_name"]}
    if others := {name for name in views - _DRAWN_MODELS if not name.endswith("StyleModel")}:
        names = ", ".join(sorted(name.removesuffix("Model") for name in others))
        raise InputError(f"{path} uses {names}. The site draws only Theseus's own widgets.")
    return dict(snapshot)
