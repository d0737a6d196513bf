"""from_gate finds the weak Hopf algebra of a constrained gate, in any basis, and no false one."""

import io
from dataclasses import replace
from functools import cache

import numpy as np
import openpyxl
import pytest
import scipy.io
import scipy.linalg

import hopfviz as hz
from hopfviz.algebra import equations, reconstruction
from hopfviz.cli.inspecting import check
from hopfviz.core.errors import NoAlgebra
from hopfviz.models.base import gate_of
from hopfviz.models.files import model_from_bytes
from hopfviz.models.registry import from_spec
from hopfviz.states.random_mps import random_cell
from tests import randoms
from tests.zoo import in_random_basis, random_bases

KNOWN = {
    "fibonacci": hz.Fibonacci,
    "ising": hz.AnyonChain,
    "rule-150": hz.ThreeSiteRule,
    "complex-rule": lambda: hz.ThreeSiteRule(rule="X, Z, Z, X"),
}
ORDER = [2, 1, 0]
RELABELLED = hz.Fibonacci().gate.reshape([3] * 4)[np.ix_(*[ORDER] * 4)].reshape(9, 9)
PAIRS = "00 01 12 20 21"  # Fibonacci's 33, 32, 21, 13 and 12
PROJECTOR = np.diag([1.0, 1, 0, 0, 0, 1, 1, 1, 0])


def close(expected):
    return pytest.approx(np.asarray(expected), rel=0, abs=1e-10)


@cache
def rotated(name):
    """A known model, the one found from its gate in a random basis, and those bases."""
    known = KNOWN[name]()
    return known, hz.from_gate(in_random_basis(known, constrained=True)), random_bases(known)


def random_states(known, seed):
    """A complex MPS that keeps the constraint, and the same in the random bases."""
    cell = random_cell(known, 2, np.random.default_rng(seed))
    turned = (basis @ tensor for basis, tensor in zip(random_bases(known), cell, strict=True))
    return hz.mps_state(*cell), hz.mps_state(*turned)


def padded(model):
    """W on sites with one more state, which is never allowed."""
    W = np.pad(gate_of(model).W, (0, 1))
    return hz.AnyGate(gate=W)


@pytest.mark.parametrize("name", KNOWN)
def test_the_algebra_is_found_in_a_random_basis(name, tmp_path):
    known, found, _ = rotated(name)
    assert (found.bond_dimension, found.exponent) == (known.bond_dimension, known.exponent)
    assert found.gate @ found.projector == close(in_random_basis(known, constrained=True))
    assert max(found.check().values()) < 1e-12 and found.notes == ()
    hz.save_model(found, tmp_path / "algebra.json")
    assert close(found.tensors.W) == hz.load_model(tmp_path / "algebra.json").tensors.W


@pytest.mark.parametrize(("name", "lines"), [("fibonacci", 3), ("rule-150", 2)])
def test_the_dimension_is_the_rank_of_a_rectangle_of_gates(name, lines):
    _, found, _ = rotated(name)
    W, d = found.tensors.W, found.dims[0]
    row = W.transpose(0, 3, 1, 2)  # [v out, v in, ρ out, ρ in]
    for _ in range(lines - 1):
        row = np.einsum("ikmn,kabj->ijmanb", row, W).reshape(d, d, d * row.shape[2], -1)
    letters = np.tensordot(randoms.gaussian(1, 60, lines, d, d), row, 2)
    words = np.array([np.linalg.multi_dot(word).ravel() for word in letters])
    assert np.linalg.matrix_rank(words, rtol=1e-10) == found.bond_dimension


def test_the_basis_is_as_sparse_as_the_built_in_one():
    for known, found, _ in map(rotated, ["fibonacci", "ising"]):
        blocks = [
            sum(np.count_nonzero(t.any(axis=(2, 3))) for t in (m.tensors.R, m.tensors.V))
            for m in (known, found)
        ]
        assert blocks[0] == blocks[1]


def everything(model, state, a, b, u, t_max):
    """Each quantity of the chain and of the ring that a bare gate has too."""
    sites, ring = range(-2, 3), {"cells": 2, "t_max": 2 * t_max}
    yield hz.expectation(model, state, a, t_max=t_max)
    yield hz.correlation(model, state, a, b, t_max=t_max, sites=sites)
    yield hz.renyi(model, state, t_max=t_max)
    yield hz.renyi(model, state, t_max=t_max, cells=1, alpha=[1, 3])
    yield hz.spatiotemporal(model, a, b, t_max=t_max, sites=sites)
    yield hz.otoc(model, *u, t_max=t_max, sites=sites)
    yield hz.operator_entanglement(model, a, t_max=t_max)
    yield hz.ring_expectation(model, state, a, **ring)
    yield hz.ring_correlation(model, state, a, b, **ring)
    yield hz.ring_renyi(model, state, **ring)
    yield hz.ring_fidelity(model, state, **ring)


@pytest.mark.parametrize("name", [*KNOWN, "padded fibonacci", "padded dihedral"])
def test_early_times_against_the_state_vector(name):
    others = {"padded fibonacci": hz.Fibonacci, "padded dihedral": hz.Dihedral}
    known = KNOWN[name]() if name in KNOWN else padded(others[name]())
    W = in_random_basis(known, constrained=True)
    found, simulated = hz.from_gate(W), hz.AnyGate(gate=W)
    _, state = random_states(known, 3)
    a, b = "|a><a| + 0.3i*|b><b|", "|c><c| - (0.2 + 0.5i)*|a><a|"
    given = state, a, b, (f"exp(i*({found.default_operators[0]}))", found.default_unitaries[1]), 1
    for exact, direct in zip(everything(found, *given), everything(simulated, *given), strict=True):
        assert exact.method != direct.method or "ring" in exact.quantity
        assert exact.values == close(direct), exact.quantity
    op = randoms.random_operator(found, 5, width=2)
    direct = hz.simulated_expectation(found, state, op, t_max=1.5)
    assert hz.expectation(found, state, op, t_max=1.5).values == close(direct)


@pytest.mark.parametrize("name", ["fibonacci", "ising"])
def test_late_times_against_the_built_in_model(name):
    known, found, bases = rotated(name)
    state, turned = random_states(known, 3)
    # Each letter is one of the built-in labels, rotated, and the same one on both legs.
    on_rho, on_v = (
        np.abs(basis.T.conj() @ letters).argmax(axis=0)
        for basis, letters in zip(bases, gate_of(found).constraint_bases, strict=True)
    )
    assert list(on_rho) == list(on_v)
    labels = str.maketrans("abc", "".join(known.labels[k] for k in on_rho[:3]))
    texts = "|a><a| + 0.3i*|b><b|", "|c><c| - 0.5i*|a><a|", "exp(i*|b><b|)", "I - 2*|a><a|"
    plain = [text.translate(labels) for text in texts]
    ours = everything(found, turned, *texts[:2], texts[2:], 8)
    for one, other in zip(ours, everything(known, state, *plain[:2], plain[2:], 8), strict=True):
        assert one.values == close(other), one.quantity
    slowest = [hz.transfer_spectrum(*both).lambda_1 for both in [(found, turned), (known, state)]]
    assert abs(slowest[0]) == pytest.approx(abs(slowest[1]), abs=1e-8)
    revivals = [hz.ring_revival(model, cells=2, t_max=10).values for model in (found, known)]
    assert revivals[0] == close(revivals[1])


def test_a_long_ring_against_the_built_in_model():
    known, found, bases = rotated("fibonacci")
    cell = randoms.random_vectors(known, 5, sites=4)
    turned = hz.product_state(*(bases[k % 2] @ v for k, v in enumerate(cell)))
    state, ring = hz.product_state(*cell), {"cells": 14, "t_max": 21}
    for quantity in (hz.ring_renyi, hz.ring_fidelity):
        assert quantity(found, turned, **ring).values == close(quantity(known, state, **ring))
    label = known.labels[
        np.abs(bases[0].T.conj() @ gate_of(found).constraint_bases[0][:, 0]).argmax()
    ]
    for quantity, count in [(hz.ring_expectation, 1), (hz.ring_correlation, 2)]:
        ours = quantity(found, turned, *["|a><a|"] * count, sites=[0, 3], **ring)
        theirs = quantity(known, state, *[f"|{label}><{label}|"] * count, sites=[0, 3], **ring)
        assert "state vector" not in ours.method and ours.values == close(theirs)


@pytest.mark.parametrize(("name", "decimals"), [("fibonacci", 12), ("ising", 17), ("rule-150", 17)])
def test_the_defaults_are_valid_and_lively(name, decimals):
    model = hz.from_gate(in_random_basis(KNOWN[name](), 7, constrained=True).round(decimals))
    a, b = model.default_operators[:2]
    for state in model.state_presets.values():
        assert 0 <= hz.n_point(model, state, {0: a, 3: b}, t_max=0.5)[-1] + 1e-10 <= 1 + 2e-10
    assert hz.renyi(model, model.default_state, t_max=2)[-1] > 0.1
    is_monomial = "rule" in name  # and so keeps diagonal operators diagonal
    assert (hz.otoc(model, *model.default_unitaries, t_max=2).real.min() > 0.99) == is_monomial
    assert hz.expectation(hz.detuned(model, 0.1), model.default_state, a, t_max=1).std() > 0.01


@pytest.mark.parametrize("name", KNOWN)
@pytest.mark.parametrize("angle", [0.7, 2 * np.pi / 3])
def test_a_global_phase_is_removed(name, angle):
    known = KNOWN[name]()
    model = hz.from_gate(np.exp(1j * angle) * in_random_basis(known, constrained=True))
    assert model.bond_dimension == known.bond_dimension and "global phase" in model.notes[0]


@pytest.mark.parametrize(
    "constraint",
    [
        PAIRS,
        PAIRS.replace(" ", ", "),
        PAIRS.split(),
        [(int(a), int(b)) for a, b in PAIRS.split()],
        "[(0, 0), (0, 1), (1, 2), (2, 0), (2, 1)]",
        "[[0, 0], [0, 1], [1, 2], [2, 0], [2, 1]]",
        PROJECTOR,
        str(PROJECTOR),
    ],
)
def test_a_unitary_with_its_allowed_neighbours(constraint):
    model = hz.from_gate(RELABELLED, constraint=constraint)
    for same in (model, from_spec(model.to_spec())):
        assert same.bond_dimension == 13 and same.projector == close(PROJECTOR)
    assert hz.AnyGate(gate=RELABELLED, constraint=constraint).projector == close(PROJECTOR)


def test_a_built_in_gate_is_recognised_only_with_its_own_constraint():
    gate = hz.Fibonacci().gate
    assert type(hz.from_gate(gate, constraint="01 02 10 21 22")) is hz.Fibonacci
    with pytest.raises(NoAlgebra, match="not dual-unitary"):
        hz.from_gate(gate, constraint=np.eye(9))


def test_legs_of_different_dimensions():
    known = hz.from_algebra(hz.Fibonacci().algebra, rho=1, v=[0, 1])
    model = hz.from_gate(in_random_basis(known, constrained=True))
    assert model.dims == known.dims == (3, 5) and model.bond_dimension == 13
    state, op = randoms.random_mps(model, 1), randoms.random_operator(model, 2, width=2)
    direct = hz.simulated_expectation(model, state, op, t_max=1)
    assert hz.expectation(model, state, op, t_max=1).values == close(direct)


def test_states_that_never_occur_leave_no_algebra_file(tmp_path):
    model = hz.from_gate(gate_of(padded(hz.Fibonacci())).W)
    assert (model.dims, model.bond_dimension, model.exponent) == ((4, 4), 13, 5)
    with pytest.raises(hz.InputError, match="states that its constraint never allows"):
        hz.save_model(model, tmp_path / "algebra.json")


@pytest.mark.parametrize("strength", [1e-9, 1e-6, 0.3])
@pytest.mark.parametrize("name", ["fibonacci", "ising", "rule-150"])
def test_a_gate_detuned_inside_its_constraint_is_not_certified(name, strength):
    with pytest.raises(NoAlgebra, match=r"none found up to dimension 128|precision is too low"):
        hz.from_gate(in_random_basis(hz.detuned(KNOWN[name](), strength), constrained=True))


@pytest.mark.parametrize(
    ("constraint", "cause"),
    [
        ("00 01 12 20", "does not keep this constraint"),
        (f"{PAIRS} 11", "does not keep this constraint"),
        ("01", "allows no state|does not keep"),
        ("00 03", r"pair \(0, 3\) does not fit.*count from 0"),
        ([(0, 0.5)], "whole numbers"),
        (np.zeros((9, 9)), "allows no state"),
        (np.eye(4), "must be a 9×9 projector"),
        (2 * PROJECTOR, "must be a 9×9 projector"),
        ("__import__('os')", None),
    ],
)
def test_a_wrong_constraint_is_refused(constraint, cause):
    with pytest.raises(hz.InputError, match=cause) as refusal:
        hz.from_gate(RELABELLED, constraint=constraint)
    assert refusal.value.field == "constraint"


def test_a_constraint_that_is_kept_need_not_be_solvable():
    with pytest.raises(NoAlgebra, match="none found up to dimension 128"):
        hz.from_gate(np.eye(4), constraint="00 01 10")
    with pytest.raises(hz.InputError, match="not unitary on the allowed states"):
        hz.from_gate(np.diag([1, 0, 1, 1]), constraint="00 01 10")


@pytest.mark.parametrize("decimals", [6, 7, 8])
def test_rounded_gates_are_treated_as_hopf_gates_are(decimals):
    model = hz.from_gate(
        hz.ThreeSiteRule(rule="X, Z, Z, X").tensors.W * np.round(1j**0.5, decimals)
    )
    assert model.bond_dimension == 32 and "rounded" in model.notes[0]
    rough = in_random_basis(hz.Fibonacci(), constrained=True).round(decimals)
    with pytest.raises(NoAlgebra, match=r"too low.*weak Hopf algebra of dimension 13.*12 digits"):
        hz.from_gate(rough)
    assert max(hz.AnyGate(gate=rough).check().values()) < 1e-13


@pytest.mark.parametrize("name", ["R", "V", "R_inverted", "V_inverted", "counit", "unit"])
def test_the_weak_edge_equations_see_every_tensor(name):
    tensors = rotated("fibonacci")[1].tensors
    wrong = replace(tensors, **{name: getattr(tensors, name) * (1 + 1e-6)})
    assert equations.equation_residuals(wrong)["edges"] > 1e-7


def test_the_algebra_of_another_gate_gets_no_certificate(monkeypatch):
    other = reconstruction.fusion_closure(hz.Fibonacci().tensors.W, 128)
    monkeypatch.setattr(reconstruction, "fusion_closure", lambda *_: other)
    with pytest.raises(NoAlgebra):
        hz.from_gate(in_random_basis(hz.Fibonacci(), seed=99, constrained=True))


def saved(write):
    stream = io.BytesIO()
    write(stream)
    return stream.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()
    for name, matrix in sheets.items():
        sheet = book.create_sheet(name)
        for row in matrix:
            sheet.append(list(row))
    return saved(book.save)


def mat(**variables):
    return saved(lambda file: scipy.io.savemat(file, variables))


TEXT = saved(lambda file: np.savetxt(file, RELABELLED))
FILES = {
    "zeros": lambda: saved(lambda file: np.savetxt(file, RELABELLED @ PROJECTOR)),
    "pairs": lambda: TEXT + f"constraint: {PAIRS}\n".encode(),
    "projector": lambda: TEXT + f"Constraint =\n{PROJECTOR}".encode(),
    "npy": lambda: saved(lambda file: np.save(file, [RELABELLED, PROJECTOR])),
    "mat": lambda: mat(U=RELABELLED, constraint=PROJECTOR),
    "xlsx": lambda: workbook(U=RELABELLED, constraint=PROJECTOR),
}


@pytest.mark.parametrize("form", FILES)
def test_a_file_holds_the_constraint_too(form):
    solved, simulated = (model_from_bytes(FILES[form](), form, simulated=s) for s in (False, True))
    assert solved.bond_dimension == 13
    for model in (solved, simulated, from_spec(solved.to_spec())):
        assert model.gate @ model.projector == close(RELABELLED @ PROJECTOR)


def test_the_command_and_experiment_files(tmp_path, capsys):
    (tmp_path / "gate.txt").write_bytes(FILES["pairs"]())
    check(tmp_path / "gate.txt")
    assert "Solvable: Own gate (dimension 13)" in capsys.readouterr().out
    expected = hz.renyi(hz.Fibonacci(), "3", t_max=5)
    inline = f'family = "OwnGate"\nmatrix = {RELABELLED.tolist()}\nconstraint = "{PAIRS}"'
    for model in ('file = "gate.txt"', inline):
        text = f'quantity = "renyi"\nstate = "0"\nt_max = 5\n[model]\n{model}\n'
        (tmp_path / "entropy.toml").write_text(text)
        assert hz.Experiment.load(tmp_path / "entropy.toml").run().values == close(expected)


def test_a_constraint_in_a_file_is_never_passed_over():
    pairs = np.argwhere(PROJECTOR.diagonal().reshape(3, 3))
    unequal = saved(lambda file: np.savetxt(file, np.eye(6))) + b"constraint: 00 01"
    for content in (mat(U=RELABELLED, constraint=pairs), workbook(U=RELABELLED, constraint=pairs)):
        with pytest.raises(hz.InputError, match="constraint"):
            model_from_bytes(content, "gate")
    with pytest.raises(hz.InputError, match="as a projector"):
        model_from_bytes(unequal, "gate")
