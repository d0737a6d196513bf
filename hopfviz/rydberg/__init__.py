"""The Fibonacci circuit as Rydberg atoms, and its neighbours at other angles θ."""

from hopfviz.rydberg.densities import rydberg_correlation, rydberg_density, rydberg_staggered_order
from hopfviz.rydberg.mapping import atoms_to_qutrits, qutrits_to_atoms
from hopfviz.rydberg.whole_state import rydberg_entropy, rydberg_fidelity, rydberg_snapshots
