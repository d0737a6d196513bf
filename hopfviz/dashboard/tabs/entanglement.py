"""The Entanglement tab: the growth of Rényi entropies, and a block's spectrum."""

from functools import partial
from typing import Any

import param
import xarray as xr

from hopfviz.core import limits
from hopfviz.core.arguments import whole_number
from hopfviz.core.errors import InputError
from hopfviz.dashboard.controls import page, side_by_side, toolbar
from hopfviz.dashboard.controls.lists import read_numbers, write_numbers
from hopfviz.dashboard.names import ALPHAS
from hopfviz.dashboard.session.requests import Request, all_arguments
from hopfviz.dashboard.tabs._maps import shorter_spans
from hopfviz.dashboard.tabs._timed import TimedView
from hopfviz.experiment.description import Experiment
from hopfviz.models.base import Model
from hopfviz.plots.entanglement import block_spectrum, entropy_growth
from hopfviz.solver.renyi import thermal_ceiling

_LEVELS = 64
_LARGEST_QUICK = 50  # past this dimension of the algebra, blocks take many seconds
_FORMULA = r"\tfrac{1}{1-\alpha}\ln\operatorname{Tr}\rho_A(t)^\alpha"
_BLOCKS = {"4, 8 and 16": "4, 8, 16", "1 and 2": "1, 2", "10, 20 and 40": "10, 20, 40", "None": ""}


class Entanglement(TimedView):
    """How entangled a block of cells is with the rest of the chain."""

    quantities = ("renyi", "entanglement_spectrum")

    alpha = param.String("2", label="Rényi index α")
    cells = param.String("4, 8, 16", label="Blocks (cells)", doc="Empty for the half chain alone.")
    blocks = param.Boolean(True, label="Blocks too (slow for this model)")
    half_chain = param.Boolean(True, label="Half chain")
    per_cell = param.Boolean(False, label="Per cell")
    spectrum_cells = param.Integer(
        2, bounds=(1, None), softbounds=(1, 5), label="Cells of the small block"
    )

    def defaults(self) -> dict[str, Any]:
        model = self.store.summary
        return {"blocks": not model.is_finite or (model.bond_dimension or 0) <= _LARGEST_QUICK}

    @property
    def _has_blocks(self) -> bool:
        return self.blocks and bool(self.cells.strip())

    def build(self) -> Any:
        self.growth = self.figure(
            "growth",
            caption="The Rényi entropy of l cells grows through both ends, twice as fast as the "
            "half chain's, until t*\u00a0≈\u00a0l/2. Then it levels off, at or below its ceiling.",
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
        self._switches = self.control("half_chain"), self.control("per_cell")
        self._blocks, self._cells = self.control("blocks"), self.named("cells", lambda: _BLOCKS)
        controls = toolbar(
            self.named("alpha", lambda: ALPHAS),
            self._blocks,
            self._cells,
            *self._switches,
            self.control("spectrum_cells", margin=(0, 20, 0, 40)),
        )
        return page(controls, side_by_side(self.growth, self.spectrum), self.make_player())

    def refresh(self) -> None:
        has_blocks, (half_chain, per_cell) = self._has_blocks, self._switches
        self._blocks.visible = not (self.blocks and self.defaults()["blocks"])
        self._cells.visible = self.blocks
        # The half chain has no number of cells to divide by.
        half_chain.visible, per_cell.visible = has_blocks and not self.per_cell, has_blocks
        left = r"S_\alpha(t)/l=\tfrac1l\," if has_blocks and self.per_cell else r"S_\alpha(t)="
        self.growth.describe(formula=left + _FORMULA)
        self.place_cursor(self.store.t_max)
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
        if not self._has_blocks:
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
            amend=partial(_with_ceilings, store.model, self.per_cell),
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
            blocks=self.blocks or cells is not None,
            per_cell=arguments["per_cell"],
            half_chain=cells is None,
        )
        return True


def _with_ceilings(model: Model, per_cell: bool, blocks: xr.DataArray) -> xr.DataArray:
    ceilings = [
        thermal_ceiling(model, cells, per_cell) for cells in blocks["cells"].values.tolist()
    ]
    return blocks.assign_coords(ceiling=("cells", ceilings))


def _smaller(experiment: Request, one_cell: object) -> list[tuple[Request, str]]:
    """What to show of a model too large for the default blocks."""
    small = experiment | {"cells": one_cell}
    excuse = "One cell is shown, as the usual size is out of reach here."
    return [(small, excuse), *((short, f"{excuse} {why}") for short, why in shorter_spans(small))]
