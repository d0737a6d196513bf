"""The axioms of a C*-weak Hopf algebra and of its representations, as residuals.

Each axiom is linear in the elements that it speaks of. So it holds for all of them if it holds
for random ones, which costs d³ operations where a check of every basis element costs d⁶. Where
an axiom equates two tensors, their spare legs are closed with random functionals f and g.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from hopfviz.algebra.structure import TOLERANCE, Algebra, Ingredients
from hopfviz.core.arrays import Array
from hopfviz.core.errors import InputError, quoted

Sides = tuple[Array, ...]


@dataclass(frozen=True)
class Axiom:
    """``sides`` takes ``arity`` elements and returns things that must all be equal."""

    name: str
    arity: int
    sides: Callable[..., Sides]


def mismatch(first: Array, *others: Array) -> float:
    """The largest difference between things that should be equal; relative if they are large."""
    scale = max(1.0, *(np.abs(side).max() for side in (first, *others)))
    return float(np.max([np.abs(other - first).max() for other in others]) / scale)


def probes(*shape: int, seed: int = 0) -> Array:
    """Seeded random phases: no entry is small, so no fault can hide behind one."""
    return np.exp(2j * np.pi * np.random.default_rng(seed).random(shape))


def algebra_axioms(algebra: Algebra) -> list[Axiom]:
    """The axioms that relate product, coproduct, unit, counit, antipode and star."""
    times, split, adjoint = algebra.product, algebra.coproduct, algebra.adjoint
    one, counit, S, star = algebra.unit, algebra.counit, algebra.antipode, algebra.star
    f, g = probes(2, algebra.dimension, seed=1)
    f_of_product, g_of_product = algebra.mul.contracted(2, f), algebra.mul.contracted(2, g)
    counit_of_product = algebra.mul.contracted(2, counit)
    split_one = split(one)

    def joined(pair: Array) -> Array:
        return algebra.mul.along(2).T @ pair.ravel()

    def source(a: Array) -> Array:
        return split_one @ (a @ counit_of_product)

    def target(a: Array) -> Array:
        return (counit_of_product @ a) @ split_one

    def coassociativity(a: Array) -> Sides:
        return f @ split(split(a) @ g), split(f @ split(a)) @ g

    def multiplicativity(a: Array, b: Array) -> Sides:
        product_of_splits = np.sum(split(a) * (f_of_product @ split(b) @ g_of_product.T))
        return f @ split(times(a, b)) @ g, product_of_splits

    def weak_unit() -> Sides:
        left, right = f @ split_one, split_one @ g
        return f @ split(right), times(left, right), times(right, left)

    def weak_counit(a: Array, b: Array, c: Array) -> Sides:
        left, right = a @ counit_of_product, counit_of_product @ c
        return counit @ times(times(a, b), c), left @ split(b) @ right, right @ split(b) @ left

    def antipode(a: Array) -> Sides:
        # The third entry is S(a₁) a₂ S(a₃), with the first axiom used for S(a₁) a₂.
        sandwich = joined(split_one @ counit_of_product.T @ split(a) @ S)
        got = [joined(S.T @ split(a)), joined(split(a) @ S), sandwich]
        return np.array(got), np.array([source(a), target(a), a @ S])

    return [
        Axiom("associativity", 3, lambda a, b, c: (times(times(a, b), c), times(a, times(b, c)))),
        Axiom("unit", 1, lambda a: (a, times(one, a), times(a, one))),
        Axiom("coassociativity", 1, coassociativity),
        Axiom("counit", 1, lambda a: (a, counit @ split(a), split(a) @ counit)),
        Axiom("coproduct of a product", 2, multiplicativity),
        Axiom("weak unit", 0, weak_unit),
        Axiom("weak counit", 3, weak_counit),
        Axiom("antipode", 1, antipode),
        Axiom("star is an involution", 1, lambda a: (a, adjoint(adjoint(a)))),
        Axiom(
            "star reverses products",
            2,
            lambda a, b: (adjoint(times(a, b)), times(adjoint(b), adjoint(a))),
        ),
        Axiom(
            "coproduct respects star",
            1,
            lambda a: (split(adjoint(a)), star.T @ split(a).conj() @ star),
        ),
    ]


def representation_axioms(algebra: Algebra, matrices: Array, names: tuple[str, str]) -> list[Axiom]:
    """That ``matrices[x]`` respect products and the unit, and that they respect the star."""

    def of(a: Array) -> Array:
        return np.tensordot(a, matrices, 1)

    return [
        Axiom(names[0], 2, lambda a, b: (of(algebra.product(a, b)), of(a) @ of(b))),
        Axiom(names[0], 0, lambda: (of(algebra.unit), np.eye(matrices.shape[1]))),
        Axiom(names[1], 1, lambda a: (of(algebra.adjoint(a)), of(a).T.conj())),
    ]


def residuals(subject: Algebra | Ingredients) -> dict[str, float]:
    """How far each axiom is from holding."""
    found: dict[str, float] = {}
    for algebra, axiom in _axioms(subject):
        residual = mismatch(*axiom.sides(*probes(axiom.arity, algebra.dimension)))
        found[axiom.name] = float(np.maximum(residual, found.get(axiom.name, 0.0)))
    found["positivity"] = _positivity(_algebra_of(subject))[0]
    return found


def require_axioms(subject: Algebra | Ingredients) -> None:
    """Refuse an algebra that fails an axiom, naming basis elements for which it does."""
    with np.errstate(all="ignore"):  # absurd entries overflow, and then fail
        for algebra, axiom in _axioms(subject):
            elements = list(probes(axiom.arity, algebra.dimension))
            if not mismatch(*axiom.sides(*elements)) <= TOLERANCE:
                culprits = _narrow_down(axiom, elements)
                residual = mismatch(*axiom.sides(*elements))
                raise _refusal(axiom.name, residual, [algebra.basis[x] for x in culprits])
        algebra = _algebra_of(subject)
        residual, culprit = _positivity(algebra)
        if residual:
            raise _refusal("positivity", residual, [algebra.basis[culprit]])


def _algebra_of(subject: Algebra | Ingredients) -> Algebra:
    return subject if isinstance(subject, Algebra) else subject.algebra


def _axioms(subject: Algebra | Ingredients) -> list[tuple[Algebra, Axiom]]:
    """Each axiom, with the algebra whose elements it takes."""
    algebra = _algebra_of(subject)
    pairs = [(algebra, axiom) for axiom in algebra_axioms(algebra)]
    if isinstance(subject, Ingredients):
        # A unitary corepresentation is a *-representation of the dual algebra.
        for acting, matrices, names in [
            (algebra, subject.rho, ("ρ is a representation", "ρ respects star")),
            (
                algebra.dual(),
                subject.v.transpose(2, 0, 1),
                ("v is a corepresentation", "v is unitary"),
            ),
        ]:
            pairs += [(acting, axiom) for axiom in representation_axioms(acting, matrices, names)]
    return pairs


def _positivity(algebra: Algebra) -> tuple[float, int]:
    """The share of directions in which Tr(a* a) is not positive, and an element in the worst."""
    form = np.nan_to_num(algebra.trace_form(), posinf=0, neginf=0)
    values, vectors = np.linalg.eigh(form / 2 + form.T.conj() / 2)
    share = np.mean(values <= 1e-12 * np.abs(values).max())
    return float(share), int(np.abs(vectors[:, 0]).argmax())


def _narrow_down(axiom: Axiom, elements: list[Array]) -> list[int]:
    """Halve each element, keeping the half that fails worse, until it is one basis element."""
    culprits = []
    for slot, whole in enumerate(elements):
        suspects = np.arange(len(whole))
        while len(suspects) > 1:
            halves, faults = np.array_split(suspects, 2), []
            for half in halves:
                elements[slot] = whole * np.isin(np.arange(len(whole)), half)
                faults.append(mismatch(*axiom.sides(*elements)))
            suspects = halves[int(np.argmax(faults))]
        elements[slot] = np.eye(len(whole))[suspects[0]]
        culprits.append(int(suspects[0]))
    return culprits


def _refusal(axiom: str, residual: float, culprits: list[str]) -> InputError:
    plural = "s" if len(culprits) > 1 else ""
    where = f"the basis element{plural} {', '.join(map(quoted, culprits))}" if culprits else ""
    advice = (
        "A residual this small suggests rounding: write the numbers with 12 digits."
        if residual < 1e-3
        else "Check the entries in which they appear."
    )
    return InputError(
        f"The algebra fails the axiom '{axiom}' with residual {residual:.2g}, "
        f"at {where or 'the elements of the unit'}. {advice}"
    )
