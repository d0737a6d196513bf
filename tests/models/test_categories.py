"""Anyon chains from tables of F-symbols: their gates, their dynamics, their files and refusals."""

import io
from itertools import product
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from hypothesis import strategies as st

import hopfviz as hz
from hopfviz.algebra import axioms
from hopfviz.algebra.anyons import anyon_chain
from hopfviz.algebra.fusion_category import checked_category
from hopfviz.core.entropy import entropy
from hopfviz.direct import chain, thermal
from hopfviz.models.base import Design, Model
from hopfviz.models.files import model_from_bytes
from hopfviz.states.operators import resolve_operator
from tests import categories, randoms
from tests.categories import ANYONWIKI, BRIDGEMAN, LAYOUTS, gauged, relabelled, written
from tests.fuzzing import fuzz
from tests.ring.oracle import history, mean

EXACT = {"rel": 0, "abs": 1e-10}
EXAMPLE = Path(__file__).parents[2] / "assets" / "categories" / "tambara-yamagami-z3.txt"
ISING, FIBONACCI = categories.tambara_yamagami(2), categories.fibonacci()
TY3, REP_S3 = categories.tambara_yamagami(3), categories.rep_s3()


def read(text):
    return model_from_bytes(text.encode(), "F.txt")


def whole(symbols):
    return checked_category(np.array(list(symbols)), np.array(list(symbols.values())))


class _WholeS3(Model):
    """One element generates only a cyclic group, so this keeps the others too."""

    def design(self):
        return Design(anyon_chain(whole(gauged(categories.s3())), 4), "Vec S3")


def f_move(symbols, x):
    """The gate on allowed states, straight from the table."""
    on_rho = sorted({(b, e) for a, b, _, _, e, _ in symbols if a == x})
    on_v = sorted({(a, e) for a, b, _, _, e, _ in symbols if b == x})
    return np.array(
        [
            [
                symbols.get((x, a, x, b, m, n), 0) * ((a, m, n, b) == (a2, m2, n2, b2))
                for (a, m), (m2, b) in product(on_rho, on_v)
            ]
            for (a2, n), (n2, b2) in product(on_v, on_rho)
        ]
    )


CHAINS = {
    "tambara-yamagami": (gauged(TY3), 4),
    "rep-s3": (gauged(REP_S3), 3),
    "not-self-dual": (gauged(categories.cyclic(3)), 2),
    "not-commutative": (gauged(categories.s3()), 4),
}


@pytest.fixture(scope="module", params=CHAINS)
def case(request):
    symbols, x = CHAINS[request.param]
    if request.param == "not-commutative":
        model = _WholeS3()
        assert np.abs(model.tensors.P - model.tensors.Q).max() == pytest.approx(1)
        return model, symbols, x
    return hz.OwnCategory(table=written(symbols), anyon=x), symbols, x


@pytest.fixture
def model(case):
    return case[0]


def test_the_gate_is_the_tables_f_move_and_the_axioms_hold(case):
    model, symbols, x = case
    np.testing.assert_allclose(model.gate @ model.projector, f_move(symbols, x), 0, 1e-14)
    assert max(model.check().values()) < 1e-13


def test_a_quench_against_the_state_vector(model):
    state = randoms.random_mps(model, 1, bond=1, sites=6)
    given = model.gate, model.dims, state
    op = randoms.random_operator(model, 2, width=2)
    found = hz.expectation(model, state, op, t_max=1, sites=[0, 1]).values
    for n, site in np.ndindex(found.shape):
        assert found[n, site] == pytest.approx(chain.n_point(*given, {site: op}, n), **EXACT)
    a, b = (randoms.random_allowed_operator(model, seed, seed) for seed in (4, 5))
    found = hz.n_point(model, state, {0: a, 1: b}, t_max=1).values[-1]
    assert found == pytest.approx(chain.n_point(*given, {0: a, 1: b}, 2), **EXACT)
    for cells in (None, 1):
        weights = chain.schmidt_weights(*given, 2, cells)
        found = hz.renyi(model, state, t_max=1, cells=cells).values[-1]
        assert found == pytest.approx(entropy(weights[weights > 1e-20], 2), **EXACT)


@pytest.mark.parametrize("quantity", ["spatiotemporal", "otoc"])
def test_infinite_temperature_against_the_state_vector(model, quantity):
    t = model.tensors
    a, b = (randoms.random_allowed_unitary(model, seed, seed) for seed in (5, 6))
    found = getattr(hz, quantity)(model, a, b, t_max=0.5, sites=[0]).values[1, 0]
    expected = getattr(thermal, quantity)(t.gate, t.dims, t.P, t.Q, a, b, 0, 0, 1)
    assert found == pytest.approx(expected, **EXACT)


def test_the_ring_against_the_state_vector(model):
    cells = 3 if model.dims[0] < 6 else 2
    vectors = randoms.random_vectors(model, 3, 2 * cells)
    op = randoms.random_operator(model, 4, width=2)
    found = hz.ring_expectation(model, hz.product_state(*vectors), op, cells=cells, t_max=4)
    states = history(model, vectors, 8)
    expected = [[mean(psi, (op, [site, site + 1])) for site in (0, 1)] for psi in states]
    np.testing.assert_allclose(found, expected, 0, 1e-10)


def test_the_defaults_are_valid(model):
    for state in model.state_presets.values():
        assert hz.expectation(model, state, "I", t_max=0.5).values == pytest.approx(1)
    for text, parity in product(model.default_operators + model.default_unitaries, (0, 1)):
        resolve_operator(model, text).require_constraint(parity)


def test_an_anyon_that_is_neither_invertible_nor_self_dual():
    """Its algebra is past the limit, so only the axioms are tried."""
    symbols = categories.numbered(categories.pairs(categories.cyclic(3), FIBONACCI))
    ingredients = anyon_chain(whole(gauged(symbols)), 4)
    assert ingredients.dims == (9, 9)
    assert max(axioms.residuals(ingredients).values()) < 1e-13


@pytest.mark.parametrize("sign", [1, -1])
def test_ising_gives_the_numbers_of_su2_level_2(sign):
    """The order 1, σ, ψ is that of the spins, and a gauge only gives basis states a phase."""
    symbols = relabelled(gauged(categories.tambara_yamagami(2, sign)), {1: 1, 3: 2, 2: 3})
    own, built_in = read(written(symbols, BRIDGEMAN)), hz.AnyonChain(level=2)
    for compute in (
        lambda m: hz.renyi(m, "1 0 1 0 2 3", t_max=12, cells=4),
        lambda m: hz.expectation(m, "0 2 3 1", "|0><0|", t_max=12),
        lambda m: hz.otoc(m, "I - 2*|0><0|", "I - 2*|1><1|", t_max=3),
    ):
        assert np.ptp(expected := compute(built_in).values) > 0.1
        assert compute(own).values == pytest.approx(expected, **EXACT)


def test_fibonacci_gives_the_papers_entropy():
    found = hz.renyi(read(written(gauged(FIBONACCI))), "2", t_max=50)
    assert found.values == pytest.approx(hz.renyi(hz.Fibonacci(), "3", t_max=50).values, **EXACT)


# Tables as people have them

COMPLEX = gauged(REP_S3, seed=1)
ZEROS = dict.fromkeys(product([1, 2, 3], repeat=6), 0)
FORMS = {
    **{layout: written(COMPLEX, layout) for layout in LAYOUTS},
    "30 digits": written(COMPLEX, digits=30),
    "every zero": written(ZEROS | COMPLEX, BRIDGEMAN),
    "reversed, with rows twice": written(dict(reversed(COMPLEX.items()))) * 2,
    "from 0": written(relabelled(COMPLEX, {1: 0, 2: 1, 3: 2}), ANYONWIKI, first=0),
    "other labels": written(relabelled(COMPLEX, {1: 10, 2: 20, 3: 45})),
    "title and tabs": f"Rep(S3)\r\n\r\n{BRIDGEMAN}\n".replace(" ", "\t")
    + written(COMPLEX, BRIDGEMAN, separator="\t").replace("\n", "\r\n"),
    "csv": "\ufeffa,b,c,d,e,f,Re,Im\r" + written(COMPLEX, separator=",").replace("\n", "\r"),
    "decimal commas": written(COMPLEX, separator=";").replace(".", ","),
    "mathematica": "{{" + written(COMPLEX, separator=", ").strip().replace("\n", "},\n {") + "}}",
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_gate(form):
    model = read(FORMS[form])
    np.testing.assert_allclose(model.gate @ model.projector, f_move(COMPLEX, 3), 0, 1e-14)
    assert len(model.notes) == 1 and (form not in LAYOUTS or form in model.notes[0])


def test_numpy_and_excel_files():
    rows, stream, book = np.loadtxt(io.StringIO(written(COMPLEX))), io.BytesIO(), io.BytesIO()
    np.save(stream, rows)
    workbook = openpyxl.Workbook()
    for row in [LAYOUTS[0].split(), *rows.tolist()]:
        workbook.active.append(row)
    workbook.save(book)
    for file in (stream, book):
        model = model_from_bytes(file.getvalue(), "F")
        np.testing.assert_allclose(model.gate @ model.projector, f_move(COMPLEX, 3), 0, 1e-14)


def test_the_unit_need_not_be_first():
    symbols = relabelled(COMPLEX, {1: 3, 2: 1, 3: 2})
    model = read(written(symbols))
    np.testing.assert_allclose(model.gate @ model.projector, f_move(symbols, 2), 0, 1e-14)
    assert max(model.check().values()) < 1e-13


@pytest.mark.parametrize("digits", [6, 8, 12])
def test_a_rounded_table_is_made_exact(digits):
    model, exact = read(written(COMPLEX, digits=digits)), read(written(REP_S3))
    assert "rounded" in model.notes[-1] and max(model.check().values()) < 1e-13
    assert np.abs(model.gate @ model.projector - f_move(COMPLEX, 3)).max() < 2 * 10.0**-digits
    found, expected = (hz.renyi(one, "2 0", t_max=100).values for one in (model, exact))
    assert found == pytest.approx(expected, **EXACT) and expected[-1] > 10


def test_a_square_table_is_not_a_gate_nor_a_gate_a_table():
    z2 = categories.cyclic(2)
    for symbols in (z2, relabelled(z2, {1: 0, 2: 1})):
        assert len(symbols) == 8 and isinstance(read(written(symbols)), hz.OwnCategory)
    swap = np.eye(8).reshape(2, 4, 8).swapaxes(0, 1).reshape(8, 8)
    assert read(str(swap)).bond_dimension == 1
    swap[0, 1] = 1
    with pytest.raises(hz.InputError, match="gate is not unitary"):
        read(str(swap))


# The anyon


def test_the_anyon_generates_the_category():
    table = written(gauged(categories.su2(4)))
    model, built_in = hz.OwnCategory(table=table, anyon=3), hz.AnyonChain(level=4, twice_spin=2)
    assert model.bond_dimension == 43 and "only the objects 1, 3, 5" in model.notes[1]
    assert np.abs(model.gate) == pytest.approx(np.abs(built_in.gate), abs=1e-14)
    model.anyon = 5
    assert model.bond_dimension == 8 and "invertible" in model.notes[2]


def test_the_default_anyon_generates_the_most_that_fits():
    table = written(categories.swapped_fibonaccis())
    model = hz.OwnCategory(table=table)
    assert model.bond_dimension == 13**2 and "anyon 7 was taken, since none" in model.notes[0]
    with pytest.raises(hz.InputError, match=r"1,352, and the limit is 288.*fit: 2, 3, 5, 7\."):
        hz.OwnCategory(table=table, anyon=4)


@pytest.mark.parametrize(
    ("anyon", "words"), [(1, "1 is the unit"), (9, "no label 9.*fit: 2, 3, 4"), ("τ", "whole")]
)
def test_a_wrong_anyon_is_refused(anyon, words):
    with pytest.raises(hz.InputError, match=words) as refusal:
        hz.load_category(EXAMPLE, anyon=anyon)
    assert refusal.value.field == "anyon"


# Refusals


def without(symbols, key):
    return {other: value for other, value in symbols.items() if other != key}


def with_multiplicity(layout):
    cells = dict.fromkeys(layout.split(), "2") | dict.fromkeys("βμν", "1") | {"Im": "0"}
    return written(FIBONACCI, layout) + " ".join(cells.values())


MIXING = (2, 2, 2, 2, 2, 2)
MONOID = categories.pointed([0, 1], max, lambda *_: 1)
REFUSED = [
    *((with_multiplicity(x), "multiplicities: by row 16, 2 × 2 holds 2") for x in LAYOUTS[1:]),
    (written(FIBONACCI) + written({MIXING: 0.5}), r"F\^\{2 2 2\}_2\[2, 2\] twice.*multiplicities"),
    (written(gauged(REP_S3, stretch=0.5)), "satisfies the pentagon, but its gauge is not unitary"),
    (written(categories.fibonacci((1 - 5**0.5) / 2 + 0j)), "gauge is not unitary"),
    (written(ISING | {(2, 3, 2, 3, 3, 3): 1}), "fails the pentagon by 2,"),
    (written(ISING | {(2, 3, 2, 3, 3, 3): -np.exp(1e-4j)}), "fails the pentagon by 0.0002"),
    (written(FIBONACCI | {MIXING: 0.6}), r"fails the pentagon.*F\^\{2 2 2\}_2 is not unitary"),
    (written(COMPLEX, digits=3), "six decimals"),
    (written(without(REP_S3, (3, 3, 3, 3, 1, 2))), r"no row for F\^\{3 3 3\}_3\[1, 2\]"),
    (written(without(categories.cyclic(2), (1,) * 6)), r"no row for F\^\{1 1 1\}_1\[1, 1\]"),
    (written({(*k[:4], k[5], k[4]): x for k, x in TY3.items()}), "order of the columns"),
    (written(FIBONACCI, "a b c d e f Re"), "15×7 entries, but each row should read"),
    (written(MONOID), "2 has no single dual"),
    (written(categories.pointed([0, 1], lambda a, _: a, lambda *_: 1)), "no unit"),
    (written(categories.tambara_yamagami(6)), "dimension 438, and the limit is 288.*fit: 2, 3"),
    (written({(1,) * 6: 1}, BRIDGEMAN), "from 2 to 27 objects.*has 1"),  # it fits both layouts
    (written(FIBONACCI | {(2, 2, 2.5, 2, 2, 2): 1}), "Entry 3 in row 16 of the table is 2.5"),
    (written(FIBONACCI) + "2 2 2 2 2 1 1e200 0", "twice"),
    (written(FIBONACCI | {MIXING: 1e200}), "not unitary"),
]


@pytest.mark.parametrize(("text", "words"), REFUSED, ids=[words for _, words in REFUSED])
def test_refusals_name_the_cause(text, words):
    with pytest.raises(hz.InputError, match=words) as refusal:
        read(text)
    assert refusal.value.field == "table"


@pytest.mark.parametrize("name", ["Mathematica", "Wolfram Language"])
def test_a_binary_mx_file_gets_advice(name):
    start = f"(*This is a {name} binary dump file. It can be loaded with Get.*)".encode()
    with pytest.raises(hz.InputError, match=r"^F\.mx is a binary \.mx file.*Export\["):
        model_from_bytes(start + bytes(range(256)), "F.mx")


def test_a_damaged_table_gives_a_solvable_model_or_a_refusal():
    text = written(ISING, BRIDGEMAN, digits=7)

    def check(model):
        assert max(model.check().values()) < 1e-13

    def damaged(place, damage):
        return read(text[:place] + damage + text[place + 1 :])

    damages = st.integers(0, len(text)), st.text("0123-.e \n", max_size=2)
    fuzz(damaged, check, *damages, examples=60, least_read=3)


# Files


def test_the_example_is_the_formulas_table():
    model = hz.load_category(EXAMPLE, anyon=4)
    np.testing.assert_allclose(model.gate @ model.projector, f_move(TY3, 4), 0, 1e-14)
    assert model.meanings["3"] == "4→1" and "anyon 4" in hz.load_model(EXAMPLE).notes[0]
    assert hz.load_model(EXAMPLE, simulated=True).gate == pytest.approx(model.gate)


def test_the_saved_algebra_gives_the_same_gate(tmp_path):
    model = read(written(gauged(FIBONACCI)))
    hz.save_model(model, tmp_path / "algebra.json")
    assert hz.load_model(tmp_path / "algebra.json").gate == pytest.approx(model.gate, abs=1e-14)


@pytest.mark.parametrize("file", ["algebras/z2.json", "gates/fibonacci.csv"])
def test_load_category_takes_nothing_else(file):
    with pytest.raises(hz.InputError, match="not a table of F-symbols"):
        hz.load_category(EXAMPLE.parents[1] / file)


@pytest.mark.parametrize(
    ("lines", "family", "sites"),
    [
        ("", "OwnCategory", 4),
        ("anyon = 2", "OwnCategory", 2),
        ('anyon = 2\nfamily = "AnyGate"\nstrength = 0.1', "AnyGate", 2),
    ],
)
def test_an_experiment_file_names_a_table(tmp_path, lines, family, sites):
    (tmp_path / "F.txt").write_text(written(ISING))
    (file := tmp_path / "run.toml").write_text(
        f'quantity = "gate_entries"\n[model]\nfile = "F.txt"\n{lines}'
    )
    experiment = hz.Experiment.load(file)
    assert experiment.model["family"] == family
    assert hz.Experiment.from_toml(experiment.to_toml()).run().shape == (sites**2, sites**2)
