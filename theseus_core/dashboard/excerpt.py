"""Only the plots and sliders that `plots=` and `sliders=` name, for a slide or another page."""

from collections.abc import Collection

from theseus_core.analysis.paper.paper_figures import SETTINGS
from theseus_core.analysis.results.plots import AT_ONCE, REFINED, refined_plot
from theseus_core.display.sliders import INPUTS
from theseus_core.model.common.errors import InputError, quoted
from theseus_core.model.common.inputs import Input
from theseus_core.model.mechanism.design import Design

from .tabs.sensitivity import choices_in
from .widgets.panel import Panel
from .widgets.widget import box

_SETTINGS = {str(setting.figure): name for name, setting in SETTINGS.items()}
_FIGURE = Input("choice", "The paper's figure", choices=tuple(_SETTINGS.items()))


class Excerpt:
    """The page shows it in place of a tab. `place` is what its link has beside the scenario."""

    def __init__(self) -> None:
        self.place: dict[str, str] = {}
        self.sliders: list[str] = []
        self._panels: dict[str, Panel] = {}
        self._choices: dict[str, str] = {}
        self.view = box("plots")

    def go_to(self, place: dict[str, str], design: Design) -> None:
        """Take the names of a link. If it names no plots, they are the four of Explore."""
        named = place.get("plots", "joining,feasible,budget,accuracy")
        plots = _names("plots", named, (*AT_ONCE, *REFINED))
        if not plots:
            raise InputError("plots must name at least one plot.")
        self.sliders = _names("sliders", place.get("sliders", ""), INPUTS)
        # The information decides which thresholds are in use, and the others are hidden.
        if "delta_t" in self.sliders:
            self.sliders += ["delta_l", "delta_h"]
        elif {"delta_l", "delta_h"} & set(self.sliders):
            self.sliders.append("delta_t")
        figure = _FIGURE.checked("figure", place.get("figure", min(_SETTINGS)))
        self._choices = choices_in(place, design) | {"setting": _SETTINGS[figure]}
        self.place = {key: text for key, text in place.items() if key not in ("tab", "present")}
        self.pause()
        self._panels = {name: self._panels.get(name) or Panel(name) for name in plots}
        self.view.children = [box("tile", panel) for panel in self._panels.values()]

    def show(self, design: Design) -> None:
        """Draw each plot, at once or as its results come in."""
        for name, panel in self._panels.items():
            with panel.guard():
                if name in AT_ONCE:
                    panel.show(AT_ONCE[name](design))
                else:
                    key = (design.scenario, *self._choices.values())
                    panel.follow(key, *refined_plot(name, design, self._choices))

    def pause(self) -> None:
        """Stop computing."""
        for panel in self._panels.values():
            panel.pause()


def _names(key: str, text: str, known: Collection[str]) -> list[str]:
    names = list(dict.fromkeys(text.lower().replace(",", " ").split()))
    for name in names:
        if name not in known:
            raise InputError(f"{key} cannot name {quoted(name)}: choose from {', '.join(known)}.")
    return names
