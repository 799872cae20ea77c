"""The lessons in order, and the addresses of the course's pages."""

from .widgets.jobs import ON_SITE

LESSONS = {
    "1-be-a-worker": "Be a worker",
    "2-truth-discovery": "Truth discovery",
    "3-the-contract": "The contract",
    "4-choosing-delta": "Choosing Δ",
    "5-unknown-costs": "Unknown costs",
    "6-break-it": "Break it",
    "7-a-better-rule": "Design a better rule",
}
"""Each lesson's title, by the name of its notebook."""


def page_file(notebook: str) -> str:
    """The file of a notebook on the static site.

    >>> page_file("dashboard.ipynb"), page_file("lessons/6-break-it.ipynb")
    ('index.html', 'lessons/6-break-it.html')
    """
    return (
        "index.html" if notebook == "dashboard.ipynb" else notebook.removesuffix("ipynb") + "html"
    )


def page_address(notebook: str) -> str:
    """A link to a notebook's page from the dashboard's folder, wherever this code runs."""
    return page_file(notebook) if ON_SITE else notebook
