"""What the second figure of the Rydberg tab can show."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from hopfviz.plots import plot
from hopfviz.plots.maps import heat_map
from hopfviz.plots.rydberg import snapshot_map


@dataclass(frozen=True)
class Readout:
    """A library function, how to draw it, and the text under the picture."""

    title: str
    quantity: str
    formula: str
    caption: str
    draw: Callable[..., Any] = plot
    needs_ring: bool = False
    arguments: Mapping[str, Any] = field(default_factory=dict)


READOUTS = {
    "order": Readout(
        "Staggered order",
        "rydberg_staggered_order",
        r"M(t)=\tfrac1N\textstyle\sum_k(-1)^k\langle 2n_k(t)-1\rangle",
        "It is ±1 in the Néel states. It swings for ever at θ = 0, and fades at the solvable θ.",
    ),
    "density": Readout(
        "Two atoms' density",
        "rydberg_density",
        r"\langle n_k(t)\rangle",
        "Two neighbours in the middle of the row. Each changes only in every other layer.",
    ),
    "correlation": Readout(
        "Density correlation",
        "rydberg_correlation",
        r"\langle n_o(t)\,n_k(t)\rangle-\langle n_o(t)\rangle\langle n_k(t)\rangle",
        "The blockade makes it negative beside the middle atom o. Magnify shows its light cone.",
        draw=heat_map,
    ),
    "renyi": Readout(
        "Rényi-2 entropy",
        "rydberg_entropy",
        r"S_2=-\ln\operatorname{Tr}\rho^2",
        "For S₂ the infinite chain is cut once, left of atom 0. A ring is cut twice, and fills up.",
    ),
    "von_neumann": Readout(
        "Von Neumann entropy",
        "rydberg_entropy",
        r"S=-\operatorname{Tr}\rho\ln\rho",
        "Of half the ring. It stays 0 at θ = 0, where one pattern of atoms just follows another.",
        needs_ring=True,
        arguments={"alpha": 1},
    ),
    "fidelity": Readout(
        "Return fidelity",
        "rydberg_fidelity",
        r"F(t)=|\langle\psi(0)|\psi(t)\rangle|^2",
        "At the solvable angle N atoms return exactly by t = 5N/2. Move θ, and that revival fades.",
        needs_ring=True,
    ),
    "snapshots": Readout(
        "Snapshots",
        "rydberg_snapshots",
        r"P(n_0\ldots n_{N-1})=|\langle n_0\ldots n_{N-1}|\psi(t)\rangle|^2",
        "Each row is one run, photographed at the player's time. No two lit atoms are neighbours.",
        draw=snapshot_map,
        needs_ring=True,
        arguments={"shots": 30},
    ),
}
