"""A model gives the circuit of its own class and parameters, whatever was defined or copied."""

import copy
import gc
import pickle

import param
import pytest

import hopfviz as hz
from hopfviz.core.cache import cached
from hopfviz.models.base import Model
from hopfviz.models.registry import families, from_spec

COPIES = [copy.copy, copy.deepcopy, lambda model: pickle.loads(pickle.dumps(model))]


@pytest.fixture(autouse=True)
def _forget_families():
    yield
    gc.collect()


def polygon(sides):
    """What running a notebook's cell once more does."""

    class Polygon(Model):
        def design(self):
            return hz.Dihedral(n=sides).design()

    return Polygon


def test_a_family_defined_again_gets_its_own_circuit():
    for sides in range(3, 15):
        polygon(sides)()
        gc.collect()  # so that the next class may get the same address
        family = polygon(sides + 1)
        assert family().bond_dimension == 2 * sides + 2
        assert families()["Polygon"] is family


def test_a_name_means_the_latest_definition():
    old, new = polygon(3)(), polygon(4)()
    assert (old.bond_dimension, from_spec(new.to_spec()).bond_dimension) == (6, 8)
    with pytest.raises(hz.InputError, match="before another family took its name"):
        old.to_spec()


def test_what_was_cached_under_a_family_name_goes_with_its_definition():
    @cached
    def dimension(spec):
        return from_spec(spec).bond_dimension

    models = []
    for sides in (3, 4):
        models.append(polygon(sides)())
        assert dimension(models[-1].to_spec()) == 2 * sides


def test_a_design_may_read_a_variable_or_be_replaced():
    sides = 3

    class _Edited(Model):
        def design(self):
            return hz.Dihedral(n=sides).design()

    model = _Edited()
    sides = 5
    assert _Edited().bond_dimension == 10
    _Edited.design = lambda _: hz.Fibonacci().design()
    assert model.bond_dimension == 13


def test_attributes_count_but_cannot_be_described():
    class _Sided(Model):
        sides = 3

        def design(self):
            return hz.Dihedral(n=self.sides).design()

    model = _Sided()
    model.sides = 4
    assert (model.bond_dimension, _Sided().bond_dimension) == (8, 6)
    with pytest.raises(hz.InputError, match=r"attributes \(sides\); make them parameters"):
        model.to_spec()


def test_a_parameter_that_is_an_object_may_be_edited_in_place():
    class _Wrapper(Model):
        inner = param.ClassSelector(class_=Model)

        def design(self):
            return self.inner.design()

    model = _Wrapper(inner=hz.Dihedral())
    model.inner.n = 5
    assert model.bond_dimension == 10


@pytest.mark.parametrize("duplicate", COPIES)
def test_a_copy_shares_no_value_and_no_watcher(duplicate):
    a, events = hz.Dihedral(n=4, elements=["s", "r"]), []
    a.param.watch(lambda event: events.append(event.new), "n")
    b = duplicate(a)
    assert b.tensors.key == a.tensors.key
    b.n = 5
    b.elements.append("e")
    assert (a.n, a.bond_dimension, a.dims, events) == (4, 8, (2, 2), [])
    a.n = 6
    assert (b.n, b.bond_dimension, b.dims, events) == (5, 10, (2, 3), [6])


@pytest.mark.parametrize("duplicate", COPIES)
def test_a_copy_keeps_the_notes(duplicate):
    model = hz.from_gate(1j * hz.Fibonacci().gate)
    assert duplicate(model).notes == model.notes != ()
