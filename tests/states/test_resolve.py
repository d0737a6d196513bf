"""States as text, tables and files, read for a model."""

import io
import json
import zipfile

import numpy as np
import pytest
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from hopfviz.core.errors import InputError
from hopfviz.models import Dihedral, Fibonacci
from hopfviz.states import joined_state, mps_state, product_state
from hopfviz.states.files import mps_from_bytes
from hopfviz.states.resolve import KINDS, describe_state, resolve_state, state_spec
from tests.fuzzing import fuzz
from tests.randoms import gaussian, random_joined, random_mps, random_product
from tests.states.densities import density
from tests.zoo import MODELS

FIB, D3, UNEQUAL = Fibonacci(), Dihedral(), Dihedral(n=4, elements=["sr", "r", "s"])


def labels(state, sites=range(-4, 6)):
    return "".join(str(np.abs(state.tensor(site)).argmax() + 1) for site in sites)


@pytest.mark.parametrize(
    ("state", "expected"),
    [
        ("213", "3213213213"),
        ({"kind": "domain_wall", "left": "3", "right": "21"}, "3333212121"),
        ({"kind": "Defect", "background": "3", "defect": "321"}, "3333321333"),
        (joined_state("21", product_state([0, 0, 1]), ["3", "2", [1, 0, 0]]), "2121321333"),
    ],
)
def test_descriptions(state, expected):
    assert labels(resolve_state(FIB, state)) == expected


def test_bloch_angles():
    state = resolve_state(D3, {"kind": "bloch", "polar": 1.0, "azimuth": 2.0})
    assert_allclose(state.tensor(7).ravel(), [np.cos(0.5), np.exp(2j) * np.sin(0.5)])


def test_a_sum_of_kets_is_an_entangled_cell():
    vector = np.array([3, 0, 0, 0, 0, 4j, 0, 12]) / 13
    state = resolve_state(D3, "3|000> + 4i|101> + 12|111>")
    assert_allclose(density(state, range(3, 6)), np.outer(vector, vector.conj()), atol=1e-15)


def test_text_is_read_on_each_kind_of_leg():
    state = resolve_state(UNEQUAL, "+")
    assert [state.tensor(site).size for site in range(4)] == [2, 3, 2, 3]


@pytest.mark.parametrize("name", MODELS)
def test_a_random_mps_keeps_the_constraint_and_follows_its_seed(name):
    model = MODELS[name]()
    one, again, other = (
        resolve_state(model, {"kind": "random_mps", "bond": 4, "seed": seed}) for seed in (1, 1, 2)
    )
    assert one == again != other
    assert one.bond > 1
    for site, projector in enumerate((model.tensors.P, model.tensors.Q)):
        assert_allclose(np.trace(projector @ density(one, range(site, site + 2))), 1, atol=1e-13)


@pytest.mark.parametrize("make", [random_product, random_mps, random_joined])
def test_the_plain_form_reads_back_exactly(make):
    state = make(FIB, 3)
    assert resolve_state(FIB, json.loads(json.dumps(state_spec(state)))) == state


def test_weight_in_a_branch_that_dies_out_breaks_no_constraint():
    tensor = np.zeros((2, 3, 2))
    tensor[0, 2, 0], tensor[1, 1, 1] = 1, 0.5
    assert labels(resolve_state(FIB, mps_state(tensor))) == "3" * 10


def test_a_violation_some_way_from_the_junction_is_found():
    # The junction starts a countdown of 3s in the bond, which ends in the forbidden pair 31.
    right, start = np.zeros((8, 3, 8)), np.zeros((1, 3, 8))
    right[range(1, 7), 2, range(2, 8)] = right[7, 0, 0] = right[0, 2, 0] = start[0, 2, 1] = 1
    state = joined_state(product_state([0, 0, 1]), mps_state(right), [start])
    with pytest.raises(InputError, match=r"\|3> next to \|1> \(sites 6 and 7\)"):
        resolve_state(FIB, state)


@pytest.mark.parametrize(
    ("model", "state", "cause"),
    [
        (FIB, "2", r"forbids \|2> next to \|2> .* 12, 13, 21, 32 and 33; try"),
        (FIB, "321 32", "sites 4 and 5"),
        (FIB, "(1e-6, 0, 1)", r"\|3> next to \|1>"),
        (FIB, {"kind": "domain_wall", "left": "3", "right": "12"}, "sites -1 and 0"),
        (FIB, {"kind": "defect", "background": "3", "defect": "332"}, "sites 2 and 3"),
        (FIB, mps_state(gaussian(0, 2, 3, 2)), "forbids"),
        (FIB, "0", "labels are 1, 2, 3"),
        (FIB, product_state([1, 0]), "dimension 2 on site 0"),
        (UNEQUAL, product_state([1, 0]), "dimension 2 on site 1"),
        (FIB, {"kind": "bloch"}, "qubit"),
        (D3, "|0> - |0>", "zero vector"),
        (D3, {"kind": "bloch", "polar": float("nan")}, "finite"),
        (D3, {"kind": "bloch", "polr": 1}, "Did you mean 'polar'"),
        (D3, {"kind": "random"}, "Did you mean 'random_mps'"),
        (D3, {"kind": "random_mps", "bond": 10**6}, "bond must be from 1 to 64"),
        (D3, {"kind": "defect", "defect": "1"}, "background"),
        (D3, [1, 0], "product_state"),
    ],
)
def test_refusals_name_the_cause(model, state, cause):
    with pytest.raises(InputError, match=cause) as refusal:
        resolve_state(model, state)
    assert refusal.value.field == "state"


def tables(values):
    return st.one_of(
        st.fixed_dictionaries({"kind": st.just(kind), **dict.fromkeys(keys, values)})
        for kind, keys in KINDS.items()
    )


VALUES = st.recursive(
    st.one_of(st.none(), st.integers(-1, 3), st.floats(), st.sampled_from(["", "0", "+1", "x"])),
    lambda inner: st.one_of(
        st.lists(inner, max_size=2),
        st.fixed_dictionaries({"real": inner, "imag": inner}),
        tables(inner),
    ),
    max_leaves=8,
)


def test_any_table_gives_a_state_or_an_input_error():
    def check(both):
        table, state = both
        assert describe_state(table)
        assert_allclose(np.trace(density(state)), 1)

    anything = tables(VALUES) | tables(st.sampled_from(["0", "+1", "(1, i) 0", 1, 2, [[1, 2]]]))
    fuzz(lambda t: (t, resolve_state(D3, t)), check, anything, examples=400, least_read=10)


def npz(*arrays, save=np.savez, **named):
    stream = io.BytesIO()
    save(stream, *arrays, **named)
    return stream.getvalue()


TENSORS = gaussian(4, 11, 2, 2, 2)


@pytest.mark.parametrize(
    "data",
    [
        npz(*TENSORS),
        npz(TENSORS, save=np.savez_compressed),
        npz(**{f"A{site}": TENSORS[site] for site in sorted(range(11), key=str)}),
        npz(**dict(zip("zyxwvutsrqp", TENSORS, strict=True))),
    ],
    ids=["in a row", "stacked", "numbered", "named"],
)
def test_an_uploaded_mps(data):
    assert resolve_state(D3, mps_from_bytes(data)) == mps_state(*TENSORS)


def boastful():
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive, archive.open("a.npy", "w") as member:
        header = {"descr": "<f8", "fortran_order": False, "shape": (10**4,) * 3}
        np.lib.format.write_array_header_1_0(member, header)
    return stream.getvalue()


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: b"1 0 0 1", "not an .npz"),
        (npz, "from 1 to"),
        (lambda: npz(np.array([{}], dtype=object)), "never loaded"),
        (lambda: npz(np.zeros(2 * 10**6), save=np.savez_compressed), "unpacks"),
        (boastful, "cut short"),
        (lambda: npz(np.eye(2)), "shape"),
    ],
)
def test_bad_files_are_refused(make, cause):
    with pytest.raises(InputError, match=cause):
        mps_from_bytes(make())


def test_any_damage_gives_a_state_or_an_input_error():
    data = npz(TENSORS[0])

    def read(place, length, patch):
        return mps_from_bytes(data[:place] + patch + data[place + length :])

    def check(table):
        assert resolve_state(D3, table) == mps_state(TENSORS[0])

    damages = st.integers(0, 500), st.integers(0, 3), st.binary(max_size=3)
    fuzz(read, check, *damages, examples=300, least_read=40)
