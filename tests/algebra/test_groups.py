import numpy as np
import pytest

import hopfviz as hz
from hopfviz.algebra import groups
from hopfviz.algebra.group_algebras import group_algebra
from hopfviz.models.inputs import group_from


def named(name):
    return group_from(name, 64, "A5")


# The dimensions of the irreducible representations, and the elements of order 2, from the
# character tables. D4 and Q8 differ only in the second.
@pytest.mark.parametrize(
    ("name", "dimensions", "involutions"),
    [
        ("Z5", [1] * 5, 0),
        ("z2 × Z2", [1] * 4, 3),
        ("ℤ₂^3", [1] * 8, 7),
        ("S3", [1, 1, 2], 3),
        ("D_4", [1, 1, 1, 1, 2], 5),
        ("Q8", [1, 1, 1, 1, 2], 1),
        ("Dic3", [1, 1, 1, 1, 2, 2], 1),
        ("A4", [1, 1, 1, 3], 3),
        ("S4", [1, 1, 2, 3, 3], 9),
        ("A5", [1, 3, 3, 4, 5], 15),
        ("Z2xS3", [1, 1, 1, 1, 2, 2], 7),
    ],
)
def test_groups_by_name(name, dimensions, involutions):
    group = named(name)
    groups.from_table(group.table)  # refuses anything but a group
    assert np.sum(np.diag(group.table) == group.identity) == 1 + involutions
    irreps = hz.irreducible_representations(group_algebra(group))
    assert [rho.shape[1] for rho in irreps] == dimensions


def test_a_table_may_count_from_one_and_have_its_identity_anywhere():
    group = named("[2 3 1; 3 1 2; 1 2 3]")
    assert (group.identity, group.inverse.tolist()) == (2, [1, 0, 2])
    for family in (hz.RegularGroup, hz.Deterministic, hz.DrinfeldDouble):
        assert max(family(group=group.table).check().values()) < 1e-13


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ("SU2", "not a known group"),
        ("Q10", "not a known group"),
        ("", "not a known group"),
        ("Z1", "at least two"),
        ("S999999999", "over a billion"),
        ("A5xZ2", "120 elements"),
        ([[0, 1], [1, 1]], "Row 1"),
        ([[0, 1, 2], [1, 2, 0]], "square"),
        ([[0, 0.5], [1, 0]], "whole numbers"),
        ([[0, 2, 1], [1, 0, 2], [2, 1, 0]], "not associative"),
    ],
)
def test_refusals(given, cause):
    with pytest.raises(hz.InputError, match=cause) as refusal:
        hz.RegularGroup(group=given)
    assert refusal.value.field == "group"
