"""The tab's layout and its three figures."""

from typing import Any

import panel as pn
import panel_material_ui as pmui
import param

from hopfviz.dashboard.controls import page, side_by_side, toolbar
from hopfviz.dashboard.figure.content import Data
from hopfviz.dashboard.tabs.algebra.facts import Facts
from hopfviz.dashboard.tabs.algebra.own_model import OwnModel
from hopfviz.dashboard.view import View
from hopfviz.experiment.description import Experiment
from hopfviz.plots import algebra as pictures

_ROWS = 81


class Algebra(View):
    """The gate, the circuit, the transfer spectrum and the axioms."""

    quantities = ("gate_entries", "transfer_spectrum")

    site = param.Integer(0, bounds=(pictures.SITES[0], pictures.SITES[-1]))
    layers = param.Integer(5, bounds=(1, pictures.LAYERS))

    def uses(self) -> frozenset[str]:
        return frozenset({"model", "state"} if self.store.summary.is_finite else {"model"})

    def build(self) -> Any:
        self.gate = self.figure("gate", title="The gate", styles={"flex": "11 1 0"})
        self.own, self.facts = OwnModel(self.store, self.gate), Facts(self.runner())
        self.circuit = self.figure(
            "circuit", title="The circuit", on_tap=self._move_cone, styles={"flex": "10 1 0"}
        )
        self.spectrum = self.figure(
            "spectrum",
            title="Transfer spectrum",
            formula=r"\langle O(t)\rangle-\langle O\rangle_\infty\sim|\lambda_1|^{2t}",
            caption="The dashed circle is the slowest decay.",
            styles={"flex": "9 1 0"},
        )
        self.gate.describe(formula=r"W_{iabj}=\rho_{ab}(v_{ij})")
        figures = side_by_side(self.gate, self.circuit, self.spectrum)
        figures.styles = {"min-height": "calc(23 * var(--hopfviz-type))", "max-height": "38vw"}
        own = pn.Column(self.own, visible=False, sizing_mode="stretch_width")
        self.door = pmui.Button(label="Your own gate…", variant="outlined", margin=(8, 6))
        self.door.on_click(lambda _: setattr(own, "visible", not own.visible))
        top = toolbar(self.facts.summary, self.door)
        return page(top, own, figures, self.facts.residuals)

    def refresh(self) -> None:
        store, model, spec = self.store, self.store.summary, self.store.model_spec
        self.facts.show(store.model)
        self.gate.describe(caption=self._gate_caption())
        self.gate.show({"quantity": "gate_entries", "model": spec, "rows": _ROWS})
        apex = self.site, self.layers
        self.circuit.describe(
            caption=f"{self._circuit_caption()} Click to move it.",
            formula=r"\triangle=\epsilon\,R\,V\cdots R\,V\,1" if model.bond_dimension else "",
        )
        self.circuit.run(apex, lambda: Data(apex), pictures.brickwork)
        self.own.save.label = "Save algebra" if model.is_finite else "Save gate"
        if model.is_finite:  # no other has one transfer matrix for all times
            spectrum = {"quantity": "transfer_spectrum", "model": spec, "state": store.state}
            self.spectrum.show(spectrum, note=pictures.relaxation)
        else:
            self.spectrum.hide()

    def adopt(self, experiment: Experiment) -> bool:
        return True

    def _gate_caption(self) -> str:
        model = self.store.summary
        caption = "A square's side is the modulus, its colour the phase."
        if model.is_weak:
            caption += " Faint ones act on forbidden states."
        if (size := model.dims[0] * model.dims[1]) > _ROWS:
            caption += f" The first {_ROWS} of {size:,} rows are shown."
        return caption

    def _circuit_caption(self) -> str:
        model, count = self.store.summary, self.layers * (self.layers + 1) // 2
        gates = f"The light cone's {count} gate{'s' * (count > 1)}"
        if model.bond_dimension is None:
            amplitudes = (model.dims[0] * model.dims[1]) ** self.layers
            return f"{gates} must be applied to {amplitudes:,} amplitudes, as no algebra is known."
        row = f"{gates} equal one row of {2 * self.layers} tensors"
        if model.is_finite:
            return f"{row} of bond {model.bond_dimension}."
        return f"{row}. Of its infinite group, it needs a part that grows as a power of t."

    def _move_cone(self, x: float, t: float) -> None:
        self.param.update(
            site=min(max(round(x), pictures.SITES[0]), pictures.SITES[-1]),
            layers=min(max(round(2 * t), 1), pictures.LAYERS),
        )
