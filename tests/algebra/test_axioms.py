"""The checks pass on true algebras, and each of them can fail."""

import itertools
from dataclasses import replace

import numpy as np
import pytest

import hopfviz as hz
from hopfviz.algebra import axioms
from hopfviz.algebra.constants import Constants
from hopfviz.algebra.equations import equation_residuals
from hopfviz.algebra.structure import Algebra
from tests.randoms import gaussian
from tests.zoo import MODELS


def spoiled(tensor, place=1, by=1e-3j):
    """A copy with one entry changed."""
    if isinstance(tensor, Constants):
        return Constants.from_dense(spoiled(tensor.dense(), place, by))
    changed = tensor.astype(complex)
    changed.flat[place] += by
    return changed


@pytest.mark.parametrize("name", MODELS)
def test_an_algebra_and_its_dual_pass(name):
    model = MODELS[name]()
    assert max(model.check().values()) < 1e-13
    assert max(axioms.residuals(model.algebra.dual()).values()) < 1e-13


def test_the_checks_do_not_lean_on_a_real_or_orthogonal_basis():
    parts = hz.Fibonacci().ingredients
    skewed = parts.rebased(np.eye(13) + 0.1 * gaussian(0, 13, 13), parts.algebra.basis)
    assert max(axioms.residuals(skewed).values()) < 1e-12
    assert max(axioms.residuals(skewed.algebra.dual()).values()) < 1e-12


@pytest.mark.parametrize(
    ("part", "failing"),
    [
        ("mul", ["associativity", "unit", "coproduct of a product", "star reverses products"]),
        ("co", ["coassociativity", "counit", "coproduct of a product", "coproduct respects star"]),
        ("unit", ["unit", "weak unit"]),
        ("counit", ["counit", "weak counit"]),
        ("antipode", ["antipode"]),
        ("star", ["star is an involution", "star reverses products"]),
    ],
)
def test_one_wrong_entry_fails_the_axioms_that_use_it(part, failing):
    algebra = hz.Fibonacci().algebra
    residuals = axioms.residuals(replace(algebra, **{part: spoiled(getattr(algebra, part))}))
    assert all(residuals[name] > 1e-6 for name in failing), residuals


@pytest.mark.parametrize(
    ("leg", "product_rule", "star_rule"),
    [
        ("rho", "ρ is a representation", "ρ respects star"),
        ("v", "v is a corepresentation", "v is unitary"),
    ],
)
def test_a_wrong_leg_fails(leg, product_rule, star_rule):
    parts = hz.KacPaljutkin().ingredients
    wrong = replace(parts, **{leg: spoiled(getattr(parts, leg))})
    assert axioms.residuals(wrong)[product_rule] > 1e-6
    stretch = np.array([[1, 2], [0.5, 1]])  # conjugation by diag(2, 1), which is not unitary
    skewed = getattr(parts, leg) * (stretch if leg == "rho" else stretch[:, :, None])
    residuals = axioms.residuals(replace(parts, **{leg: skewed}))
    assert residuals[product_rule] < 1e-13 < 0.01 < residuals[star_rule]


def test_a_star_hopf_algebra_need_not_be_positive():
    algebra = hz.RegularGroup(group="Z3").algebra
    wrong = replace(algebra, star=np.eye(3))  # g* = g is allowed, since the group is Abelian
    residuals = axioms.residuals(wrong)
    assert [name for name, value in residuals.items() if value > 1e-13] == ["positivity"]
    with pytest.raises(hz.InputError, match="positivity"):
        axioms.require_axioms(wrong)


def test_a_bialgebra_without_an_antipode_is_refused():
    x, y = np.ogrid[:2, :2]  # the monoid {1, p} with p·p = p
    same, one = np.arange(2), np.eye(2)
    mul, co = Constants.at(2, x, y, x | y), Constants.at(2, same, same, same)
    monoid = Algebra("monoid", ("1", "p"), mul, co, one[0], np.ones(2), one, one)
    with pytest.raises(hz.InputError, match="'antipode' with residual 1, at the basis element 'p'"):
        axioms.require_axioms(monoid)


def test_the_refusal_names_elements_that_are_truly_at_fault():
    algebra = hz.Dihedral(n=4).algebra
    mul = spoiled(algebra.mul, place=(5 * 8 + 3) * 8 + 2, by=0.5)
    with pytest.raises(hz.InputError, match="associativity") as refusal:
        axioms.require_axioms(replace(algebra, mul=mul))
    m = mul.dense()
    gaps = np.abs(np.einsum("abx,xcy->abcy", m, m) - np.einsum("bcx,axy->abcy", m, m)).max(axis=3)
    messages = [
        f"residual {gaps[a, b, c]:.2g}, at the basis elements "
        + ", ".join(repr(algebra.basis[x]) for x in (a, b, c))
        for a, b, c in itertools.product(range(8), repeat=3)
        if gaps[a, b, c]
    ]
    assert any(message in str(refusal.value) for message in messages)


@pytest.mark.parametrize(
    ("family", "part", "equation"),
    [
        (hz.Dihedral, "R", "pentagon"),
        (hz.Dihedral, "V", "pentagon"),
        (hz.Dihedral, "R_inverted", "inverted pentagon"),
        (hz.Dihedral, "V_inverted", "inverted pentagon"),
        (hz.Dihedral, "counit", "edges"),
        (hz.Dihedral, "unit", "edges"),
        (hz.Dihedral, "W", "gate is unitary"),
        (hz.Dihedral, "W", "gate is dual-unitary"),
        (hz.Fibonacci, "W", "pentagon"),
        (hz.Fibonacci, "W", "projectors commute"),
    ],
)
def test_each_tensor_equation_can_fail(family, part, equation):
    tensors = family().tensors
    noisy = getattr(tensors, part) + 1e-3 * gaussian(1, *getattr(tensors, part).shape)
    wrong = replace(tensors, **{part: noisy})
    assert wrong.key != tensors.key
    assert equation_residuals(wrong)[equation] > 1e-6


def test_the_pentagon_index_by_index():
    t = MODELS["own-gate"]().tensors
    left = np.einsum("yzab,zxij->yxabij", t.R, t.V)
    right = np.einsum("yzik,zxac,kcbj->yxabij", t.V, t.R, t.W)
    assert np.abs(left - right).max() < 1e-13 < 0.1 < np.abs(left).max()
