"""Whole pages: the empty frames that the scripts fill, and the notices that need no script."""

from markupsafe import Markup

from theseus_core.analysis.charts.palette import CSS_VARIABLES
from theseus_core.analysis.charts.worker_icons import DRAWINGS
from theseus_core.game.common.html_templates import macros
from theseus_core.model.scenario.presets import STORY_QUERY

whole_page = macros(
    "web/whole_pages.html",
    palette=Markup(CSS_VARIABLES),
    drawings=Markup(DRAWINGS),
    STORY_QUERY=STORY_QUERY,
)
"""It takes the name of a page, such as "phone" or "wall", and the values that it shows."""
