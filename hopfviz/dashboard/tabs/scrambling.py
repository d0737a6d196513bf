"""The Scrambling tab: the out-of-time-order correlator and its cuts."""

from typing import Any

import param

from hopfviz.dashboard.session.requests import all_arguments
from hopfviz.dashboard.tabs._maps import ConeView
from hopfviz.experiment.description import Experiment


class Scrambling(ConeView):
    """How far an operator has spread, seen by how badly it commutes with another."""

    quantities = ("otoc",)

    v = param.String(label="V (moves)")
    w = param.String(label="W (at the origin)")
    part: Any = param.Selector(
        objects={"Real": "real", "Imaginary": "imag", "Modulus": "abs"}, label="Part"
    )

    def defaults(self) -> dict[str, Any]:
        return {name: self.store.summary.defaults[name] for name in ("v", "w")}

    def build(self) -> Any:
        layout = self.lay_out(self.control("v"), self.control("w"), self.control("part", width=130))
        self.cone.describe(
            formula=r"F(s,t)=\langle W_o^\dagger\,V_s^\dagger(t)\,W_o\,V_s(t)\rangle_{T=\infty}",
            caption="For unitary V and W, F stays 1 for as long as they commute. "
            "It drops where V(t) has spread over the origin o, and scrambled it.",
        )
        return layout

    def map_options(self) -> dict[str, Any]:
        return super().map_options() | {"part": self.part}

    def refresh(self) -> None:
        experiment = self.store.experiment("otoc", v=self.v, w=self.w, origin=self.origin)
        self.show_cone(experiment, f"Out-of-time-order correlator · {self.store.summary.title}")

    def adopt(self, experiment: Experiment) -> bool:
        arguments = all_arguments(experiment)
        return self.adopt_cone(arguments, v=arguments["v"], w=arguments["w"])
