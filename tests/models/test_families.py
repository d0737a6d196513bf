"""Each family gives the gate that the paper defines, and refuses what it cannot build."""

import itertools
import pickle
import re

import numpy as np
import pytest

import hopfviz as hz
from hopfviz.algebra.groups import symmetric
from hopfviz.models.base import gate_of
from hopfviz.models.parameters import TextOrData, parameter_text
from hopfviz.models.registry import families, from_spec
from tests.zoo import KLEIN_COCYCLE, MODELS

X, Z = np.array([[0, 1], [1, 0]]), np.diag([1, -1])
S3 = symmetric(3)


def controlled_gate(unitaries, permutation=None):
    """swap · Σ_j g_j ⊗ |φ(j)⟩⟨j|, written as Σ_j |φ(j)⟩ ⊗ g_j ⊗ ⟨j|."""
    kets = np.eye(len(unitaries))
    return sum(
        np.kron(np.kron(kets[:, [permutation[j] if permutation else j]], g), kets[[j]])
        for j, g in enumerate(unitaries)
    )


def classical_gate(size, rule):
    gate = np.zeros((size, size, size, size), complex)
    for left, right in np.ndindex(size, size):
        *image, phase = rule(left, right)
        gate[(*image, left, right)] = phase
    return gate.reshape(size**2, -1)


def test_fibonacci():
    zeta, model = ((5**0.5 - 1) / 2) ** 0.5, hz.Fibonacci()
    expected = np.eye(9)
    expected[np.ix_([3, 8], [3, 8])] = [[zeta**2, zeta], [zeta, -(zeta**2)]]
    assert model.gate == pytest.approx(expected, abs=1e-15)
    allowed = [f"{a}{b}" in ("12", "13", "21", "32", "33") for a in "123" for b in "123"]
    assert model.projector == pytest.approx(np.diag(allowed) * 1.0, abs=1e-15)
    assert model.growth_rate == pytest.approx(zeta**-4)


@pytest.mark.parametrize(("n", "k", "bond"), [(3, 1, 6), (5, 3, 10), (6, 2, 6), (4, 2, 4)])
def test_dihedral(n, k, bond):
    r = np.diag(np.exp(2j * np.pi * k / n * np.array([1, -1])))
    model = hz.Dihedral(n=n, k=k, elements="sr, r^-1, e, R S r2")
    assert model.gate == pytest.approx(controlled_gate([X @ r, r.conj(), np.eye(2), r @ X @ r @ r]))
    assert model.bond_dimension == bond


@pytest.mark.parametrize("permutation", list(itertools.permutations(range(3))))
def test_controlled_unitaries_with_any_permutation(permutation):
    unitaries = [X, 1j * Z, X @ Z]
    model = hz.ControlledUnitaries(unitaries=unitaries, permutation=permutation)
    assert model.gate == pytest.approx(controlled_gate(unitaries, permutation))
    assert max(model.check().values()) < 1e-13


def test_cycles_of_different_lengths():
    unitaries, permutation = [X, X, np.eye(2), X, np.eye(2)], [1, 0, 3, 4, 2]
    model = hz.ControlledUnitaries(unitaries=unitaries, permutation=permutation)
    assert model.gate == pytest.approx(controlled_gate(unitaries, permutation))
    assert max(model.check().values()) < 1e-13


@pytest.mark.parametrize(
    "text", ["X, S", "[0 1; 1 0], S", "{{0, 1}, {1, 0}}, {{1, 0}, {0, I}}", ["X", "S"]]
)
def test_unitaries_as_text(text):
    expected = controlled_gate([X, np.diag([1, 1j])])
    assert hz.ControlledUnitaries(unitaries=text).gate == pytest.approx(expected)


def test_regular_group():
    expected = classical_gate(6, lambda g, h: (h, S3.table[h, g], 1))
    assert hz.RegularGroup().gate == pytest.approx(expected)


def test_cocycles():
    model = hz.RegularGroup(group="Z2xZ2", cocycle=KLEIN_COCYCLE)
    expected = classical_gate(4, lambda g, h: (h, h ^ g, KLEIN_COCYCLE[g][h]))
    assert model.gate == pytest.approx(expected)
    sign = np.array([1, -1, 1, 1, 1, 1])
    coboundary = np.outer(sign, sign) * sign[S3.table]
    for omega in (coboundary, coboundary.T):
        expected = classical_gate(6, lambda g, h, omega=omega: (h, S3.table[h, g], omega[g, h]))
        assert hz.RegularGroup(cocycle=omega).gate == pytest.approx(expected)


def test_phase_swap():
    exponents = [[0, 1, 4], [2, 0, -1], [3, 3, 0]]
    expected = classical_gate(3, lambda b, j: (j, b, np.exp(2j * np.pi * exponents[b][j] / 5)))
    assert hz.PhaseSwap(order=5, exponents=exponents).gate == pytest.approx(expected)


def test_deterministic():
    inverse, times = S3.inverse, S3.product
    expected = classical_gate(
        6, lambda h, g: (times(g, inverse[h]), times(g, inverse[h], inverse[g]), 1)
    )
    model = hz.Deterministic()
    assert model.gate == pytest.approx(expected)
    assert model.bond_dimension == 72 and max(model.check().values()) < 1e-13


@pytest.mark.parametrize(
    ("level", "twice_spin", "bond"), [(2, 1, 34), (3, 1, 104), (3, 2, 13), (4, 2, 43), (4, 1, 259)]
)
def test_anyon_chains(level, twice_spin, bond):
    model = hz.AnyonChain(level=level, twice_spin=twice_spin)
    assert model.bond_dimension == bond and max(model.check().values()) < 1e-13
    angle = np.pi / (level + 2)
    quantum_dimension = np.sin((twice_spin + 1) * angle) / np.sin(angle)
    assert model.growth_rate == pytest.approx(quantum_dimension**2)
    assert not model.is_dual_unitary


def test_spin_one_at_level_three_is_fibonacci():
    anyons = hz.AnyonChain(level=3, twice_spin=2)
    entropy = hz.renyi(anyons, "2", t_max=50)
    assert float(entropy[-1]) == pytest.approx(35.376065622008, abs=1e-9)  # Fibonacci's, from "3"


@pytest.mark.parametrize("make", [*MODELS.values(), *families().values()])
def test_a_model_survives_a_spec_typed_text_and_a_pickle(make):
    model = make()
    assert gate_of(from_spec(model.to_spec())).key == gate_of(model).key
    assert gate_of(pickle.loads(pickle.dumps(model))).key == gate_of(model).key
    typed = {
        name: parameter_text(getattr(model, name))
        for name in model.parameter_names()
        if isinstance(model.param[name], TextOrData)
    }
    assert from_spec(model.to_spec() | typed).gate == pytest.approx(model.gate, abs=1e-14)


def test_suggested_values_are_valid():
    for family in (hz.Dihedral, hz.ControlledUnitaries, hz.PhaseSwap, hz.Deterministic):
        for name in family.parameter_names():
            for text in getattr(family.param[name], "objects", []):
                assert family(**{name: text}).is_dual_unitary


def test_tensors_follow_the_parameters_and_nothing_else():
    words = ["s", "r"]
    model = hz.Dihedral(elements=words)
    words.append("e")
    assert model.dims == (2, 2)
    model.n = np.int64(5)
    model.elements.append("e")
    assert (model.bond_dimension, model.dims) == (10, (2, 3))
    assert hz.Dihedral().dims == (2, 2)
    with pytest.raises(ValueError, match="read-only"):
        model.gate[0, 0] = 2


@pytest.mark.parametrize(
    ("family", "values", "field", "cause"),
    [
        ("Dihedrl", {}, "family", "Did you mean 'Dihedral'"),
        ("dihedral", {"element": "s"}, "element", "Did you mean 'elements'"),
        ("Dihedral", {"n": 1000}, "n", "from 2 to 144"),
        ("Dihedral", {"n": 2.5}, "n", "whole number"),
        ("Dihedral", {"k": 3}, "k", "from 1 to n − 1"),
        ("Dihedral", {"elements": "s, q"}, "elements", "not a word"),
        ("Dihedral", {"elements": [print, "s"]}, "elements", "text, numbers or lists"),
        ("Dihedral", {"elements": ["s"] * 100}, "elements", "too large"),
        (
            "ControlledUnitaries",
            {"unitaries": "H, T", "permutation": [1, 0]},
            "unitaries",
            "infinite",
        ),
        ("XXZ", {"coupling": "strong"}, "coupling", "number"),
        ("Soliton", {"tilt": np.inf}, "tilt", "number"),
        ("ControlledUnitaries", {"unitaries": [X, 2 * Z]}, "unitaries", "Matrix 1 is not unitary"),
        ("ControlledUnitaries", {"unitaries": X}, "unitaries", "two or more"),
        ("ControlledUnitaries", {"permutation": [1, 2]}, "permutation", "from 0 to 1"),
        ("ControlledUnitaries", {"unitaries": "H, S", "permutation": "1 0"}, "permutation", "192"),
        ("RegularGroup", {"group": "Z2", "cocycle": "1 -1; 1 1"}, "cocycle", "not a 2-cocycle"),
        ("RegularGroup", {"group": "Z2", "cocycle": "1 1; 1 exp(i)"}, "cocycle", "roots of unity"),
        ("RegularGroup", {"cocycle": [[1]]}, "cocycle", "6×6"),
        ("PhaseSwap", {"order": 17}, "order", "up to 16 would fit"),
        ("PhaseSwap", {"exponents": [[0, 0.5], [1, 0]]}, "exponents", "whole numbers"),
        ("Deterministic", {"group": "S4"}, "group", "A4 would fit"),
        ("DrinfeldDouble", {"group": "A5"}, "group", "up to 16"),
        ("KacPaljutkin", {"rho": 5}, "rho", r"0–3 \(1×1\), 4 \(2×2\)"),
        ("KacPaljutkin", {"v": [4] * 40}, "v", "too large"),
        ("AnyonChain", {"level": 5}, "level", "Levels up to 4"),
        ("AnyonChain", {"twice_spin": 3}, "twice_spin", "up to 2"),
    ],
)
def test_refusals(family, values, field, cause):
    with pytest.raises(hz.InputError, match=cause) as refusal:
        from_spec({"family": family, **values})
    assert refusal.value.field == field


@pytest.mark.parametrize("family", families().values())
def test_the_help_of_a_family_explains_each_parameter(family):
    listed = re.findall(r"^    (\w+): \S", family.__doc__.partition("Args:")[2], re.MULTILINE)
    assert listed == family.parameter_names()
