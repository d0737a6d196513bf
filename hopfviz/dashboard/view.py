"""The base class of the tabs."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, ClassVar

import param

from hopfviz.core.errors import InputError
from hopfviz.dashboard.controls.named import NamedChoice
from hopfviz.dashboard.controls.widgets import Control, link, make_widget
from hopfviz.dashboard.figure.live import LiveFigure
from hopfviz.dashboard.figure.pins import MOST_PINS
from hopfviz.dashboard.session.changes import same, tie, watch
from hopfviz.dashboard.session.runner import Runner, as_refusal
from hopfviz.dashboard.session.store import SHARED, Store
from hopfviz.dashboard.workarounds import batched
from hopfviz.experiment.description import Experiment
from hopfviz.plots.style import palette

_REDRAW_ON = ["model", "state", "t_max", "tab", "presenting", "loading", "blocked"]


class View(param.Parameterized):
    """One tab. Its parameters are its settings, and they go into the page's URL.

    A subclass lays itself out in ``build`` and says what to show in ``refresh``. The first is
    called when the tab is first shown, the second whenever a setting changes while it is shown.
    Both run on the event loop: they read ``store.summary``, and leave ``store.model`` to threads.
    """

    quantities: ClassVar[tuple[str, ...]] = ()
    """The library functions whose experiments ``adopt`` may be offered."""

    has_pages: ClassVar[bool] = False
    """Whether a clicker's keys go to ``on_arrow`` too. Else they change tab."""

    opens_sidebar: ClassVar[bool] = True
    """False leaves the sidebar closed until it is asked for."""

    pins = param.Dict({}, doc="The pins of each figure, by its name.")

    def __init__(self, store: Store, **params: Any) -> None:
        super().__init__()
        self.store = store
        self.tab = type(self).__module__.partition(".tabs.")[2].partition(".")[0]
        self.figures: dict[str, LiveFigure] = {}
        self.controls: list[tuple[Control, set[str]]] = []
        self._menus: list[tuple[NamedChoice, Callable[[], Mapping[str, str]]]] = []
        self._layout: Any = None
        self._kind, self._defaults = store.summary.kind, self.defaults()
        self.param.update(self._defaults | params)
        store.param.watch(self.renew_defaults, "model")
        watch(store, self.refresh_if_shown, _REDRAW_ON, precedence=1)
        store.param.watch(self._show_refusals, ["refusals", "tab"])
        watch(self, self.refresh_if_shown, list(self.settings()), precedence=1)

    def build(self) -> Any:
        """Make the controls and figures, and return the tab's layout."""
        raise NotImplementedError

    def refresh(self) -> None:
        """Tell each figure what to show now. An ``InputError`` goes beside its control."""
        raise NotImplementedError

    def defaults(self) -> dict[str, Any]:
        """The settings whose defaults depend on the model, such as operators."""
        return {}

    def uses(self) -> frozenset[str]:
        """Which of "model", "state" and "time" matter here now. The sidebar shows no others."""
        return SHARED

    def adopt(self, experiment: Experiment) -> bool:
        """Take an experiment's arguments as settings; False if this tab cannot show it."""
        return False

    def on_arrow(self, step: int) -> bool:
        """Handle the left (-1) or right (+1) arrow key; False moves to the next tab instead."""
        return False

    def settings(self) -> dict[str, Any]:
        """The values that the URL holds: all but private, constant and event parameters."""
        return {
            name: getattr(self, name)
            for name, parameter in self.param.objects("existing").items()
            if not (name[0] == "_" or parameter.constant)
            and not isinstance(parameter, param.Event | param.Action)
        }

    def changed_settings(self) -> dict[str, Any]:
        """The settings that differ from their defaults."""
        return {
            name: value
            for name, value in self.settings().items()
            if not same(value, self._defaults.get(name, self.param[name].default))
        }

    def reset(self) -> None:
        """Go back to the default settings, and take those of the next model when it comes."""
        self._kind = ""
        plain = {name: self.param[name].default for name in self.settings()}
        self.param.update(plain | self._defaults)

    def is_default(self, *names: str) -> bool:
        """Whether the visitor has left all these settings alone."""
        return not self.changed_settings().keys() & set(names)

    def control(
        self, name: str, widget: Any = None, *, fields: tuple[str, ...] = (), **options: Any
    ) -> Control:
        """A widget for a setting, with room for the refusals of it and of any other ``fields``.

        Without a ``widget`` one is made from the parameter, with the ``options``.
        """
        if widget is None:
            widget = make_widget(self.param[name], getattr(self, name), **options)
            link(self, name, widget, self.store.session)
        control = Control(widget)
        self.controls.append((control, {name, *fields}))
        return control

    def named(
        self,
        name: str,
        choices: Callable[[], Mapping[str, str]],
        fields: tuple[str, ...] = (),
        width: int = 0,
    ) -> Control:
        """A control for a text, with a menu of the ``choices`` that there are for the model."""
        menu = NamedChoice(label=self.param[name].label, value=getattr(self, name), width=width)
        menu.offer(choices())
        self._menus.append((menu, choices))
        return self.control(name, link(self, name, menu, self.store.session), fields=fields)

    def figure(self, name: str, *, magnified_by: str = "", **options: Any) -> LiveFigure:
        """A live figure of this tab; the ``options`` are those of ``LiveFigure``.

        A map gets a switch for its logarithmic scale, tied to the setting ``magnified_by``.
        """
        self.figures[name] = figure = LiveFigure(self.store, f"{self.tab}.{name}", **options)
        figure.on_pins = partial(self._set_pins, name)
        if magnified_by:
            figure.frame.param.update(switch=self.param[magnified_by].label, palette=palette(True))
            tie(self, magnified_by, figure.frame, "magnified")
        return figure

    def _set_pins(self, name: str, pins: list[Any]) -> None:
        self.pins = {key: kept for key, kept in ((self.pins or {}) | {name: pins}).items() if kept}

    def runner(self) -> Runner:
        """Something to run background work that is not a figure's."""
        return Runner(self.store.session)

    def report(self, error: InputError | None) -> None:
        """Show a refusal beside the control that its ``field`` names, or withdraw it."""
        self.store.report(f"{self.tab}.", error)

    def refuse(self, error: InputError) -> None:
        """Mark all the figures as out of date."""
        for figure in self.figures.values():
            figure.refuse(error)

    def __panel__(self) -> Any:
        if self._layout is None:
            self._layout = self.build()
            self.refresh_if_shown()
        return self._layout

    def renew_defaults(self, *events: Any) -> None:
        """Apply ``defaults`` anew, but keep what the visitor set while it still makes sense.

        Operators outlive a change of a model's parameter, so that a sweep compares like with like.
        """
        kind, defaults = self.store.summary.kind, self.defaults()
        kept = set(self.changed_settings())
        if any(event.name == "model" for event in events):
            kept |= {name for name, value in defaults.items() if isinstance(value, str)}
        if kind != self._kind:
            kept = set()
        self._kind, self._defaults = kind, defaults
        self.param.update({name: value for name, value in defaults.items() if name not in kept})

    def refresh_if_shown(self, *_: Any) -> None:
        """Call ``refresh`` if the tab is on show, and otherwise drop its figures' work."""
        if self._layout is None:
            return
        store = self.store
        with batched():
            if store.tab != self.tab or store.loading:
                for figure in self.figures.values():
                    figure.await_request() if store.tab == self.tab else figure.pause()
                return
            try:
                self._prepare()
                self.refresh()
            except Exception as error:
                self.refuse(as_refusal(error))

    def _prepare(self) -> None:
        """Bring the sidebar, the menus and the pins up to date, and pass on a shared refusal."""
        self.store.sidebar = uses = self.uses()
        for menu, choices in self._menus:
            menu.offer(choices())
        for name, figure in self.figures.items():
            pins = (self.pins or {}).get(name)
            figure.pins = pins[:MOST_PINS] if isinstance(pins, list) else []
        for part, refused in self.store.blocked.items():
            if part in uses:
                raise InputError(str(refused), refused.field)

    def _show_refusals(self, *_: Any) -> None:
        for control, fields in self.controls:
            control.message = self.store.refusal_of(*fields)
