"""Networks that are not unitary, against direct contraction and exact arithmetic."""

import cmath
import itertools
import json
import math
from pathlib import Path

import numpy as np
import pytest

import hopfviz as hz
from hopfviz.algebra.bialgebras import taft
from hopfviz.models.algebra_format import Stored, json_text, to_table
from hopfviz.paper import networks, tensors
from tests.randoms import gaussian
from tests.zoo import MODELS

ALGEBRAS = Path(__file__).parents[2] / "assets" / "algebras"
NAMES = ("rho_in", "rho_out", "v_in", "v_out")


def maps_of(points):
    """The monoid of all maps of a set, acting on it."""
    maps = list(itertools.product(range(points), repeat=points))
    table = [[maps.index(tuple(g[x] for x in h)) for h in maps] for g in maps]
    return table, np.eye(points)[maps].swapaxes(1, 2)


def written(tmp_path, table):
    (tmp_path / "algebra.json").write_text(json.dumps(table))
    return tmp_path / "algebra.json"


def category(*arrows):
    """Arrows ab that compose as ab·bc = ac, with Δ(f) = f⊗f: a weak bialgebra."""
    return {
        "format": 2,
        "basis": list(arrows),
        "mul": [[f, g, f[0] + g[1], 1] for f in arrows for g in arrows if f[1] == g[0]],
        "co": [[f, f, f, 1] for f in arrows],
        "unit": [[f, 1] for f in arrows if f[0] == f[1]],
        "counit": [[f, 1] for f in arrows],
    }


# Here n² = 0 and Δ(n) = n⊗n, so ε(n·n) is not ε(n)ε(n).
PREBIALGEBRA = {
    "format": 2,
    "basis": ["e", "n"],
    "mul": [["e", "e", "e", 1], ["e", "n", "n", 1], ["n", "e", "n", 1]],
    "co": [["e", "e", "e", 1], ["n", "n", "n", 1]],
    "unit": [["e", 1]],
    "counit": [["e", 1], ["n", 1]],
}
FILES = {
    "prebialgebra": PREBIALGEBRA,
    "weak bialgebra": category("00", "01", "11"),
    "weak Hopf algebra": category("00", "01", "10", "11"),
}
NETWORKS = {
    "sweedler": lambda: hz.load_network(ALGEBRAS / "sweedler.json"),
    "bit": lambda: hz.load_network(ALGEBRAS / "maps-of-a-bit.json"),
    "taft-3": lambda: hz.Network.taft(3),
    "taft-5": lambda: hz.Network.taft(5),
    "taft-regular": lambda: hz.Network.taft(2, rho="regular", v="regular"),
    "three-points": lambda: hz.Network.monoid(*maps_of(3), v=[1, 7, 15, 11]),
    "regular-monoid": lambda: hz.Network.monoid(np.add(maps_of(2)[0], 1)),
    "xxz": lambda: hz.XXZ().network,
    "detuned": lambda: hz.detuned(hz.Fibonacci(), 0.3).network,
} | {name: lambda name=name: MODELS[name]().network for name in [*list(MODELS)[:4], "own-algebra"]}


def random_ends(network, m, n, seed=0):
    shapes = [(m, network.dims[0])] * 2 + [(n, network.dims[1])] * 2
    rng = np.random.default_rng(seed)
    return {name: gaussian(rng, *shape) for name, shape in zip(NAMES, shapes, strict=True)}


def contracted(W, order, rho_in, rho_out, v_in, v_out):
    """Lines start in an ``order`` such as "rvrv", and cross until every v is on the left."""
    waiting = {"r": zip(rho_in, rho_out, strict=True), "v": zip(v_in, v_out, strict=True)}
    lines, state = [(kind, *next(waiting[kind])) for kind in order], np.ones(())
    for _, start, _ in lines:
        state = np.multiply.outer(state, start)
    while (s := "".join(line[0] for line in lines).find("rv")) >= 0:
        state = np.moveaxis(np.tensordot(W, state, ([2, 3], [s, s + 1])), [0, 1], [s, s + 1])
        lines[s : s + 2] = lines[s + 1], lines[s]
    for _, _, end in lines:
        state = np.tensordot(end, state, 1)
    return complex(state)


def assert_as_contracted(network):
    for m, n in [(1, 1), (3, 2), (2, 4), (0, 2), (3, 0), (0, 0)]:
        ends = random_ends(network, m, n)
        expected = contracted(network.tensor, "r" * m + "v" * n, **ends)
        assert network.rectangle(**ends) == pytest.approx(expected, rel=1e-11)
        assert cmath.exp(network.rectangle(**ends, log=True)) == pytest.approx(expected, rel=1e-11)
    for m in (1, 3):
        ends = random_ends(network, m, m)
        expected = contracted(network.tensor, "rv" * m, **ends)
        assert network.triangle(**ends) == pytest.approx(expected, rel=1e-11)


@pytest.mark.parametrize("name", NETWORKS)
def test_against_direct_contraction(name):
    assert_as_contracted(network := NETWORKS[name]())
    assert max(network.check().values()) < 1e-12


@pytest.mark.parametrize("kind", FILES)
def test_weak_algebras_and_prebialgebras_with_any_boundary(kind, tmp_path):
    network = hz.load_network(written(tmp_path, FILES[kind]))
    assert network.kind == kind and "regular" in network.notes[0]
    assert max(network.check().values()) < 1e-12
    assert_as_contracted(network)


@pytest.mark.parametrize("name", [name for name in NETWORKS if name not in ("xxz", "detuned")])
def test_long_rectangles_against_direct_contraction(name):
    """Past 32 lines the row is in the triangular basis. Few ρ-lines keep the direct sum small."""
    network = NETWORKS[name]()
    W = network.tensor
    ends = random_ends(network, 2, 40)
    state = np.outer(*ends["rho_in"])
    for start, end in zip(ends["v_in"], ends["v_out"], strict=True):
        state = np.einsum("i,iabk,kcdj,j,bd->ac", end, W, W, start, state, optimize=True)
    expected = ends["rho_out"][0] @ state @ ends["rho_out"][1]
    assert network.rectangle(**ends) == pytest.approx(expected, rel=1e-9, abs=0)


def taft_in_basis(n, new):
    triple, back = taft(n), np.linalg.inv(new)
    algebra = triple.algebra

    def rows(legs, *arrays):
        array = np.einsum(legs, *arrays, optimize=True)
        return [[*place, [z.real, z.imag]] for place, z in np.ndenumerate(array)]

    return {
        "format": 2,
        "basis": list(algebra.basis),
        "mul": rows("ax,by,xyz,zc->abc", new, new, algebra.mul.dense(), back),
        "co": rows("ax,xyz,yb,zc->abc", new, algebra.co.dense(), back, back),
        "unit": rows("x,xa->a", algebra.unit, back),
        "counit": rows("ax,x->a", new, algebra.counit),
        "rho": {"dimension": n, "entries": rows("cx,xab->cab", new, triple.rho)},
        "v": {"dimension": n, "entries": rows("ijx,xa->ija", triple.v, back)},
    }


def test_the_antipode_is_found_in_a_skewed_basis(tmp_path):
    table = taft_in_basis(4, gaussian(0, 16, 16))
    assert hz.load_network(written(tmp_path, table)).kind == "Hopf algebra"


@pytest.mark.parametrize("seed", range(4))
def test_a_large_logarithm_is_given_in_any_basis(seed, tmp_path):
    network = hz.load_network(written(tmp_path, taft_in_basis(2, gaussian(seed, 4, 4))))
    ends = {name: [vectors[0]] * 10**5 for name, vectors in random_ends(network, 1, 1).items()}
    expected = hz.Network.taft().rectangle(**ends, log=True)
    assert network.rectangle(**ends, log=True) == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("decades", [0, 6])
def test_the_algebras_basis_changes_no_value(decades, tmp_path):
    """Sweedler's algebra, in a complex basis whose elements differ in size."""
    table = taft_in_basis(2, np.logspace(-decades / 2, decades / 2, 4)[:, None] * gaussian(1, 4, 4))
    network = hz.load_network(written(tmp_path, table))
    assert (network.kind, network.is_semisimple) == ("Hopf algebra", False)
    assert_as_contracted(network)
    ends = random_ends(network, 2000, 2000)
    value, error = network.rectangle(**ends, log=True, error=True)
    assert abs(value - hz.Network.taft().rectangle(**ends, log=True)) <= error < 1e-6


def test_what_each_algebra_is():
    kinds = {"sweedler": "Hopf algebra", "taft-5": "Hopf algebra", "three-points": "bialgebra"}
    for name, kind in kinds.items():
        network = NETWORKS[name]()
        assert (network.kind, network.is_semisimple) == (kind, False)
    fibonacci = hz.Fibonacci()
    assert (fibonacci.network.kind, fibonacci.network.is_semisimple) == ("weak Hopf algebra", True)
    assert fibonacci.network.tensor.reshape(9, 9) == pytest.approx(
        fibonacci.gate @ fibonacci.projector
    )
    assert hz.Network.taft().tensor == pytest.approx(NETWORKS["sweedler"]().tensor)
    assert hz.load_network(ALGEBRAS.parent / "gates" / "iswap-mathematica.txt").bond_dimension == 16


def plain_tensors(name):
    """Those of hopfviz.paper, from a file that is read here."""
    file = json.loads((ALGEBRAS / name).read_text(encoding="utf-8"))
    numbers = {element: n for n, element in enumerate(file["basis"])}

    def dense(rows):
        places = [[numbers.get(x, x) for x in row[:-1]] for row in rows]
        array = np.zeros([4] * len(places[0]), int)
        array[tuple(np.transpose(places))] = [row[-1] for row in rows]
        return array

    d_rho, d_v = file["rho"]["dimension"], file["v"]["dimension"]
    legs = dense(file["rho"]["entries"])[:, :d_rho, :d_rho], dense(file["v"]["entries"])[:d_v, :d_v]
    constants = (dense(file[key]) for key in ("mul", "co", "unit", "counit"))
    return tensors.from_algebra(tensors.Algebra(*constants, *legs))


def exact_logarithm(plain, lines):
    """Of the row with these (tensor, in, out), in Python's exact integers."""
    real, imag = plain.counit.astype(object), 0 * plain.counit.astype(object)
    for tensor, start, end in lines:
        matrix = tensor @ start @ end
        a, b = (part.astype(int).astype(object) for part in (matrix.real, matrix.imag))
        real, imag = real @ a - imag @ b, real @ b + imag @ a
    real, imag = (int(part @ plain.unit.astype(object)) for part in (real, imag))
    bits = max(abs(real), abs(imag)).bit_length()
    return cmath.log(complex(real / 2**bits, imag / 2**bits)) + bits * math.log(2)


@pytest.mark.parametrize("name", ["sweedler.json", "maps-of-a-bit.json"])
@pytest.mark.parametrize("is_repeated", [False, True])
def test_thousands_of_lines_against_exact_arithmetic(name, is_repeated):
    network, plain = hz.load_network(ALGEBRAS / name), plain_tensors(name)
    small = random_ends(network, 2, 3)
    pairs = (
        list(zip(small[f"{leg}_in"], small[f"{leg}_out"], strict=True)) for leg in ("rho", "v")
    )
    assert network.rectangle(**small) == pytest.approx(networks.rectangle(plain, *pairs))

    ends = {key: (50 * end).round() for key, end in random_ends(network, 1501, 1501).items()}
    ends = {key: [end[0]] * len(end) if is_repeated else end for key, end in ends.items()}
    on_rho = [(plain.R, *pair) for pair in zip(ends["rho_in"], ends["rho_out"], strict=True)]
    on_v = [(plain.V, *pair) for pair in zip(ends["v_in"], ends["v_out"], strict=True)]
    alternating = itertools.chain(*zip(on_rho, on_v, strict=True))
    for shape, lines in (network.rectangle, on_rho + on_v), (network.triangle, alternating):
        value, error = shape(**ends, log=True, error=True)
        assert abs(value - exact_logarithm(plain, lines)) <= error < 1e-8
        with pytest.raises(hz.InputError, match="log=True"):
            shape(**ends)


@pytest.mark.parametrize("m", [600, 601])
def test_a_selection_rule_removes_the_largest_terms(m):
    """In D₄, ρ(r²) = −1, so that an even number of ρ-lines cannot see ρ itself in the v-lines."""
    model = MODELS["d4-unequal-legs"]()
    parts = model.ingredients
    constants = parts.algebra.mul.dense(), parts.algebra.co.dense(), parts.algebra.unit
    arrays = (*constants, parts.algebra.counit, parts.rho, parts.v)
    plain = tensors.from_algebra(tensors.Algebra(*(array.round() for array in arrays)))
    plain = plain._replace(counit=plain.counit.astype(int), unit=plain.unit.astype(int))
    ends = {key: (50 * end).round() for key, end in random_ends(model.network, m, 3000).items()}
    lines = [(plain.R, *pair) for pair in zip(ends["rho_in"], ends["rho_out"], strict=True)]
    lines += [(plain.V, *pair) for pair in zip(ends["v_in"], ends["v_out"], strict=True)]
    value = model.network.rectangle(**ends, log=True)
    assert value == pytest.approx(exact_logarithm(plain, lines), abs=1e-9, rel=0)


def test_a_term_that_is_tiny_in_both_halves_of_the_row():
    """On the chain 0 < 1 < 2 under max, Z = Σ_x A_xᵐ (P_xⁿ − P_(x−1)ⁿ). Here x = 1 is all of it."""
    rho = [np.diag([1, 1, 1]), np.diag([0, 1, 1]), np.diag([0, 0, 1])]
    network, size = hz.Network.monoid(np.maximum.outer(range(3), range(3)), rho), 100_000
    ends = dict(zip(NAMES, ([1, 3, 1], [1, 1, 1], [1, 3, 1], [1, 1, 1]), strict=True))
    value = network.rectangle(**{key: [end] * size for key, end in ends.items()}, log=True)
    assert value == pytest.approx(size * math.log(16), rel=1e-13)  # A = 5, 4, 1 and P = 1, 4, 5


def test_growth_that_is_not_semisimple():
    """One ρ-line feels (1 + x)ⁿ = 1 + n·x."""
    size = 100_000
    ends = {"rho_in": [[1, 0]], "rho_out": [[0, 1]], "v_in": [[1, 0]] * size}
    assert hz.Network.taft().rectangle(**ends, v_out=[[1, 1]] * size) == pytest.approx(size)


def test_entries_that_span_more_than_a_float():
    network, ends = hz.Network.taft(), {"v_in": [[1, 0]] * 3, "v_out": [[1, 0]] * 3}
    value = network.rectangle(
        rho_in=[[1e300, 1e-300]] * 5, rho_out=[[0, -1e-300]] * 5, **ends, log=True
    )
    assert value == pytest.approx(complex(-3000 * math.log(10), math.pi))


def test_zero_and_cancellation():
    network, flat = hz.Network.taft(), {"v_in": [[1, 0]], "v_out": [[1, 0]]}
    empty = {"rho_in": [[1, 0]], "rho_out": [[0, 1]], **flat}  # no configuration is allowed
    assert (network.rectangle(**empty), network.rectangle(**empty, log=True)) == (0, -math.inf)
    cancelled = {"rho_in": [[1, 1]], "rho_out": [[1, -1]], **flat}
    assert network.rectangle(**cancelled) == 0
    assert network.rectangle(**cancelled, log=True, error=True)[1] == math.inf
    nearly = cancelled | {"rho_out": [[1, -1 + 2.0**-40]]}
    for ends in cancelled, nearly:
        with pytest.raises(hz.InputError, match="cancel"):
            network.rectangle(**ends, log=True)


def test_a_part_that_should_vanish_and_then_grows_is_refused():
    """In Z₂, the first v-line leaves 2⁻⁵⁴ of the sign's character, which the others magnify."""
    network = hz.Network.monoid([[0, 1], [1, 0]])
    ends = {"rho_in": [[1, 0]], "rho_out": [[1, 0]], "v_out": [[1, 0.1]] + [[1, 1]] * 200}
    with pytest.raises(hz.InputError, match="no digit"):
        network.rectangle(**ends, v_in=[[0.3, 3]] + [[2, -1]] * 200, log=True)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: hz.Network.taft(1), "from 2 to 16"),
        (lambda: hz.Network.taft(rho=1), "only a C\\*-algebra"),
        (lambda: hz.Network.taft(rho=np.ones((4, 2, 2))), "ρ is a representation"),
        (lambda: hz.Network.monoid([[0, 0], [0, 0]]), "no identity"),
        (lambda: hz.Network.monoid([[0, 1], [1, 5]]), "holds 5"),
        (lambda: hz.Network.monoid([[0, 1, 2], [1, 2, 1], [2, 2, 1]]), "not associative"),
        (lambda: hz.Network.monoid([[0, 1], [1, 1]], v=[2]), "elements 0 to 1"),
        (lambda: hz.Network(hz.Dihedral(), ""), "model.network"),
    ],
)
def test_bad_algebras(call, cause):
    with pytest.raises(hz.InputError, match=cause):
        call()


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"rho_in": [1, 0]}, "one vector of length 2 for each line"),
        ({"v_out": [[1, 0]] * 3}, "v_in has 2 vectors and v_out has 3"),
        ({"v_in": [[1, np.nan]] * 2}, "NaN"),
        ({"v_in": [[1, 0]], "v_out": [[1, 0]]}, "as many"),
        (dict.fromkeys(NAMES, [[1, 0]] * 30), "summed directly"),
    ],
)
def test_bad_boundaries(change, cause):
    with pytest.raises(hz.InputError, match=cause):
        hz.XXZ().network.triangle(**dict.fromkeys(NAMES, [[1, 0]] * 2) | change)


def test_a_file_is_held_to_the_axioms_of_what_it_gives(tmp_path):
    sweedler = json.loads((ALGEBRAS / "sweedler.json").read_text(encoding="utf-8"))
    same = [[x, x, 1] for x in sweedler["basis"]]
    for change, axiom in [
        ({"antipode": same}, "'antipode'"),
        ({"star": same}, "'star reverses products'"),
        ({"mul": [*sweedler["mul"], ["x", "x", "1", 1]]}, "'associativity'"),
    ]:
        with pytest.raises(hz.InputError, match=axiom):
            hz.load_network(written(tmp_path, sweedler | change))


def test_a_file_with_a_star_is_still_written_as_format_1(tmp_path):
    text = json_text(to_table(Stored(hz.Dihedral().algebra)) | {"rho": 2, "v": [1, 2]})
    assert json.loads(text)["format"] == 1
    path = written(tmp_path, json.loads(text))
    assert hz.load_network(path).tensor == pytest.approx(hz.load_model(path).tensors.W)
