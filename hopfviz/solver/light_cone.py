"""How wide a map is."""

import numpy as np

from hopfviz.core.arguments import Sites, check_result_size, site_array
from hopfviz.core.arrays import Array

SITES_PER_LAYER = {"expectation": 1, "correlation": 2, "spatiotemporal": 1, "otoc": 1}
"""How fast each quantity's cone opens on either side. Two past cones meet at twice the speed."""


def map_sites(quantity: str, sites: Sites, layers: int, origin: int = 0, margin: int = 0) -> Array:
    """The sites asked for, or for None all in the origin's light cone and ``margin`` beyond it."""
    if sites is None:
        reach = max(SITES_PER_LAYER[quantity] * layers + margin, 1)
        check_result_size(layers + 1, 2 * reach + 1)
        return origin + np.arange(-reach, reach + 1)
    chosen = site_array(sites)
    check_result_size(layers + 1, len(chosen))
    return chosen
