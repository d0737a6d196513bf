"""The basis in which an algebra is written changes no result."""

import numpy as np
import pytest

import hopfviz as hz
from hopfviz.models.algebra_format import Stored, to_table


def rewritten(model, change):
    parts = model.ingredients.rebased(change, model.algebra.basis)
    return to_table(Stored(parts.algebra, parts.rho, parts.v, int(model.labels[0])))


def scaled(model, scales):
    """The model's file in the basis ``scales[x]``·x, with every entry kept however small."""
    table = rewritten(model, np.eye(len(scales)))
    numbers = {name: n for n, name in enumerate(table["basis"])}
    powers = {"mul": (1, 1, -1), "co": (1, -1, -1), "unit": (-1,), "counit": (1,)}
    powers |= {"antipode": (1, -1), "star": (1, -1), "rho": (1, 0, 0), "v": (0, 0, -1)}
    for key, power in powers.items():
        for row in table[key]["entries"] if key in ("rho", "v") else table[key]:
            factors = [scales[numbers.get(x, x)] ** p for x, p in zip(row, power, strict=False)]
            row[-1] = (np.array(row[-1]) * np.prod(factors)).tolist()
    return table


def assert_same_circuit(found, model):
    state, op = {"kind": "random_mps", "bond": 2, "seed": 1}, model.default_operators[0]
    one, other = (hz.expectation(m, state, op, t_max=6).values for m in (found, model))
    assert one == pytest.approx(other, abs=1e-10)
    assert found.exponent == model.exponent


@pytest.mark.parametrize("family", [hz.Fibonacci, hz.Dihedral, hz.KacPaljutkin])
def test_basis_elements_whose_sizes_span_seven_decades(family):
    model = family()
    scales = 10 ** np.random.default_rng(0).uniform(-3.5, 3.5, model.bond_dimension)
    found = hz.OwnAlgebra(structure=scaled(model, scales))
    assert_same_circuit(found, model)
    assert any("rescaled" in note for note in found.notes)


def test_basis_elements_that_are_nearly_parallel():
    change = np.eye(6)
    change[1] = change[0] + 0.03 * change[1]
    found = hz.OwnAlgebra(structure=rewritten(hz.Dihedral(), change))
    assert_same_circuit(found, hz.Dihedral())
    assert any("orthonormal" in note for note in found.notes)
