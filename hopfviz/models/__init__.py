"""The families of circuits, one Param class each."""

from hopfviz.algebra.representations import irreducible_representations, unitary_corepresentations
from hopfviz.models.base import Model

# The sidebar lists the families in the order in which they are imported.
# isort: off
from hopfviz.models.fibonacci import Fibonacci
from hopfviz.models.dihedral import Dihedral
from hopfviz.models.angles import XXZ, InfiniteDihedral, Soliton
from hopfviz.models.controlled import ControlledUnitaries, PhaseSwap, RegularGroup
from hopfviz.models.deterministic import Deterministic
from hopfviz.models.quantum_groups import DrinfeldDouble, KacPaljutkin
from hopfviz.models.anyon_chain import AnyonChain
from hopfviz.models.three_site_rule import ThreeSiteRule
from hopfviz.models.own_gate import OwnGate, from_gate
from hopfviz.models.own_algebra import OwnAlgebra, from_algebra
from hopfviz.models.own_category import OwnCategory
from hopfviz.models.any_gate import AnyGate, detuned

# isort: on
from hopfviz.models.files import load_category, load_model, save_model
from hopfviz.models.network import Network
from hopfviz.models.network_files import load_network
from hopfviz.models.tools import (
    allowed_dimension,
    canonical_element,
    circuit_mpo,
    invariant_subspaces,
    reduced,
)
