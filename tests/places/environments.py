"""Build the environments of Binder, conda and our lowest versions, once, in `.venv/places`.

Each run installs the current package in them again.
"""

import os
import re
import shutil
import subprocess
import sys
from importlib.resources import files

from packaging.requirements import Requirement

from tests.helpers import ROOT

PLACES = ROOT / ".venv" / "places"
BINDER_FILE = (ROOT / "binder/environment.yml").read_text()
LOCK = (ROOT / "constraints.txt").read_text()
BINDER_PYTHON = re.search(r"python=([\d.]+)", BINDER_FILE)[1]
ON_PYPI = {
    "jupyterhub-base": "jupyterhub",
    "jupyterhub-singleuser": "jupyterhub",
    "nbconvert-core": "nbconvert",
}


def run(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def uv(*arguments):
    return run(sys.executable, "-m", "uv", "--no-python-downloads", "--system-certs", *arguments)


def on_path(folder):
    return f"{folder}{os.pathsep}{os.environ['PATH']}"


def versions(folder):
    listed = uv("pip", "freeze", "--python", folder / "python")
    return dict(re.findall(r"^(\S+)==(\S+)$", listed, re.MULTILINE))


def locked(python):
    """The versions that `constraints.txt` gives for this Python."""
    version = run(python, "-c", "import platform; print(platform.python_version())").strip()
    lines = [Requirement(line) for line in LOCK.splitlines() if not line.startswith("#")]
    wanted = [
        x for x in lines if not x.marker or x.marker.evaluate({"python_full_version": version})
    ]
    return {each.name: next(iter(each.specifier)).version for each in wanted}


def binder_lock():
    """The Python packages of Binder's base image, as the installed repo2docker locks them."""
    lock = files("repo2docker") / f"buildpacks/conda/environment.py-{BINDER_PYTHON}-linux-64.lock"
    found = re.findall(r"/([\w.-]+)-([\d.]+(?:post\d+)?)-py[^/]*#", lock.read_text())
    return {ON_PYPI.get(name, name).replace("_", "-"): version for name, version in found}


def cached_folder(name, recipe, build):
    """A folder that `build` fills. It is built again only if the recipe has changed."""
    folder = PLACES / name
    stamp = folder / "recipe"
    if not stamp.exists() or stamp.read_text() != recipe:
        shutil.rmtree(folder, ignore_errors=True)
        folder.parent.mkdir(parents=True, exist_ok=True)
        build(folder)
        stamp.write_text(recipe)
    return folder


def python_like(version):
    """That version if this machine has it, else the one that runs the tests."""
    pyenv = sorted(type(ROOT).home().glob(f".pyenv/versions/{version}.*/bin/python"))
    for python in filter(None, [shutil.which(f"python{version}"), *pyenv]):
        if subprocess.run([python, "-V"], capture_output=True).returncode == 0:
            return python
    return sys.executable


def dependencies():
    return (ROOT / "pyproject.toml").read_text().partition("\ntest = [")[0]


def binder():
    """Binder's locked packages, then `binder/environment.yml`, then `postBuild`."""
    pins = "".join(f"{name}=={version}\n" for name, version in binder_lock().items())
    base = files("repo2docker") / f"buildpacks/conda/environment.py-{BINDER_PYTHON}.yml"
    names = {
        ON_PYPI.get(n, n) for n in re.findall(r"^ *- ([\w-]+)", base.read_text(), re.MULTILINE)
    }
    wanted = sorted(names & set(binder_lock()))
    wanted += re.findall(r"- (?!python=|conda-forge)(\S+)", BINDER_FILE)

    def build(folder):
        uv("venv", "--python", python_like(BINDER_PYTHON), folder)
        (folder / "pins.txt").write_text(pins)
        uv(
            "pip",
            "install",
            "--compile-bytecode",
            "--python",
            folder,
            "-c",
            folder / "pins.txt",
            *wanted,
        )

    folder = cached_folder("binder", pins + BINDER_FILE + dependencies() + LOCK, build) / "bin"
    run(ROOT / "binder/postBuild", cwd=ROOT, env=os.environ | {"PATH": on_path(folder)})
    return folder


def lowest():
    """The oldest version of each dependency that `pyproject.toml` accepts."""

    def build(folder):
        uv("venv", "--python", python_like("3.11"), folder)
        oldest = ["--resolution=lowest-direct", "-r", ROOT / "pyproject.toml", "--extra=lab"]
        uv("pip", "install", "--compile-bytecode", "--python", folder, *oldest)

    folder = cached_folder("lowest", dependencies(), build)
    uv("pip", "install", "--python", folder, "--no-deps", "--reinstall", "--no-cache", ROOT)
    return folder / "bin"


def conda():
    """The README's conda route, with micromamba for conda."""

    def build(folder):
        run(
            "micromamba",
            "create",
            "--yes",
            "--prefix",
            folder,
            "--file",
            "environment.yml",
            cwd=ROOT,
        )

    recipe = (ROOT / "environment.yml").read_text() + dependencies() + LOCK
    folder = cached_folder("conda", recipe, build)
    uv("pip", "install", "--python", folder, "--no-deps", "--reinstall", "--no-cache", ROOT)
    return folder / "bin"


def hub_proxy():
    def build(folder):
        run("npm", "install", "--prefix", folder, "configurable-http-proxy@5")

    return cached_folder("proxy", "5", build) / "node_modules/.bin"
