"""Build the static site: a folder of plain files, in which the notebooks run in the browser."""

import hashlib
import json
import re
import shutil
import subprocess
from collections.abc import Iterable, Mapping
from importlib.metadata import distribution
from pathlib import Path
from tempfile import TemporaryDirectory

from theseus_core.analysis.charts.plotly_js import plotly_script_for_our_pages
from theseus_core.dashboard.course import page_file
from theseus_core.model.common.errors import InputError, quoted
from theseus_core.server.notebook_files import notebook_names

from .pages import Site, page, read_notebook
from .runtime import in_pyodide, notice, runtime

Files = Mapping[str, bytes]

_HERE = Path(__file__).parent
_NOT_IN_A_BROWSER = shutil.ignore_patterns(
    "game", "server", "cli", "labs", "notebooks", "__pycache__"
)

_RECORD = ".theseus-site.txt"
"""This file lists what the last build wrote, which is all that the next may replace or delete."""


def build(target: Path, notebooks: Path, repository: str | None) -> None:
    """Write the site of these notebooks. Nothing is written unless all of them run."""
    names = notebook_names(notebooks)
    contents = {name: read_notebook(notebooks / name) for name in names}
    _check_free(target, map(page_file, names))
    binder, cache = _binder_address(repository, notebooks), runtime()
    print(f"The labs and the live game link to {binder or 'nothing; see --repository'}.")
    with TemporaryDirectory() as scratch:
        source, package = Path(scratch) / "source", Path(scratch) / "theseus.zip"
        shutil.copytree(_HERE.parent, source / "theseus_core", ignore=_NOT_IN_A_BROWSER)
        in_pyodide(cache, "compile", source, package)
        libraries = _files_in(cache / "public") | {"plotly.js": plotly_script_for_our_pages()}
        libraries["licences.txt"] += b"\n" + notice(distribution("plotly")).encode()
        scripts = _files_in(_HERE / "browser") | {package.name: package.read_bytes()}
        offline, licences = scripts.pop("offline.js"), libraries.pop("licences.txt")
        python, own = f"python-{_digest(libraries)}/", f"theseus-{_digest(scripts)}/"
        files = {python + name: content for name, content in libraries.items()}
        files |= {own + name: content for name, content in scripts.items()}
        fetched = sum(len(x) for name, x in files.items() if name.endswith((".zip", ".wasm")))
        assets = {"python": python, "scripts": own, "size": fetched}
        site = Site(notebooks, contents, cache, package, assets, binder)
        for number, name in enumerate(names, 1):
            print(f"Page {number} of {len(names)}: {notebooks / name}")
            files[page_file(name)] = page(site, name).encode()
    files = site.linked | files
    listing = json.dumps({"name": _digest(files), "files": sorted(files)})
    files["offline.js"] = f"self.build = {listing};\n".encode() + offline
    _write(target, files | {"licences.txt": licences})


def _files_in(folder: Path) -> dict[str, bytes]:
    return {path.name: path.read_bytes() for path in sorted(folder.iterdir())}


def _digest(files: Files) -> str:
    """A folder is named by its content, so that no browser mixes the files of two builds."""
    return hashlib.sha256(b"".join(files.values())).hexdigest()[:10]


def _binder_address(repository: str | None, notebooks: Path) -> str:
    """For the repository that is named, or else for the clone of Theseus that has the notebooks."""
    origin = ""
    if not repository and (notebooks.parent / "binder").is_dir() and shutil.which("git"):
        command = ["git", "remote", "get-url", "origin"]
        origin = subprocess.run(command, cwd=notebooks, capture_output=True, text=True).stdout
    on_github = r"(?:.*github\.com[:/])" + "?" * bool(repository)
    found = re.fullmatch(on_github + r"([\w-]+/[\w.-]+?)(?:\.git)?/?\s*", repository or origin)
    if repository and not found:
        raise InputError(f"--repository must be OWNER/NAME on GitHub, not {quoted(repository)}.")
    return f"https://mybinder.org/v2/gh/{found[1]}/HEAD" if found else ""


def _written_before(target: Path) -> set[str]:
    record = target / _RECORD
    names = record.read_text("utf-8").splitlines() if record.exists() else []
    return {name for name in names if target.resolve() in (target / name).resolve().parents}


def _check_free(target: Path, names: Iterable[str]) -> None:
    if target.is_file():
        raise InputError(f"{target} is a file. Name a folder for the site.")
    for name in sorted(set(names) - _written_before(target)):
        if (target / name).exists():
            raise InputError(
                f"{target / name} was not written by an earlier build, so it is not replaced. "
                "Move it away, or choose another folder."
            )


def _write(target: Path, files: Files) -> None:
    """The record comes first, so that a build that is interrupted can be repeated."""
    _check_free(target, files)
    target.mkdir(parents=True, exist_ok=True)
    outdated = _written_before(target) - files.keys()
    (target / _RECORD).write_text("\n".join([*files, *outdated]), "utf-8")
    for name, content in files.items():
        (target / name).parent.mkdir(parents=True, exist_ok=True)
        (target / name).write_bytes(content)
    for path in (target / name for name in outdated):
        path.unlink(missing_ok=True)
        if path.parent.exists() and not any(path.parent.iterdir()):
            path.parent.rmdir()
    (target / _RECORD).write_text("\n".join(files), "utf-8")
