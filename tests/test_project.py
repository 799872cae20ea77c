"""The files around the package agree with it, and with each other."""

import ast
import json
import re
import subprocess
import sys
import tomllib
from importlib.metadata import packages_distributions

import nbformat
from packaging.requirements import Requirement
from voila.execute import VoilaExecutor

import theseus_core
from theseus_core.dashboard.header import glossary
from theseus_core.display.sliders import INPUTS
from theseus_core.model.scenario import FIELDS, Scenario
from theseus_core.server.voila_server import PAGE_SETTINGS, _config

from .helpers import ROOT

DOCS = [ROOT / "README.md", ROOT / "CHANGELOG.md", *(ROOT / "docs").glob("*.md")]


def text(path):
    return (ROOT / path).read_text(encoding="utf-8")


def test_binder_has_the_same_environment_and_page_settings():
    """On Binder, `postBuild` takes the place of the file's `pip` section."""
    assert text("binder/environment.yml") == text("environment.yml").partition("  - pip:")[0]
    assert json.loads(text("voila.json")) == {"VoilaConfiguration": PAGE_SETTINGS}


def test_the_lock_pins_every_requirement_within_its_range_and_names_no_host():
    lines = [line for line in text("constraints.txt").splitlines() if not line.startswith("#")]
    assert all(re.fullmatch(r"[\w-]+==[\w.]+( ; [^/:]+)?", line) for line in lines)
    project = tomllib.loads(text("pyproject.toml"))["project"]
    extras = [line for extra in project["optional-dependencies"].values() for line in extra]
    for wanted in map(Requirement, project["dependencies"] + extras):
        pins = re.findall(rf"^{wanted.name}==(\S+)", "\n".join(lines), re.MULTILINE)
        assert pins or wanted.name == project["name"], wanted.name
        assert all(pin in wanted.specifier for pin in pins), wanted.name


def test_the_changelog_and_the_citation_name_this_release():
    assert (
        re.search(r"^## (\S+)", text("CHANGELOG.md"), re.MULTILINE)[1] == theseus_core.__version__
    )
    assert f"\nversion: {theseus_core.__version__}\n" in text("CITATION.cff")


def test_a_busy_server_waits_for_a_pages_output():
    """The classroom benchmark shows the fault itself: blank pages when many arrive at once."""
    executor = VoilaExecutor(nbformat.v4.new_notebook(), config=_config(room=True))
    assert min(executor.iopub_timeout, executor.startup_timeout) >= 120


def test_the_mathematics_needs_numpy_and_scipy_alone():
    check = "import sys, theseus_core; print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", check], capture_output=True, text=True, check=True
    )
    assert "scipy.special" in loaded.stdout.split()
    assert not {"ipywidgets", "plotly", "openpyxl", "traitlets", "tqdm"} & set(
        loaded.stdout.split()
    )


def test_every_public_name_and_field_is_documented():
    for name in (*theseus_core.__all__, *FIELDS):
        assert f"`{name}" in text("docs/reference.md")


def test_links_in_the_docs_lead_somewhere():
    links = [(doc, to) for doc in DOCS for to in re.findall(r"\]\(([^)#:]+)[)#]", text(doc))]
    assert len(links) > 8
    assert not [(doc.name, to) for doc, to in links if not (doc.parent / to).exists()]


def test_the_glossary_has_every_symbol_and_no_word_twice():
    forms = [form for term in glossary(Scenario()) for form in term["forms"]]
    assert len(forms) == len(set(forms))
    assert {described.symbol for described in INPUTS.values()} - {""} <= set(forms)


def imported_modules(path):
    for node in ast.walk(ast.parse(text(path))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and not node.level:
            yield node.module


def test_every_library_that_the_package_imports_is_declared_with_a_floor():
    project = tomllib.loads(text("pyproject.toml"))["project"]
    requirements = project["dependencies"] + project["optional-dependencies"]["lab"]
    declared = {requirement.partition(">=")[0] for requirement in requirements}
    paths = (ROOT / "theseus_core").rglob("*.py")
    modules = {module.partition(".")[0] for path in paths for module in imported_modules(path)}
    libraries = modules - {*sys.stdlib_module_names, "theseus_core"}
    distributions = packages_distributions()
    needed = {distributions[name][0].lower().replace("_", "-") for name in libraries}
    assert "numpy" in needed
    assert not needed - declared


def test_every_binder_and_hub_link_in_the_docs_opens_the_story():
    links = re.findall(
        r"voila(?:/|%2F)render\S+?dashboard\.ipynb([^\s`)]*)", "\n".join(map(text, DOCS))
    )
    assert set(links) == {"?preset=story", "%3Fpreset%3Dstory"}


def test_no_selector_makes_the_browser_restyle_the_page_at_every_redraw():
    """Chromium restyles all of a `:has()` element's insides if any such rule ends in `*`."""
    restyles_all = re.compile(r":has\([^{]*\)[^{,]*\*\s*[,{]")
    assert restyles_all.search(".a:has(> .b) > * { flex: 1; }")
    sheets = (ROOT / "theseus_core").rglob("*.css")
    assert not [path.name for path in sheets if restyles_all.search(text(path))]


COLOUR = re.compile(
    r"(?<![&\w])#(?:[0-9a-fA-F]{3,4}|[0-9a-fA-F]{6}|[0-9a-fA-F]{8})(?![\w-])"
    r"|\b(?:rgb|hsl)a?\((?!0 0 0 /)\d"
    r"|(?:color|background|fill|stroke)[\"']?[:=] ?[\"']?(?:black|red|green|blue|orange|purple|yellow|gr[ae]y|silver)\b",
    re.ASCII,
)


def test_no_colour_is_written_outside_the_palette():
    """Only white, and the translucent black of shadows, may be written anywhere.

    The labs are left out, since their code is a student's and uses only the public API.
    """
    for sample in ('"#0072b2"', "color:#fff;", "rgba(1,2,3,.5)", 'color="red"', "fill: blue"):
        assert COLOUR.search(sample)
    kinds = {".py", ".js", ".css", ".html", ".j2", ".svg", ".ipynb"}
    paths = [
        p for folder in ("theseus_core", "notebooks/lessons") for p in (ROOT / folder).rglob("*")
    ]
    found = {
        p.name: COLOUR.findall(text(p).replace('\\"', '"')) for p in paths if p.suffix in kinds
    }
    assert found.pop("palette.py")
    assert not {name: colours for name, colours in found.items() if colours}
