"""The weak Hopf algebra M₂ ⊕ M₃ with Fibonacci fusion rules (Böhm and Szlachányi, 1996)."""

import numpy as np

from hopfviz.algebra.constants import Constants
from hopfviz.algebra.matrix_blocks import MatrixBlocks
from hopfviz.algebra.structure import Algebra, Ingredients
from hopfviz.core.arrays import Array

ZETA = ((5**0.5 - 1) / 2) ** 0.5

# The matrix units of M₂ are called p and those of M₃ q. Each term is (coefficient, left, right).
# The coproducts that are missing follow by transposing every pair of indices.
_COPRODUCTS: dict[str, list[tuple[float, str, str]]] = {
    "p11": [(1, "p11", "p11"), (1, "q11", "q22")],
    "p12": [(1, "p12", "p12"), (ZETA**2, "q12", "q21"), (ZETA, "q13", "q23")],
    "p22": [
        (1, "p22", "p22"),
        (ZETA**4, "q22", "q11"),
        (ZETA**3, "q23", "q13"),
        (ZETA**3, "q32", "q31"),
        (ZETA**2, "q33", "q33"),
    ],
    "q11": [(1, "p11", "q11"), (1, "q11", "p22"), (1, "q11", "q33")],
    "q12": [(1, "p12", "q12"), (1, "q12", "p21"), (1, "q13", "q32")],
    "q13": [(1, "p12", "q13"), (1, "q13", "p22"), (ZETA, "q12", "q31"), (-(ZETA**2), "q13", "q33")],
    "q22": [(1, "p22", "q22"), (1, "q22", "p11"), (1, "q33", "q22")],
    "q23": [(1, "p22", "q23"), (1, "q23", "p12"), (ZETA, "q32", "q21"), (-(ZETA**2), "q33", "q23")],
    "q33": [
        (1, "p22", "q33"),
        (1, "q33", "p22"),
        (ZETA**2, "q22", "q11"),
        (-(ZETA**3), "q23", "q13"),
        (-(ZETA**3), "q32", "q31"),
        (ZETA**4, "q33", "q33"),
    ],
}
_COREPRESENTATION: list[list[dict[str, float]]] = [
    [{"p21": 1}, {"q21": 1}, {"q31": 1}],
    [{"q12": ZETA**2}, {"p12": 1}, {"q13": ZETA}],
    [{"q32": ZETA}, {"q23": 1}, {"p22": 1, "q33": -(ZETA**2)}],
]
_BLOCKS = MatrixBlocks((2, 3))
_BASIS = tuple(f"{'pq'[block]}{row + 1}{column + 1}" for block, row, column in _BLOCKS.units())


def fibonacci() -> Ingredients:
    """The algebra, its block M₃ as ρ, and its three-dimensional corepresentation."""
    algebra = Algebra(
        name="Fibonacci",
        basis=_BASIS,
        mul=_BLOCKS.mul(),
        co=_coproduct(),
        unit=_BLOCKS.unit(),
        counit=np.array([float(name.startswith("p")) for name in _BASIS]),
        antipode=_antipode(),
        star=_BLOCKS.star(),
    )
    v = [[[entry.get(name, 0) for name in _BASIS] for entry in row] for row in _COREPRESENTATION]
    return Ingredients(algebra, _BLOCKS.representation(1), np.array(v, dtype=float))


def _coproduct() -> Constants:
    co = np.zeros((len(_BASIS),) * 3)
    for element, terms in _COPRODUCTS.items():
        for coefficient, left, right in terms:
            names = (element, left, right)
            transposed = (name[0] + name[2] + name[1] for name in names)
            co[tuple(map(_BASIS.index, names))] = coefficient
            co[tuple(map(_BASIS.index, transposed))] = coefficient
    return Constants.from_dense(co)


def _antipode() -> Array:
    """S(p_kl) = p_lk and S(q_kl) = ζ^(μk − μl) q_(σl)(σk); σ swaps 1 and 2, μ swaps 2 and 3."""
    sigma, mu = (1, 0, 2), (0, 2, 1)
    p, q = _BLOCKS.indices(0), _BLOCKS.indices(1)
    antipode = np.zeros((len(_BASIS),) * 2)
    antipode[p, p.T] = 1
    antipode[q, q[np.ix_(sigma, sigma)].T] = [[ZETA ** (m - n) for n in mu] for m in mu]
    return antipode
