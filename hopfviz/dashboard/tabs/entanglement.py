"""The Entanglement tab: the growth of Rényi entropies, and a block's spectrum."""

from functools import partial
from typing import Any

import param

from hopfviz.core import limits
from hopfviz.core.arguments import whole_number
from hopfviz.core.errors import InputError
from hopfviz.dashboard.controls import page, side_by_side, toolbar
from hopfviz.dashboard.controls.lists import read_numbers, write_numbers
from hopfviz.dashboard.session.requests import Request, all_arguments
from hopfviz.dashboard.tabs._maps import shorter_spans
from hopfviz.dashboard.view import View
from hopfviz.experiment.description import Experiment
from hopfviz.models.base import Model
from hopfviz.plots.entanglement import block_spectrum, entropy_growth
from hopfviz.solver.renyi import thermal_ceiling

_LEVELS = 64


class Entanglement(View):
    """How entangled a block of cells is with the rest of the chain."""

    quantities = ("renyi", "entanglement_spectrum")

    alpha = param.String("2", label="Rényi index α")
    cells = param.String("4, 8, 16", label="Blocks (cells)", doc="Empty for the half chain alone.")
    half_chain = param.Boolean(True, label="Half chain")
    per_cell = param.Boolean(False, label="Per cell")
    spectrum_cells = param.Integer(
        2, bounds=(1, None), softbounds=(1, 5), label="Cells of the small block"
    )

    def build(self) -> Any:
        self.growth = self.figure(
            "growth",
            formula=r"S_\alpha(t)=\tfrac{1}{1-\alpha}\ln\operatorname{Tr}\rho_A(t)^\alpha",
            caption="A block of l cells gains entropy through both ends, twice as fast as the half "
            "chain, until t*\u00a0≈\u00a0l/2. Then it levels off, at or below its thermal ceiling.",
            styles={"flex": "4 1 0"},
        )
        self.spectrum = self.figure(
            "spectrum",
            title="Spectrum of a small block",
            formula=r"\rho_A(t)=\textstyle\sum_k p_k(t)\,|k\rangle\langle k|",
            caption="The largest eigenvalues of a small block. They gather into a few flat "
            "levels as it equilibrates.",
            styles={"flex": "3 1 0"},
        )
        controls = toolbar(
            self.control("alpha", width=140),
            self.control("cells", width=150, placeholder="half chain"),
            self.control("half_chain"),
            self.control("per_cell"),
            self.control("spectrum_cells", margin=(0, 20, 0, 40)),
        )
        return page(controls, side_by_side(self.growth, self.spectrum))

    def refresh(self) -> None:
        self._show_spectrum()
        try:
            self._show_growth()
        except InputError as error:
            self.growth.refuse(error)

    def _show_growth(self) -> None:
        store = self.store
        alpha = read_numbers(self.alpha, "alpha")
        index = f", α = {self.alpha}" * (len(alpha) == 1)
        title = f"Rényi entropy{index} · {store.summary.title}"
        half_chain = store.quench("renyi", alpha=alpha)
        if not self.cells.strip():
            self.growth.show(half_chain, entropy_growth, title=f"Half-chain {title}")
            return
        typed = read_numbers(self.cells, "cells")
        cells = [whole_number(size, "cells", 1, limits.CELLS) for size in typed]
        blocks = store.quench("renyi", alpha=alpha, cells=cells, per_cell=self.per_cell)
        self.growth.show(
            blocks,
            entropy_growth,
            title=title,
            optional={"half_chain": half_chain} if self.half_chain and not self.per_cell else None,
            fallbacks=_smaller(blocks, [1]) if self.is_default("alpha", "cells") else (),
            as_drawn=True,
            prepare=partial(_ceilings, store.model, cells, self.per_cell),
        )

    def _show_spectrum(self) -> None:
        block = self.store.quench(
            "entanglement_spectrum", cells=self.spectrum_cells, levels=_LEVELS
        )
        self.spectrum.show(
            block,
            block_spectrum,
            fallbacks=_smaller(block, 1) if self.is_default("spectrum_cells") else (),
        )

    def adopt(self, experiment: Experiment) -> bool:
        arguments = all_arguments(experiment)
        if experiment.quantity == "entanglement_spectrum":
            self.spectrum_cells = arguments["cells"]
            return True
        cells = arguments["cells"]
        self.param.update(
            alpha=write_numbers(arguments["alpha"]),
            cells="" if cells is None else write_numbers(cells),
            per_cell=arguments["per_cell"],
            half_chain=cells is None,
        )
        return True


def _ceilings(model: Model, cells: list[int], per_cell: bool) -> dict[str, Any]:
    return {"ceilings": {n: thermal_ceiling(model, n, per_cell) for n in {1, *cells}}}


def _smaller(experiment: Request, one_cell: object) -> list[tuple[Request, str]]:
    """What to show of a model too large for the default blocks."""
    small = experiment | {"cells": one_cell}
    excuse = "One cell is shown, as the usual size is out of reach here."
    return [(small, excuse), *((short, f"{excuse} {why}") for short, why in shorter_spans(small))]
