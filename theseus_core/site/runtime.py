"""Download Pyodide and the wheels, compile them, and keep the result in the user's cache."""

import hashlib
import os
import shutil
import subprocess
import sys
import tarfile
from importlib.metadata import Distribution, distributions
from pathlib import Path
from tempfile import TemporaryDirectory

from platformdirs import user_cache_path

from theseus_core.model.common.errors import InputError

_HERE = Path(__file__).parent
_WHEELS, _NODE_SCRIPT = _HERE / "wheels.txt", _HERE / "in_node.mjs"
_PYODIDE = "314.0.8"

_NPM_PACKAGES = {
    ("pyodide", _PYODIDE): "9a52704e0ae5b07aaacb8e4fed9f1658e8024694a078695ea45ac79dee4cefcb",
    ("ws", "8.23.4"): "59990f8b4b3109a7ad3ce00796bf5bfc59a87e2897e9d104b799e0517339ac76",
}
"""Each with its SHA-256. Pyodide imports ws under Node, and the site does not contain it."""

_PIP_OPTIONS = (
    *("--no-deps", "--no-compile", "--only-binary=:all:", "--python-version=3.14"),
    *("--platform=pyemscripten_2026_0_wasm32", "--platform=win_amd64", "--ignore-requires-python"),
)

_UNUSED = shutil.ignore_patterns(
    *("tests", "testing", "f2py", "include", "_pyinstaller", "RECORD", "licenses"),
    *("bin", "etc", "share", "*extension", "_pyrepl", "pydoc*", "unittest", "xmlrpc", "wsgiref"),
)
"""What the wheels and the standard library have that a page never reads."""

_PYODIDE_NOTICE = f"""Pyodide {_PYODIDE}
Mozilla Public License 2.0: https://mozilla.org/MPL/2.0/
Its source is at https://github.com/pyodide/pyodide. It contains these two:

Python 3.14. Copyright (c) 2001 Python Software Foundation. All Rights Reserved.
Python Software Foundation License Version 2: https://docs.python.org/3.14/license.html

Emscripten. Copyright (c) the Emscripten authors.
MIT License: https://github.com/emscripten-core/emscripten/blob/main/LICENSE
"""


def runtime() -> Path:
    """A folder with Pyodide for Node, and with the files that a browser needs in `public/`."""
    recipe = b"".join(path.read_bytes() for path in (Path(__file__), _WHEELS, _NODE_SCRIPT))
    folder = (
        user_cache_path("theseus", ensure_exists=True) / hashlib.sha256(recipe).hexdigest()[:12]
    )
    if not folder.exists():
        with TemporaryDirectory(dir=folder.parent) as scratch:
            (unfinished := Path(scratch) / "runtime").mkdir()
            _prepare(unfinished)
            if not folder.exists():  # Another build may have been quicker.
                unfinished.rename(folder)
    return folder


def in_pyodide(runtime: Path, task: str, *arguments: Path | str) -> str:
    """Do a task of `in_node.mjs`, and return what it prints."""
    return _run("Pyodide did not run", _program("node"), _NODE_SCRIPT, runtime, task, *arguments)


def notice(package: Distribution) -> str:
    """A package's name, its licence, where its source is, and the licence files that it has."""
    about = package.metadata
    keys = ("Author", "Author-email", "License-Expression", "License", "Project-URL")
    lines = [f"{key}: {value}" for key in keys for value in about.get_all(key, [])]
    files = [file for file in package.files or () if "licenses" in file.parts[1:2]]
    texts = [file.read_text(encoding="utf-8") for file in files]
    return "\n".join([f"{package.name} {package.version}", *lines, "", *texts, "=" * 80, ""])


def _prepare(folder: Path) -> None:
    public, pyodide = folder / "public", folder / "node_modules/pyodide"
    public.mkdir()
    print("Downloading Pyodide with npm. This and the next two steps are done only once.")
    for (name, version), digest in _NPM_PACKAGES.items():
        _npm_package(name, version, digest, folder)
    # Some servers do not know that .mjs is JavaScript.
    for name in ("pyodide.mjs", "pyodide.asm.mjs", "pyodide.asm.wasm", "pyodide-lock.json"):
        shutil.copy(pyodide / name, public / name.replace(".mjs", ".js"))
    with TemporaryDirectory() as scratch:
        wheels, stdlib = Path(scratch) / "libraries", Path(scratch) / "python_stdlib"
        print("Downloading NumPy and the other wheels with pip.")
        pip = (sys.executable, "-m", "pip", "install", *_PIP_OPTIONS)
        _run("pip could not get the wheels", *pip, "--target", wheels, "--requirement", _WHEELS)
        notices = sorted(map(notice, distributions(path=[os.fspath(wheels)])))
        (public / "licences.txt").write_text("\n".join([*notices, _PYODIDE_NOTICE]), "utf-8")
        print("Compiling them, so that a browser need not.")
        shutil.unpack_archive(pyodide / "python_stdlib.zip", stdlib)
        for source in (wheels, stdlib):
            used = shutil.copytree(source, f"{source}-used", ignore=_UNUSED)
            in_pyodide(folder, "compile", used, public / f"{source.name}.zip")


def _npm_package(name: str, version: str, digest: str, folder: Path) -> None:
    command = (_program("npm"), "pack", f"{name}@{version}", "--pack-destination", folder)
    _run(f"npm could not get {name}", *command)
    archive = folder / f"{name}-{version}.tgz"
    if hashlib.sha256(archive.read_bytes()).hexdigest() != digest:
        raise InputError(f"The {name} {version} that npm downloaded has the wrong hash.")
    with tarfile.open(archive) as files:
        files.extractall(folder, filter="data")
    shutil.move(folder / "package", folder / "node_modules" / name)
    archive.unlink()


def _program(name: str) -> str:
    if not (path := shutil.which(name)):
        raise InputError(f"The site is built with {name}, which is missing. Install Node.js.")
    return path


def _run(failure: str, *command: Path | str) -> str:
    done = subprocess.run(command, capture_output=True, encoding="utf-8", errors="replace")
    if done.returncode:
        last_lines = "\n".join(done.stderr.strip().splitlines()[-6:])
        raise InputError(f"{failure}. It said:\n{last_lines}")
    return done.stdout
