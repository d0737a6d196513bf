"""How wide a map is."""

from hopfviz.core.arguments import Sites, chosen_sites
from hopfviz.core.arrays import Array

SITES_PER_LAYER = {"expectation": 1, "correlation": 2, "spatiotemporal": 1, "otoc": 1}
"""How fast each quantity's cone opens on either side. Two past cones meet at twice the speed."""


def map_sites(quantity: str, sites: Sites, layers: int, origin: int = 0, margin: int = 0) -> Array:
    """The sites asked for, or for None all in the origin's light cone and ``margin`` beyond it."""
    reach = max(SITES_PER_LAYER[quantity] * layers + margin, 1)
    return chosen_sites(sites, range(origin - reach, origin + reach + 1), layers)
