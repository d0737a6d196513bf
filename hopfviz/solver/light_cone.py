"""How wide a map is."""

from collections.abc import Callable

import numpy as np

from hopfviz.core.arguments import Sites, check_result_size, site_array
from hopfviz.core.arrays import Array

SITES_PER_LAYER = {"expectation": 1, "correlation": 2, "spatiotemporal": 1, "otoc": 1}
"""How fast each quantity's cone opens on either side. Two past cones meet at twice the speed."""


def map_sites(
    quantity: str, sites: Sites, origin: int = 0, margin: int = 0
) -> Callable[[int], Array]:
    """For any number of layers, the sites asked for, if a result on them can be held.

    None asks for all in the origin's light cone, and ``margin`` beyond it.
    """
    given = None if sites is None else site_array(sites)

    def chosen(layers: int) -> Array:
        reach = max(SITES_PER_LAYER[quantity] * layers + margin, 1)
        check_result_size(layers + 1, 2 * reach + 1 if given is None else len(given))
        return np.arange(origin - reach, origin + reach + 1) if given is None else given

    return chosen
