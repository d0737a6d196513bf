"""Representative models: every family, and every kind of algebra, at a size that tests afford."""

from hopfviz import models

MODELS = {
    "fibonacci": models.Fibonacci,
    "d3": models.Dihedral,
    "d4-unequal-legs": lambda: models.Dihedral(n=4, elements=["sr", "r", "s"]),
}
