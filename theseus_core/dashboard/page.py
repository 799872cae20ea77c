"""The dashboard: one scenario, its controls, and the tabs that show it."""

from collections.abc import Callable, Sequence
from typing import Any, cast

from theseus_core.model.common.errors import InputError, checks_arguments, quoted
from theseus_core.model.mechanism.design import Design, design
from theseus_core.model.scenario import Scenario, formats, links
from theseus_core.model.scenario.presets import HINTS, STORY, STORY_QUERY, TITLES

from .excerpt import Excerpt
from .header import Header
from .sidebar import ScenarioControls
from .tabs import TABS, LinkedTab, Tab
from .tabs.explore import Explore
from .tabs.start import StartHere
from .widgets.jobs import ON_SITE
from .widgets.widget import Event, box


class Dashboard:
    """The page, as the last line of a notebook cell. A link replaces the arguments.

    Args:
        scenario: What the page opens on. By default that is the paper's crowd. The static site
            opens the story in the place of that one.
        plots: Show only these plots, with no header. They have the names of `result.plot`.
        sliders: Show only the sliders of these fields, with no header.
    """

    @checks_arguments
    def __init__(
        self,
        scenario: Scenario | None = None,
        plots: Sequence[str] | None = None,
        sliders: Sequence[str] | None = None,
    ) -> None:
        self._default = scenario or Scenario()
        """What a link means if it names a tab or a plot, but no scenario."""
        self._design = design(STORY if ON_SITE and self._default == Scenario() else self._default)
        self._opened_on = self._replacement = self.scenario
        self._set_aside: Scenario | None = None
        """The user's own scenario, from before `_replacement` took its place."""
        self._ready_made = set(HINTS)
        """The presets, and the fits to her tables. One button brings each of them back."""
        self._gesture: str | None = None
        self._open, self._tabs = "explore", dict[str, Tab]()
        self._header = Header(
            on_event=self._handle,
            tabs=[[key, entry.title] for key, entry in TABS.items()],
            presets=list(TITLES.items()),
            mostBytes=formats.MOST_BYTES,
        )
        self._controls = ScenarioControls(self.scenario, self._slide)
        self._controls.show(self._design)
        self._stage = box("stage")
        self._explore = cast(Explore, self._tab("explore"))
        self._body = box("body", box("side", self._controls), self._stage)
        self._view = box("app page", self._header, self._body)
        self._excerpt: Excerpt | None = None
        named = {"plots": plots, "sliders": sliders}
        if place := {key: _listed(key, names) for key, names in named.items() if names is not None}:
            self._show_only(place, self._design)

    @property
    def scenario(self) -> Scenario:
        """The scenario that the controls show now."""
        return self._design.scenario

    def _repr_mimebundle_(self, **options: Any) -> Any:
        return self._view._repr_mimebundle_(**options)

    def _handle(self, event: Event, content: bytes) -> None:
        match event:
            case {"arrived": str(link)}:
                self._arrive(link, event.get("setAside") or "")
            case {"revisited": str(link)}:
                self._follow(link, self._replace)
            case {"tab": str(key)}:
                self._change({"tab": key})
            case {"words": dict(words)}:
                self._change(words)
            case {"present": key}:
                self._set(self.scenario, "paper" if key == "paper" else "start")
            case {"preset": str(key)}:
                self._replace(Scenario.preset(key))
            case {"reset": _}:
                self._reset()
            case {"restore": bool(wanted)}:
                self._restore(wanted)
            case {"load": str(name)}:
                self._load(name, content)

    def _arrive(self, link: str, set_aside: str) -> None:
        """Open the page's first link. After a reload, the browser knows what was set aside."""
        if link:
            self._set_aside = links.from_query(set_aside)[0]
            self._follow(link, self._set)
            self._opened_on = self._replacement = self.scenario
        else:
            self._set(self.scenario)
        self._header.update(arrived=True)

    def _follow(self, link: str, show: Callable[[Scenario, str], None]) -> None:
        """Show a link's scenario and place. A bad link stays in the address bar, to be mended."""
        try:
            named, place = links.from_query(link)
            scenario = named or (self._default if place else self.scenario)
            key, linked = place.get("tab", "explore"), design(scenario)
            if self._excerpt or place.keys() & {"plots", "sliders"}:
                self._show_only((self._excerpt.place if self._excerpt else {}) | place, linked)
                key = self._open
            elif key == "round":
                key, place = "start", {"step": "round"} | place
            elif key == "explore" and place.get("present") == "1":
                key = "start"
            if isinstance(tab := self._tab(key), LinkedTab):
                tab.go_to(place, linked)
            show(scenario, key)
        except InputError as error:
            self._set(self.scenario)
            self._header.update(address=None, message=f"This link was not opened: {error}")

    def _show_only(self, place: dict[str, str], shown: Design) -> None:
        """Put the named plots and sliders in the place of the header and the tabs."""
        excerpt = self._excerpt or Excerpt()
        excerpt.go_to(place, shown)
        self._excerpt, self._stage.children = excerpt, [excerpt.view]
        self._controls.offer(excerpt.sliders)
        (self._body.remove_class if excerpt.sliders else self._body.add_class)("ts-no-side")
        self._view.add_class("ts-excerpt")

    def _load(self, name: str, content: bytes) -> None:
        try:
            self._replace(Scenario.from_json(content))
        except InputError as error:
            self._header.say(f"{quoted(name)} was not loaded: {error}")

    def _reset(self) -> None:
        if isinstance(tab := self._tabs[self._open], StartHere):
            tab.reset()
        self._replace(self._opened_on)

    def _replace(self, scenario: Scenario, tab: str | None = None) -> None:
        """Show a whole other scenario. Unless hers is ready-made, she can bring it back."""
        if scenario != self.scenario:
            self._replacement = scenario
            if self.scenario not in self._ready_made:
                self._set_aside = self.scenario
        self._set(scenario, tab)

    def _restore(self, wanted: bool) -> None:
        """Bring her scenario back, or forget it. Changes made meanwhile are set aside in turn."""
        own, self._set_aside = self._set_aside, None
        show = self._set if self.scenario == self._replacement else self._replace
        show(own if wanted and own else self.scenario)

    def _change(self, changes: dict[str, Any]) -> None:
        """Apply a tab's changes. Start here tells the story."""
        fields = {name: value for name, value in changes.items() if name not in ("tab", "gesture")}
        if changes.get("tab") == "start" != self._open:
            self._replace(STORY, "start")
        elif "scenario" in changes:
            self._explore.fitted = changes["scenario"], changes["caveats"]
            self._ready_made.add(changes["scenario"])
            self._replace(changes["scenario"], "explore")
        else:
            self._set(self.scenario.replace(**fields), changes.get("tab"), changes.get("gesture"))

    def _slide(self, scenario: Scenario) -> None:
        self._set(scenario, gesture=self._controls.gesture)

    def _set(self, scenario: Scenario, key: str | None = None, gesture: str | None = None) -> None:
        """Show a scenario in the tab `key`. All the changes of one drag count as one move."""
        if gesture is None or gesture != self._gesture:
            self._explore.begin_move()
        self._gesture, key = gesture, key or self._open
        tab = self._excerpt or self._tab(key)
        if scenario != self.scenario:
            self._design = design(scenario)
        if scenario == self._set_aside:
            self._set_aside = None
        self._controls.show(self._design)
        if key != self._open:
            self._tabs[self._open].pause()
            self._tabs[self._open].view.add_class("ts-hidden")
            self._open = key
            tab.view.remove_class("ts-hidden")
            (self._body.remove_class if TABS[key].sidebar else self._body.add_class)("ts-no-side")
        tab.show(self._design)
        self._header.follow(scenario)
        place = {} if key == "explore" else {"tab": key}
        link = links.to_link(scenario, **place, **(tab.place if isinstance(tab, LinkedTab) else {}))
        self._header.update(
            tab=key,
            link=link,
            # A copied link spells out its fields. The address bar may name the story instead.
            address=link.replace(links.to_query(STORY), STORY_QUERY) if scenario == STORY else link,
            setAside=self._set_aside and links.to_link(self._set_aside),
            message=None,
        )

    def _tab(self, key: str) -> Tab:
        if key not in TABS:
            raise InputError(f"tab must be one of {', '.join(TABS)}, not {quoted(key)}.")
        if key not in self._tabs:
            self._tabs[key] = TABS[key].build(self._change)
            if key != self._open:
                self._tabs[key].view.add_class("ts-hidden")
            self._stage.children = (*self._stage.children, self._tabs[key].view)
        return self._tabs[key]


def _listed(argument: str, names: object) -> str:
    """The names as a link spells them."""
    if not isinstance(names, str | list | tuple):
        raise InputError(f"{argument} must be a list of names, not {quoted(names)}.")
    return names if isinstance(names, str) else ",".join(map(str, names))
