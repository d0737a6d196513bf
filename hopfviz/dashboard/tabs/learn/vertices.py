"""The lesson's vertex model, in which each v-line applies a map to the bit on every ρ-line."""

import numpy as np
import xarray as xr

from hopfviz.contraction.crossings import summed
from hopfviz.core import work
from hopfviz.core.cache import cached
from hopfviz.models.network import Network

_MAPS = np.array([[0, 1], [1, 0], [0, 0], [1, 1]])  # the images of 0 and 1: keep, flip, two resets
_SUMMED = 12
_SIDES = sorted(
    {*range(1, _SUMMED + 1), *np.geomspace(16, 100_000, 15).round().astype(int).tolist()}
)


@cached
def free_energy(reset: float, one: float) -> xr.DataArray:
    """ln Z / L for squares of side L, with the coordinate ``summed`` from direct summation.

    A v-line that resets has the weight ``reset``, and each end of a ρ-line that holds 1 ``one``.
    """
    table = (_MAPS[:, _MAPS][:, :, None] == _MAPS).all(axis=3).argmax(axis=2)
    network = Network.monoid(table, rho=np.eye(2)[_MAPS].swapaxes(1, 2))
    vectors = {
        "rho_in": [1, one],
        "rho_out": [1, one],
        "v_in": [1, 1, reset, reset],
        "v_out": [1] * 4,
    }

    def both(side: int) -> tuple[float, float]:
        ends = {name: np.tile(np.array(end, float), (side, 1)) for name, end in vectors.items()}
        by_row = network.rectangle(**ends, log=True, error=False).real
        if side > _SUMMED:
            return by_row, np.nan
        total = summed(network.tensor, list(ends.values()))
        return by_row, np.log(total.mantissa.item()) + total.exponent.item() * np.log(2)

    by_row, by_sum = np.transpose(work.each(both, _SIDES)) / _SIDES
    coords = {
        "side": ("side", _SIDES, {"long_name": "side L of the square"}),
        "summed": ("side", by_sum),
    }
    return xr.DataArray(by_row, coords, "side", "free_energy", {"long_name": "ln Z / L"})
