"""The reference's way to save a figure for a paper, run as it is printed there."""

import re
from xml.etree import ElementTree

import pytest
from pypdf import PdfReader

from tests.browser.fixtures import missing
from tests.browser.servers import chromium_path
from tests.helpers import ROOT
from theseus_core import Scenario, design, sweep

FIGURES = {
    "Where is the number of volunteers highest?": lambda: sweep(
        Scenario(), ("workers", "alpha"), "volunteers"
    ).plot(),
    "How strict should Δ be?": lambda: design(Scenario()).plot("feasible"),
}


@pytest.mark.parametrize("title", FIGURES)
def test_a_figure_is_saved_as_vector_graphics_with_real_text(title, tmp_path, monkeypatch):
    monkeypatch.setenv("BROWSER_PATH", chromium_path() or missing("Chromium of its own"))
    monkeypatch.chdir(tmp_path)
    reference = (ROOT / "docs/reference.md").read_text()
    figure = FIGURES[title]().update_layout(width=800, height=480)
    exec(re.search(r"```python\n(import kaleido.*?)```", reference, re.S)[1], {"figure": figure})
    (page,) = PdfReader("figure.pdf").pages
    assert title in " ".join(page.extract_text().split())
    assert page.mediabox.width / page.mediabox.height == pytest.approx(800 / 480, rel=0.01)
    assert b"/Subtype /Image" not in (tmp_path / "figure.pdf").read_bytes()
    drawn = ElementTree.parse("figure.svg").getroot()
    assert title in "".join(drawn.itertext())
    assert len(drawn.findall(".//{*}path")) > 10
    assert not drawn.findall(".//{*}image")
