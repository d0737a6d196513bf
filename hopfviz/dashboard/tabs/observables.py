"""The Observables tab: curves, and the space-time map of one operator."""

from typing import Any

import param

from hopfviz.core.errors import InputError
from hopfviz.dashboard.controls import page, side_by_side, toolbar
from hopfviz.dashboard.controls.lists import MOST_ENTRIES, read_numbers, write_numbers
from hopfviz.dashboard.names import GRADIENT
from hopfviz.dashboard.session.changes import watch
from hopfviz.dashboard.session.requests import all_arguments
from hopfviz.dashboard.session.store import ONE_ATOM, Store, table_kind
from hopfviz.dashboard.tabs._maps import MapView, shorter_spans
from hopfviz.experiment.description import Experiment
from hopfviz.plots.maps import heat_map
from hopfviz.plots.observables import agreement, checked_curves
from hopfviz.states.resolve import JUNCTIONS

_FIRST_CELL = "0, 1"
_UNIFORM_SITES = list(range(-10, 11))
_PROJECTORS = "|1><1|; |2><2|; |3><3|"
_ATOM_CAPTION = (
    "One excited Rydberg atom in an infinite chain. Its ripples in the density gradient fill the "
    "light cone, and fade through twelve decades. Click on a site to plot it."
)
_CAPTION = (
    "On the infinite chain. A defect or a domain wall is felt only inside its light cone. "
    "Click on a site to plot it."
)
_EXACT_CAPTION = (
    "Each period costs one step of a small transfer matrix. A state vector grows exponentially: "
    "switch it on to see how far it gets."
)


class Observables(MapView):
    """Expectation values after a quench from the initial state."""

    quantities = ("expectation",)

    op = param.String(label="Operator")
    curves = param.String(label="Curves", doc="Separated by semicolons.")
    sites = param.String(_FIRST_CELL, label="At sites")
    check = param.Boolean(False, label="State vector")

    def __init__(self, store: Store, **params: Any) -> None:
        super().__init__(store, **params)
        watch(store, self.renew_defaults, ["state"])

    def defaults(self) -> dict[str, Any]:
        store = self.store
        if store.model_spec == {"family": "Fibonacci"} and table_kind(store.state) == "defect":
            return {"op": GRADIENT, "symlog": True, "curves": _PROJECTORS, "sites": "2"}
        return {
            "op": store.summary.defaults["op"],
            "symlog": False,
            "curves": "",
            "sites": _FIRST_CELL,
        }

    def build(self) -> Any:
        self.map = self.figure(
            "map",
            formula=r"\langle O_s(t)\rangle=\langle\psi|\,U(t)^\dagger\,O_s\,U(t)\,|\psi\rangle",
            on_tap=self._pick_site,
            magnified_by="symlog",
            styles={"flex": "4 1 0"},
        )
        self.lines = self.figure(
            "curves",
            formula=r"\langle O_s(t)\rangle\ \text{at fixed}\ s",
            styles={"flex": "3 1 0"},
        )
        store = self.store
        controls = toolbar(
            self.named("op", lambda: store.summary.choices.observables),
            self.control("sublattice", width=100),
            self.named("curves", lambda: {"As on the map": ""} | store.summary.choices.sets),
            self.control("sites", width=84),
            self.control("check"),
        )
        return page(controls, side_by_side(self.map, self.lines), self.make_player())

    def refresh(self) -> None:
        store = self.store
        self.place_cursor(store.t_max)
        has_cone = table_kind(store.state) in JUNCTIONS
        wide = store.quench("expectation", op=self.op, sites=None if has_cone else _UNIFORM_SITES)
        is_atom = self.op == GRADIENT and store.state == ONE_ATOM
        self.map.describe(caption=_ATOM_CAPTION if is_atom else _CAPTION)
        self.lines.describe(caption=_EXACT_CAPTION if store.summary.bond_dimension else "")
        self.map.show(
            wide,
            heat_map,
            title=f"Space-time map · {store.summary.title}",
            fallbacks=shorter_spans(wide),
            **self.map_options(),
        )
        try:
            self._show_curves()
        except InputError as error:
            self.lines.refuse(error)

    def _show_curves(self) -> None:
        sites = read_numbers(self.sites, "sites")
        self.map.frame.marks = sites
        listed = dict.fromkeys(text.strip() for text in self.curves.split(";") if text.strip())
        if len(listed) > MOST_ENTRIES:
            raise InputError(f"Plot at most {MOST_ENTRIES} operators at once.", "curves")
        operators = list(listed) or [self.op]
        checks = {
            f"state_vector_{index}": self.store.quench(
                "simulated_expectation", op=text, sites=sites
            )
            for index, text in enumerate(operators if self.check else (), start=1)
        }
        op = operators if len(operators) > 1 else operators[0]
        self.lines.blames = {"op": "curves"} if listed else {}
        self.lines.show(
            self.store.quench("expectation", op=op, sites=sites),
            checked_curves,
            title=f"Site{'s' * (len(sites) > 1)} {write_numbers(sites)} against time",
            optional=checks,
            note=agreement,
        )

    def _pick_site(self, x: float, _: float) -> None:
        self.sites = str(round(x))

    def adopt(self, experiment: Experiment) -> bool:
        op, sites = experiment.arguments["op"], all_arguments(experiment)["sites"]
        many = isinstance(op, list)
        is_map = sites is None or (isinstance(sites, list) and len(sites) > MOST_ENTRIES)
        if is_map and not set(sites or ()) <= set(_UNIFORM_SITES):
            return False
        self.param.update(
            op=op[0] if many else op,
            curves="; ".join(op) if many else "",
            sites=_FIRST_CELL if is_map else write_numbers(sites),
        )
        return True
