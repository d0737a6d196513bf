"""Exactly solvable quantum circuits from Hopf algebras, after Z. Wang, arXiv:2409.17215.

>>> import hopfviz as hz
>>> curve = hz.expectation(hz.Fibonacci(), "3", "|2><2|", t_max=1000)
>>> round(float(curve.sel(t=1000, site=0)), 6)
0.276393

The names below are the public interface, with ``plots.plot`` and ``plots.export.export``.
All else is internal.
"""

from hopfviz.comparison import compare
from hopfviz.core.errors import InputError
from hopfviz.core.version import __version__
from hopfviz.device import DeviceTest
from hopfviz.direct import gate_entries, simulated_expectation
from hopfviz.experiment import Experiment, scan
from hopfviz.models import (
    XXZ,
    AnyGate,
    AnyonChain,
    ControlledUnitaries,
    Deterministic,
    Dihedral,
    DrinfeldDouble,
    Fibonacci,
    InfiniteDihedral,
    KacPaljutkin,
    Model,
    Network,
    OwnAlgebra,
    OwnCategory,
    OwnGate,
    PhaseSwap,
    RegularGroup,
    Soliton,
    allowed_dimension,
    canonical_element,
    circuit_mpo,
    detuned,
    from_algebra,
    from_gate,
    invariant_subspaces,
    irreducible_representations,
    load_category,
    load_model,
    load_network,
    reduced,
    save_model,
    unitary_corepresentations,
)
from hopfviz.ring import ring_correlation, ring_expectation, ring_fidelity, ring_renyi, ring_revival
from hopfviz.rydberg import (
    atoms_to_qutrits,
    qutrits_to_atoms,
    rydberg_correlation,
    rydberg_density,
    rydberg_entropy,
    rydberg_fidelity,
    rydberg_snapshots,
    rydberg_staggered_order,
)
from hopfviz.solver import (
    correlation,
    entanglement_spectrum,
    expectation,
    n_point,
    operator_entanglement,
    otoc,
    renyi,
    spatiotemporal,
    transfer_spectrum,
)
from hopfviz.states import State, joined_state, mps_state, product_state

__all__ = [
    "XXZ",
    "AnyGate",
    "AnyonChain",
    "ControlledUnitaries",
    "Deterministic",
    "DeviceTest",
    "Dihedral",
    "DrinfeldDouble",
    "Experiment",
    "Fibonacci",
    "InfiniteDihedral",
    "InputError",
    "KacPaljutkin",
    "Model",
    "Network",
    "OwnAlgebra",
    "OwnCategory",
    "OwnGate",
    "PhaseSwap",
    "RegularGroup",
    "Soliton",
    "State",
    "__version__",
    "allowed_dimension",
    "atoms_to_qutrits",
    "canonical_element",
    "circuit_mpo",
    "compare",
    "correlation",
    "detuned",
    "entanglement_spectrum",
    "expectation",
    "from_algebra",
    "from_gate",
    "gate_entries",
    "invariant_subspaces",
    "irreducible_representations",
    "joined_state",
    "load_category",
    "load_model",
    "load_network",
    "mps_state",
    "n_point",
    "operator_entanglement",
    "otoc",
    "product_state",
    "qutrits_to_atoms",
    "reduced",
    "renyi",
    "ring_correlation",
    "ring_expectation",
    "ring_fidelity",
    "ring_renyi",
    "ring_revival",
    "rydberg_correlation",
    "rydberg_density",
    "rydberg_entropy",
    "rydberg_fidelity",
    "rydberg_snapshots",
    "rydberg_staggered_order",
    "save_model",
    "scan",
    "simulated_expectation",
    "spatiotemporal",
    "transfer_spectrum",
    "unitary_corepresentations",
]
