"""The page: the tab bar, the sidebar and the tabs, tied to one store and to the URL."""

from collections.abc import Mapping
from functools import cached_property, partial
from typing import Any

import panel as pn

from hopfviz.core.arguments import layer_count
from hopfviz.core.errors import InputError
from hopfviz.dashboard import tabs
from hopfviz.dashboard.controls.widgets import Text
from hopfviz.dashboard.links.address import Fields, read_address, write_address
from hopfviz.dashboard.links.settings import VERSION, Link, link_fields
from hopfviz.dashboard.navigation import Navigation, qr_code
from hopfviz.dashboard.session.changes import tie, watch
from hopfviz.dashboard.session.runner import Runner, as_refusal
from hopfviz.dashboard.session.store import Store
from hopfviz.dashboard.sidebar.editors import Sidebar
from hopfviz.dashboard.theme import NO_SIDEBAR, PAGE
from hopfviz.dashboard.view import View
from hopfviz.dashboard.waiting import empty_page
from hopfviz.dashboard.workarounds import batched
from hopfviz.experiment.description import Experiment

_FIRST_PICTURE_SECONDS = 0.25
_IN_LINK = ["tab", "model_spec", "state", "t_max", "dark", "presenting", "loading"]


class Dashboard:
    """One visitor's page. ``fields`` are those of the link that opened it.

    ``narrow`` is a guess at the window, which the browser corrects. With ``only``, the bar holds
    that tab alone, and any other only while something is open in it.
    """

    def __init__(
        self, fields: Mapping[str, str] | None = None, *, narrow: bool = False, only: str = ""
    ) -> None:
        self.store = store = Store(dark=pn.config.theme == "dark", tab=only or Store.tab)
        self._only = only
        self._views: dict[str, View] = {}
        self._slots = {
            name: pn.Column(sizing_mode="stretch_both", visible=False, css_classes=[f"tab-{name}"])
            for name in (*tabs.names(), tabs.RESULT)
        }
        groups = {names[0]: heading for heading, names in tabs.GROUPS.items()}
        self.navigation = Navigation(
            groups={only: ""} if only else groups,
            narrow=narrow,
            sizing_mode="stretch_width",
            margin=(0, 0, 0, 8),
        )
        self._drawer = pn.Column(sizing_mode="stretch_width")
        self._sidebar_due: bool | None = None
        self._reader, self._writer, self._coder = (Runner(store.session) for _ in range(3))
        link = fields if isinstance(fields, Fields) else Fields((fields or {}).items())
        if link or link.problems:
            Link(link, store, self.view).apply()
        self.page = empty_page(
            header=[self.navigation],
            sidebar=[self._drawer],
            main=[pn.Column(*self._slots.values(), sizing_mode="stretch_both", margin=(2, 6))],
            sidebar_open=False,
            dark_theme=store.dark,
        )
        for name in ("tab", "presenting", "notice"):
            tie(store, name, self.navigation, name)
        tie(store, "dark", self.page, "dark_theme")
        self.navigation.on_msg(lambda event: store.session.soon(lambda: self._receive(event.data)))
        store.param.watch(self._show_tab, ["tab", "loading"], precedence=2)
        watch(store, self._write_address, _IN_LINK, precedence=3)
        store.param.watch(self._place_sidebar, ["tab", "sidebar", "presenting"], precedence=3)
        self.navigation.param.watch(lambda _: store.session.soon(self._place_sidebar), "narrow")
        tie(self.page, "sidebar_open", store, "sidebar_open")
        store.param.watch(lambda _: self.sidebar, "sidebar_open")
        store.param.watch(lambda event: self._open(*event.new), "opened")
        store.param.watch(lambda event: self._visit(*event.new), "visited")
        self._show_tab()
        self._place_sidebar()
        store.session.catch_up(_FIRST_PICTURE_SECONDS)

    @cached_property
    def sidebar(self) -> Sidebar:
        """Made when it is first opened, since its many widgets slow the building of a page."""
        with batched():
            sidebar = Sidebar(self.store)
            self._drawer.objects = [sidebar.layout]
        return sidebar

    def view(self, name: str) -> View:
        """A tab's view, which is made when it is first asked for."""
        if name not in self._views:
            self._views[name] = view = tabs.view_class(name)(self.store)
            watch(view, self._write_address, list(view.settings()), precedence=3)
        return self._views[name]

    def press_arrow(self, step: int, *, is_page_key: bool = False) -> None:
        """Offer an arrow key to the visible tab, and else, while presenting, change tab."""
        store, names, view = self.store, self.navigation.tabs, self.view(self.store.tab)
        is_taken = (view.has_pages or not is_page_key) and view.on_arrow(step)
        if not is_taken and store.presenting:
            store.tab = names[min(max(names.index(store.tab) + step, 0), len(names) - 1)]

    def _place_sidebar(self, *_: Any) -> None:
        """Open or close it when what is due changes, and else leave it as the visitor has it."""
        store = self.store
        is_wanted = tabs.view_class(store.tab).opens_sidebar and not store.presenting
        has_room = bool(self._only) or not self.navigation.narrow  # a notebook's cell is narrow
        due = is_wanted and has_room if store.sidebar else None
        if due != self._sidebar_due:
            self._sidebar_due, store.sidebar_open = due, bool(due)
        self.page.sx = PAGE["sx"] if store.sidebar else NO_SIDEBAR

    def _show_tab(self, *_: Any) -> None:
        shown, offered = self.store.tab, [self._only] if self._only else tabs.names()
        with batched():
            self.navigation.tabs = offered + [shown] * (shown not in offered)
            for name, slot in self._slots.items():
                slot.visible = name == shown
            if not self._slots[shown].objects and not self.store.loading:
                try:
                    layout = self.view(shown).__panel__()
                except Exception as error:  # one broken tab must not take the page with it
                    layout = Text(str(as_refusal(error)))
                self._slots[shown].objects = [layout]

    def _write_address(self, *_: Any) -> None:
        self._writer.cancel()
        if self.store.loading:
            return
        store, views = self.store, dict(self._views)

        def refuse(error: InputError) -> None:
            if self.navigation.address != "?":
                self.navigation.address, store.notice = "?", str(error)

        self._writer.start(
            lambda: write_address(link_fields(store, views)),
            partial(setattr, self.navigation, "address"),
            refuse,
        )

    def _receive(self, message: object) -> None:
        match message:
            case {"step": int(step), "page": bool(is_page_key)}:
                self.press_arrow(1 if step > 0 else -1, is_page_key=is_page_key)
            case {"address": str(address)}:
                read = partial(read_address, address)
                self._reader.start(read, self._follow_link, self.store.announce)
            case {"returned": str(address)}:
                read = partial(read_address, address)
                self._reader.start(read, self._return_to, self.store.announce)
            case {"link": str(link)}:
                self._coder.start(partial(qr_code, link), self.navigation.send, self.store.announce)

    def _return_to(self, fields: Fields) -> None:
        """Back and Forward leave the theme and the presentation as they are."""
        kept = [pair for pair in fields.items() if pair[0] not in ("theme", "present")]
        self._follow_link(Fields(kept if fields else [("v", VERSION)]))

    def _follow_link(self, fields: Fields) -> None:
        if fields:
            self.store.loading = True
            for view in self._views.values():
                view.reset()
            Link(fields, self.store, self.view).apply()

    def _visit(self, tab: str, settings: dict[str, Any]) -> None:
        self.view(tab).param.update(settings)
        self.store.tab = tab

    def _open(self, experiment: Experiment, look: dict[str, Any]) -> None:
        store, arguments = self.store, experiment.arguments

        def refuse(error: InputError) -> None:
            store.notice = f"This experiment cannot be opened. {error}"

        try:
            t_max = layer_count(arguments.get("t_max", store.t_max)) / 2
        except InputError as error:
            refuse(error)
            return

        def adopt() -> None:
            store.state = arguments.get("state", store.state)
            store.t_max = t_max
            store.tab = next(name for name in self._slots if self._adopts(name, experiment))
            view = self.view(store.tab)
            view.param.update({name: look[name] for name in look.keys() & view.settings()})

        store.choose_model(experiment.model or store.model_spec, then=adopt, refused=refuse)

    def _adopts(self, name: str, experiment: Experiment) -> bool:
        if name != tabs.RESULT and experiment.quantity not in tabs.view_class(name).quantities:
            return False
        try:
            return self.view(name).adopt(experiment)
        except (ValueError, TypeError, KeyError):  # an argument that its controls cannot hold
            return False
