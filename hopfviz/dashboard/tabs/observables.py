"""The Observables tab: curves, and the space-time map of one operator."""

from typing import Any

import param

from hopfviz.core.errors import InputError, blame
from hopfviz.dashboard.controls import page, side_by_side, toolbar
from hopfviz.dashboard.lists import read_numbers, write_numbers
from hopfviz.dashboard.map_view import MapView, shorter_spans
from hopfviz.experiment.description import Experiment
from hopfviz.plots.maps import heat_map
from hopfviz.plots.observables import agreement, checked_curves
from hopfviz.states.operators import resolve_operator

_MOST_OPERATORS = 6
_WITH_A_JUNCTION = ("defect", "domain_wall", "joined")
_UNIFORM_SITES = list(range(-10, 11))


class Observables(MapView):
    """Expectation values after a quench from the initial state."""

    quantities = ("expectation",)

    op = param.String(label="Operator")
    compare = param.String(label="Compare with", doc="More operators, separated by semicolons.")
    sites = param.String("0, 1", label="Curves at sites")
    check = param.Boolean(False, label="State vector")

    def defaults(self) -> dict[str, Any]:
        return {"op": self.store.model.default_operators[0], "compare": ""}

    def build(self) -> Any:
        self.map = self.figure(
            "map",
            formula=r"\langle O_s(t)\rangle=\langle\psi|\,U(t)^\dagger\,O_s\,U(t)\,|\psi\rangle",
            caption="Exact, on the infinite chain. A defect or a domain wall is felt only inside "
            "its light cone. Click on a site to plot it.",
            on_tap=self._pick_site,
            styles={"flex": "4 1 0"},
        )
        self.curves = self.figure(
            "curves",
            formula=r"\langle O_s(t)\rangle\ \text{at fixed}\ s",
            caption="Each period costs one step of a small transfer matrix. A state vector grows "
            "exponentially: switch it on to see how far it gets.",
            styles={"flex": "3 1 0"},
        )
        controls = toolbar(
            self.control("op"),
            *self.map_controls(),
            self.control("compare", placeholder="A; B"),
            self.control("sites", width=120),
            self.control("check"),
        )
        return page(controls, side_by_side(self.map, self.curves))

    def refresh(self) -> None:
        store = self.store
        has_cone = isinstance(store.state, dict) and store.state.get("kind") in _WITH_A_JUNCTION
        wide = store.quench("expectation", op=self.op, sites=None if has_cone else _UNIFORM_SITES)
        self.map.show(
            wide,
            heat_map,
            title=f"{self.op} in space and time · {store.model.title}",
            fallbacks=shorter_spans(wide),
            **self.map_options(),
        )
        try:
            self._show_curves()
        except InputError as error:
            self.curves.refuse(error)

    def _show_curves(self) -> None:
        sites = read_numbers(self.sites, "sites")
        others = [text.strip() for text in self.compare.split(";") if text.strip()]
        operators = list(dict.fromkeys([self.op, *others]))
        if len(operators) > _MOST_OPERATORS:
            raise InputError(f"Compare at most {_MOST_OPERATORS} operators at once.", "compare")
        for operator in others:
            with blame("compare"):
                resolve_operator(self.store.model, operator)
        checks = {
            f"check_{index}": self.store.quench("simulated_expectation", op=operator, sites=sites)
            for index, operator in enumerate(operators)
        }
        self.curves.show(
            self.store.quench("expectation", op=operators if others else self.op, sites=sites),
            checked_curves,
            title=f"{'; '.join(operators)} against time",
            optional=checks if self.check else None,
            note=agreement,
        )

    def _pick_site(self, x: float, _: float) -> None:
        self.sites = f"{round(x)}, {round(x) + 1}"

    def adopt(self, experiment: Experiment) -> bool:
        op, sites = experiment.arguments["op"], experiment.arguments.get("sites", [0, 1])
        first, *others = op if isinstance(op, list) else [op]
        typed = "0, 1" if sites is None else write_numbers(sites)
        self.param.update(op=first, compare="; ".join(others), sites=typed)
        return True
