"""The families of solvable circuits, one Param class each."""

from hopfviz.models.base import Model

# The sidebar lists the families in the order in which they are imported.
# isort: off
from hopfviz.models.fibonacci import Fibonacci
from hopfviz.models.dihedral import Dihedral

# isort: on
__all__ = ["Dihedral", "Fibonacci", "Model"]
