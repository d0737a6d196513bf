"""The Ring tab: a finite ring departs from the infinite chain, and comes back to its start."""

import math
from functools import partial
from typing import Any

import param

from hopfviz.dashboard.controls import page, side_by_side, stacked, toolbar
from hopfviz.dashboard.controls.widgets import Inputs, make_widget
from hopfviz.dashboard.names import dirac
from hopfviz.dashboard.session.requests import all_arguments
from hopfviz.dashboard.session.store import SHARED
from hopfviz.dashboard.tabs._maps import MapView, shorter_spans
from hopfviz.experiment.description import Experiment
from hopfviz.models.base import Model
from hopfviz.plots.maps import heat_map
from hopfviz.plots.ring import half_lap_points, return_times, ring_curves

_ALPHAS = [1, 2, math.inf]
_QUICK_BITS = 13
_CENTRED = 500
"""Up to this many cells the map lists its sites, so as to have site 0 in the middle."""
_CAPTION = "The ring leaves the infinite chain when the light cone closes, at about t = L/2."
_HALF_LAPS = {
    "ring_fidelity": ("Return fidelity", r"|\langle\psi(0)|\psi(t)\rangle|^2"),
    "ring_renyi": ("Entropy of half the ring", r"S_\alpha=\ln\mathrm{Tr}\,\rho^\alpha/(1-\alpha)"),
}
_MAPS = {
    "ring_expectation": (
        r"\langle O_s(t)\rangle",
        "The two edges are joined. A defect goes round in time L. Click on a site to plot it.",
    ),
    "ring_correlation": (
        r"\langle O_0O_s\rangle-\langle O_0\rangle\langle O_s\rangle",
        "The two edges are joined. At a half lap correlations can span the whole ring; they "
        "vanish when it is a product state again.",
    ),
}


class Ring(MapView):
    """Exact dynamics on a ring, through a whole revival."""

    quantities = (*_HALF_LAPS, *_MAPS)

    cells = param.Integer(8, bounds=(1, None), softbounds=(2, 40), label="Cells L")
    op = param.String(label="Operator")
    site = param.Integer(0, label="Site")
    span: Any = param.Selector(
        objects={"The revival": "revival", "One lap": "lap", "Sidebar's span": "sidebar"},
        label="Run to",
    )
    laps: Any = param.Selector(
        objects={"Fidelity": "ring_fidelity", "Entropy": "ring_renyi"}, label="Half laps"
    )
    shown: Any = param.Selector(
        objects={"Two-point": "ring_correlation", "One-point": "ring_expectation"}, label="Map"
    )

    def defaults(self) -> dict[str, Any]:
        model = self.store.summary
        if model.is_finite:
            cells = 8 if model.row_size <= 50 else 4 if model.row_size <= 150 else 2
        else:  # a state vector
            cells = max(int(_QUICK_BITS / math.log2(max(math.prod(model.dims), 4))), 1)
        return {"op": model.defaults["op"], "cells": cells}

    def uses(self) -> frozenset[str]:
        return SHARED if self._span == "sidebar" else SHARED - {"time"}

    @property
    def _span(self) -> str:
        """With no finite algebra there is no revival to run to."""
        has_none = self.span == "revival" and not self.store.summary.is_finite
        return "sidebar" if has_none else self.span

    def build(self) -> Any:
        self._runner = self.runner()
        self._exponent: tuple[Model | None, int] = None, 0
        self.curve, self.points = self.figure("curve"), self.figure("laps")
        self.map = self.figure(
            "map", on_tap=self._pick_site, magnified_by="symlog", styles={"flex": "5 1 0"}
        )
        self._spans = make_widget(self.param.span, self.span, width=140)
        self._editing = Inputs()
        self._editing.on_edit(self._spans, partial(setattr, self, "span"))
        controls = toolbar(
            self.control("cells", width=110),
            self.named("op", lambda: self.store.summary.choices.observables, fields=("a", "b")),
            self.control("site", width=90, fields=("sites",)),
            self.control("span", self._spans),
            self.control("laps", width=110),
            self.control("shown", width=125),
            self.control("sublattice", width=95),
        )
        left = stacked(self.curve, self.points, flex="6 1 0")
        return page(controls, side_by_side(left, self.map), self.make_player())

    def refresh(self) -> None:
        store, cells = self.store, self.cells
        spans = self.param.span.get_range().items()
        offered = {
            name: span for name, span in spans if span != "revival" or store.summary.is_finite
        }
        with self._editing.muted():
            self._spans.param.update(options=offered, value=self._span)
        t_max = {"lap": cells, "sidebar": store.t_max}.get(self._span)
        self._runner.cancel()
        if t_max is None:
            if self._exponent[0] is not store.model:
                self._find_exponent(store.model)
                return
            t_max = self._exponent[1] * cells
        ring = {"cells": cells, "t_max": t_max}
        self.place_cursor(t_max)

        # The same site, counted from the junction of a joined state as the infinite chain does.
        on_chain = (self.site + cells) % (2 * cells) - cells
        self.map.frame.marks = [on_chain if cells <= _CENTRED else self.site % (2 * cells)]
        chain = store.quench("expectation", op=self.op, t_max=t_max, sites=[on_chain])
        # In large type the two stacked plots need the room of their formulas.
        roomy = not store.presenting
        self.curve.describe(formula=r"\langle O_s(t)\rangle" * roomy, caption=_CAPTION * roomy)
        self.curve.show(
            store.quench("ring_expectation", op=self.op, sites=[self.site], **ring),
            ring_curves,
            title=f"{dirac(self.op)} on site {self.site} · {store.summary.title}, L = {cells}",
            optional={"infinite_chain": chain},
        )

        fidelity = store.quench("ring_fidelity", **ring)
        entropy = self.laps == "ring_renyi"
        title, formula = _HALF_LAPS[self.laps]
        self.points.describe(formula=formula * roomy)
        self.points.show(
            store.quench("ring_renyi", alpha=_ALPHAS, **ring) if entropy else fidelity,
            half_lap_points,
            title=f"{title} at the half laps",
            extras={"fidelity": fidelity} if entropy else None,
            note=return_times,
            t_max=t_max,
        )
        self._show_map(ring)

    def _find_exponent(self, model: Model) -> None:
        """The revival time needs η, which takes a while for a large algebra."""

        def take(exponent: int) -> None:
            self._exponent = model, exponent
            self.refresh_if_shown()

        for figure in self.figures.values():
            figure.await_request()
        self._runner.start(lambda: int(model.exponent), take, self.refuse)

    def _show_map(self, ring: dict[str, Any]) -> None:
        paired = self.shown == "ring_correlation"
        operators = {"a": self.op, "b": self.op} if paired else {"op": self.op}
        sites = list(range(-self.cells, self.cells)) if self.cells <= _CENTRED else None
        formula, caption = _MAPS[self.shown]
        self.map.describe(formula=formula, caption=caption)
        experiment = self.store.quench(self.shown, sites=sites, **operators, **ring)
        self.map.show(
            experiment,
            heat_map,
            fallbacks=shorter_spans(experiment),
            title=f"{'Correlation of ' * paired}{dirac(self.op)}",
            **self.map_options(),
        )

    def _pick_site(self, x: float, _: float) -> None:
        self.site = round(x)

    def adopt(self, experiment: Experiment) -> bool:
        given, quantity = all_arguments(experiment), experiment.quantity
        settings = {"cells": given["cells"], "span": "sidebar"}
        if quantity in _HALF_LAPS:
            alphas = given.get("alpha", [])
            listed = alphas if isinstance(alphas, list) else [alphas]
            if given.get("block") is not None or not set(listed) <= set(_ALPHAS):
                return False
            settings["laps"] = quantity
        elif quantity == "ring_expectation":
            sites = given["sites"] or 0
            site = sites[0] if isinstance(sites, list | tuple) else sites
            settings |= {"op": given["op"], "site": site, "shown": quantity}
        elif given["a"] == given["b"] and not given["origin"] and given["connected"]:
            settings |= {"op": given["a"], "shown": quantity}
        else:
            return False
        self.param.update(settings)
        return True
