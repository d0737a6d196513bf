"""The Scrambling tab: the out-of-time-order correlator, and an operator's entanglement."""

import math
from functools import partial
from typing import Any

import param

from hopfviz.core.errors import InputError
from hopfviz.dashboard.controls.lists import read_numbers, write_numbers
from hopfviz.dashboard.names import ALPHAS
from hopfviz.dashboard.session.requests import all_arguments
from hopfviz.dashboard.session.store import DETUNING, SHARED
from hopfviz.dashboard.tabs._detuned import beside_detuned
from hopfviz.dashboard.tabs._maps import ConeView, shorter_spans
from hopfviz.experiment.description import Experiment
from hopfviz.plots.entanglement import operator_growth

_WIDEST_ROW = 1000
_LARGEST_DETUNED = 36  # rows of a gate; a larger one has no time in a state vector's reach


class Scrambling(ConeView):
    """How far an operator has spread, seen by how badly it commutes with another."""

    quantities = ("otoc", "operator_entanglement")

    v = param.String(label="V (moves)")
    w = param.String(label="W (at the origin)")
    part: Any = param.Selector(
        objects={"Real": "real", "Imaginary": "imag", "Modulus": "abs"}, label="Part"
    )
    alpha = param.String("2", label="Index α", doc="Of the operator entanglement.")

    def defaults(self) -> dict[str, Any]:
        return {name: self.store.summary.defaults[name] for name in ("v", "w")}

    def uses(self) -> frozenset[str]:
        return SHARED - {"state"}

    def build(self) -> Any:
        self.growth = self.figure(
            "entanglement",
            title="Operator entanglement of V(t)",
            caption="V starts at the origin, and is cut just right of it. A finite algebra makes "
            "this level off, which is why its circuit is solvable.",
            styles={"flex": "3 1 0"},
        )
        controls = (
            self.named("v", lambda: self.store.summary.choices.unitaries, fields=("op",)),
            self.named("w", lambda: self.store.summary.choices.unitaries),
        )
        options = self.named("alpha", lambda: ALPHAS, width=100), self.control("part", width=110)
        layout = self.lay_out(*controls, *options, beside=self.growth)
        self.cone.describe(
            formula=r"F(s,t)=\langle W_o^\dagger\,V_s^\dagger(t)\,W_o\,V_s(t)\rangle_{T=\infty}",
            caption="The OTOC of unitary V and W stays 1 for as long as they commute. "
            "It drops where V(t) has spread over the origin o, and scrambled it.",
        )
        return layout

    def map_options(self) -> dict[str, Any]:
        return super().map_options() | {"part": self.part}

    def refresh(self) -> None:
        experiment = self.store.experiment("otoc", v=self.v, w=self.w, origin=self.origin)
        self.show_cone(experiment, f"Scrambling · {self.store.summary.title}")
        try:
            self._show_growth()
        except InputError as error:
            self.growth.refuse(error)

    def _show_growth(self) -> None:
        store, alphas = self.store, read_numbers(self.alpha, "alpha")
        place = {"origin": self.origin, "cut": self.origin + 1}
        alpha = alphas if len(alphas) > 1 else alphas[0]
        asked = store.experiment("operator_entanglement", op=self.v, alpha=alpha, **place)
        model, summary = store.model, store.summary
        is_compared = summary.bond_dimension and math.prod(summary.dims) <= _LARGEST_DETUNED

        attempts = [(asked, ""), *shorter_spans(asked)]
        if summary.row_size > _WIDEST_ROW:
            remark = "Shown to t = 2 at most, as each period of so large an algebra takes seconds."
            attempts = [(asked | {"t_max": min(store.t_max, 2)}, remark)]

        compute = partial(beside_detuned, attempts, model, DETUNING if is_compared else 0)
        self.growth.run(asked, compute, operator_growth)

    def adopt(self, experiment: Experiment) -> bool:
        given = all_arguments(experiment)
        if experiment.quantity == "otoc":
            return self.adopt_cone(given, v=given["v"], w=given["w"])
        return given["cut"] == given["origin"] + 1 and self.adopt_cone(
            given | {"sites": None}, v=given["op"], alpha=write_numbers(given["alpha"])
        )
