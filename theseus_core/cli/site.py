"""The command `theseus site`, which builds the static site."""

import argparse
from pathlib import Path

from theseus_core.model.common.errors import InputError
from theseus_core.server.notebook_files import FOLDER, changed_notebooks, notebook_names

from .lab import COPIES
from .streams import writing


def add_options(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    parser.add_argument("folder", type=Path, metavar="DIR", help="where the site is written")
    parser.add_argument(
        "--notebooks", type=Path, metavar="DIR", help="your own copies (default: the originals)"
    )
    parser.add_argument(
        "--repository",
        metavar="OWNER/NAME",
        help="on GitHub, for the links to Binder (default: the origin of this clone)",
    )


def main(options: argparse.Namespace) -> None:
    """Build the dashboard and the lessons as plain files, for any web server."""
    from theseus_core.site.builder import build

    notebooks = options.notebooks or _unless_she_has_her_own()
    if not (notebooks / "dashboard.ipynb").is_file():
        raise InputError(f"{notebooks} has no dashboard.ipynb. `theseus notebooks DIR` copies one.")
    with writing(options.folder):
        build(options.folder, notebooks.resolve(), options.repository)
    print(f'The site is ready. To try it: python -m http.server --directory "{options.folder}"')


def _unless_she_has_her_own() -> Path:
    """The release's notebooks. If she has her own nearby, she must say which to build."""
    for copies in (Path(COPIES), Path("notebooks")):
        unchanged = set(notebook_names()) - set(changed_notebooks(copies))
        if changed := set(notebook_names(copies)) - unchanged:
            raise InputError(
                f"You have changed or added {copies / min(changed)}. To build your copies, add "
                f'--notebooks {copies}; to build the originals, --notebooks "{FOLDER}".'
            )
    return FOLDER
