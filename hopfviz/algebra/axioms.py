"""The axioms of a C*-weak Hopf algebra and of its representations, as residuals.

Each axiom is linear in the elements that it speaks of. So it holds for all of them if it holds
for random ones, which costs d³ operations where a check of every basis element costs d⁶. Where
an axiom equates two tensors, their spare legs are closed with random functionals f and g.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np

from hopfviz.algebra.structure import TOLERANCE, Algebra, Ingredients, Prebialgebra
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


Checks = list[tuple[Prebialgebra, Axiom]]
"""Axioms, each with the algebra whose elements it takes."""


def prebialgebra_axioms(algebra: Prebialgebra) -> list[Axiom]:
    """Those of an algebra and of a coalgebra, and Δ(xy) = Δ(x)Δ(y)."""
    times, split, one, counit = algebra.product, algebra.coproduct, algebra.unit, algebra.counit
    f, g = probes(2, algebra.dimension, seed=1)
    f_of_product, g_of_product = algebra.mul.contracted(2, f), algebra.mul.contracted(2, g)

    def coassociativity(a: Array) -> Sides:
        return f @ split(split(a) @ g), split(f @ split(a)) @ g

    def multiplicativity(a: Array, b: Array) -> Sides:
        product_of_splits = np.sum(split(a) * (f_of_product @ split(b) @ g_of_product.T))
        return f @ split(times(a, b)) @ g, product_of_splits

    return [
        Axiom("associativity", 3, lambda a, b, c: (times(times(a, b), c), times(a, times(b, c)))),
        Axiom("unit", 1, lambda a: (a, times(one, a), times(a, one))),
        Axiom("coassociativity", 1, coassociativity),
        Axiom("counit", 1, lambda a: (a, counit @ split(a), split(a) @ counit)),
        Axiom("coproduct of a product", 2, multiplicativity),
    ]


def bialgebra_axioms(algebra: Prebialgebra) -> list[Axiom]:
    """What a bialgebra adds: Δ(1) = 1⊗1 and ε(xy) = ε(x)ε(y)."""
    times, one, counit = algebra.product, algebra.unit, algebra.counit
    return [
        Axiom("coproduct of the unit", 0, lambda: (algebra.coproduct(one), np.outer(one, one))),
        Axiom(
            "counit of a product", 2, lambda a, b: (counit @ times(a, b), counit @ a * (counit @ b))
        ),
    ]


def weak_axioms(algebra: Prebialgebra) -> list[Axiom]:
    """What a weak bialgebra has in their place."""
    times, split, counit = algebra.product, algebra.coproduct, algebra.counit
    f, g = probes(2, algebra.dimension, seed=1)
    counit_of_product, split_one = algebra.mul.contracted(2, counit), split(algebra.unit)

    def weak_unit() -> Sides:
        left, right = f @ split_one, split_one @ g
        return f @ split(right), times(left, right), times(right, left)

    def weak_counit(a: Array, b: Array, c: Array) -> Sides:
        left, right = a @ counit_of_product, counit_of_product @ c
        return counit @ times(times(a, b), c), left @ split(b) @ right, right @ split(b) @ left

    return [Axiom("weak unit", 0, weak_unit), Axiom("weak counit", 3, weak_counit)]


def antipode_axioms(algebra: Prebialgebra, S: Array) -> list[Axiom]:
    """S(a₁)a₂ = ε_s(a), a₁S(a₂) = ε_t(a) and S(a₁)a₂S(a₃) = S(a)."""
    split, joined, (source, target) = algebra.coproduct, algebra.joined, algebra.counital_maps()

    def antipode(a: Array) -> Sides:
        got = [joined(S.T @ split(a)), joined(split(a) @ S), joined(source.T @ split(a) @ S)]
        return np.array(got), np.array([a @ source, a @ target, a @ S])

    return [Axiom("antipode", 1, antipode)]


def star_axioms(algebra: Prebialgebra, star: Array) -> list[Axiom]:
    """Those of a *-prebialgebra, which need not be positive."""
    times, split = algebra.product, algebra.coproduct

    def adjoint(a: Array) -> Array:
        return a.conj() @ star

    return [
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


def leg_axioms(algebra: Prebialgebra, rho: Array, v: Array, *, unitary: bool = False) -> Checks:
    """That ρ[x, a, b] represents the algebra and v[i, j, x] its dual; ``unitary`` adds the star."""

    def represents(acting: Prebialgebra, matrices: Array, name: str, star_name: str) -> Checks:
        def of(a: Array) -> Array:
            return np.tensordot(a, matrices, 1)

        found = [
            Axiom(name, 2, lambda a, b: (of(acting.product(a, b)), of(a) @ of(b))),
            Axiom(name, 0, lambda: (of(acting.unit), np.eye(matrices.shape[1]))),
        ]
        if unitary and isinstance(acting, Algebra):
            found.append(Axiom(star_name, 1, lambda a: (of(acting.adjoint(a)), of(a).T.conj())))
        return on(acting, found)

    return [
        *represents(algebra, rho, "ρ is a representation", "ρ respects star"),
        *represents(
            algebra.dual(), v.transpose(2, 0, 1), "v is a corepresentation", "v is unitary"
        ),
    ]


def on(algebra: Prebialgebra, axioms: Iterable[Axiom]) -> Checks:
    """The axioms, to be tried on elements of this algebra."""
    return [(algebra, axiom) for axiom in axioms]


def measured(checks: Checks) -> dict[str, float]:
    """How far each of these axioms is from holding."""
    found: dict[str, float] = {}
    for algebra, axiom in checks:
        residual = mismatch(*axiom.sides(*probes(axiom.arity, algebra.dimension)))
        found[axiom.name] = float(np.maximum(residual, found.get(axiom.name, 0.0)))
    return found


def hold(checks: Checks) -> bool:
    """Whether all of them hold."""
    return all(residual <= TOLERANCE for residual in measured(checks).values())


def require(checks: Checks) -> None:
    """Refuse an algebra that fails one of them, naming basis elements for which it does."""
    with np.errstate(all="ignore"):  # absurd entries overflow, and then fail
        for algebra, axiom in checks:
            elements = list(probes(axiom.arity, algebra.dimension))
            if not mismatch(*axiom.sides(*elements)) <= TOLERANCE:
                culprits = _narrow_down(axiom, elements)
                residual = mismatch(*axiom.sides(*elements))
                raise _refusal(axiom.name, residual, [algebra.basis[x] for x in culprits])


def residuals(subject: Algebra | Ingredients) -> dict[str, float]:
    """How far each axiom of a C*-weak Hopf algebra is from holding."""
    return measured(_axioms(subject)) | {"positivity": _positivity(_algebra_of(subject))[0]}


def require_axioms(subject: Algebra | Ingredients) -> None:
    """Refuse an algebra that fails any of them."""
    with np.errstate(all="ignore"):
        require(_axioms(subject))
        algebra = _algebra_of(subject)
        residual, culprit = _positivity(algebra)
        if residual:
            raise _refusal("positivity", residual, [algebra.basis[culprit]])


def _algebra_of(subject: Algebra | Ingredients) -> Algebra:
    return subject if isinstance(subject, Algebra) else subject.algebra


def _axioms(subject: Algebra | Ingredients) -> Checks:
    algebra = _algebra_of(subject)
    axioms = prebialgebra_axioms(algebra) + weak_axioms(algebra)
    axioms += antipode_axioms(algebra, algebra.antipode) + star_axioms(algebra, algebra.star)
    if isinstance(subject, Algebra):
        return on(algebra, axioms)
    return on(algebra, axioms) + leg_axioms(algebra, subject.rho, subject.v, unitary=True)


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
