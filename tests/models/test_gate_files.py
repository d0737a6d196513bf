"""Gates in .mat files, workbooks and OpenQASM."""

import datetime
import io
import re
import struct
import sys
import zipfile

import numpy as np
import openpyxl
import pytest
from qiskit import QuantumCircuit, qasm2, qasm3
from qiskit.quantum_info import Operator
from scipy import sparse
from scipy.io import savemat

import hopfviz as hz
from hopfviz.cli import main
from hopfviz.models.files import model_from_bytes
from tests.zoo import in_random_basis

GATE = in_random_basis(hz.Dihedral())
DCX = np.eye(4)[[0, 3, 1, 2]]
HEAD_2 = 'OPENQASM 2.0;\ninclude "qelib1.inc";\nqreg q[2];\ncreg c[2];\n'
HEAD_3 = 'OPENQASM 3.0;\ninclude "stdgates.inc";\nqubit[2] q;\nbit[2] c;\n'


def read(data):
    return model_from_bytes(data.encode() if isinstance(data, str) else data, "f", simulated=True)


def mat(packed=True, version="5", **variables):
    file = io.BytesIO()
    savemat(file, variables, format=version, do_compression=packed)
    return file.getvalue()


def xlsx(**sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()  # its first sheet stays empty
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(list(row))
    book.save(file)
    return file.getvalue()


def edited(data, pattern, replacement):
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(file, "w", 8) as new:
        for name in old.namelist():
            new.writestr(name, re.sub(pattern, replacement, old.read(name)))
    return file.getvalue()


def as_excel_text(matrix):
    return [[f"{z.real:.15G}{z.imag:+.15G}i" for z in row] for row in matrix]


def with_corner(value):
    return xlsx(one=[[value, 0, 0, 0], *DCX[1:].tolist()])


@pytest.mark.parametrize("packed", [False, True])
@pytest.mark.parametrize("form", [np.array, sparse.csc_array, lambda u: u.reshape(2, 2, 2, 2)])
def test_a_mat_file(form, packed):
    others = {"theta": 0.3, "label": "text", "options": {"a": np.eye(4)}, "v": np.ones(4)}
    model = read(mat(packed, W=form(GATE), **others))
    assert np.array_equal(model.gate, GATE) and model.notes == ()


@pytest.mark.parametrize("kind", [bool, np.uint8, np.float32])
def test_matlabs_other_classes(kind):
    assert np.array_equal(read(mat(W=DCX.astype(kind))).gate, DCX)


@pytest.mark.parametrize("save", [mat, lambda **m: xlsx(**{k: v.tolist() for k, v in m.items()})])
def test_the_choice_among_several_matrices(save):
    for matrices, name in [
        ({"H": np.ones((4, 4)), "W": DCX}, "W"),
        ({"one": np.eye(4), "U": DCX}, "U"),
    ]:
        model = read(save(**matrices))
        assert np.array_equal(model.gate, DCX) and repr(name) in model.notes[0]
    with pytest.raises(hz.InputError, match="could be the gate: 'A', 'B'"):
        read(save(A=np.eye(4), B=DCX))


@pytest.mark.parametrize("form", [np.array, sparse.csc_array])
def test_no_damaged_byte_of_a_mat_file_crashes_scipy(form):
    data, refused = mat(False, U=form(1j * DCX)), 0
    for place in range(124, min(len(data), 290)):
        for byte in (0, 14, 255):
            try:
                read(data[:place] + bytes([byte]) + data[place + 1 :])
            except hz.InputError:
                refused += 1
    assert refused > 100


def test_a_workbook_with_titles_labels_and_complex_text():
    labels = ["00", "01", "10", "11"]
    rows = [[None, label, *row] for label, row in zip(labels, as_excel_text(GATE), strict=True)]
    above = [["Gate [run 2]", datetime.date(2024, 1, 2)], [], [None, None, *labels]]
    model = read(xlsx(notes=[["See the next sheet"]], data=[*above, *rows, [], ["Checked"]]))
    assert model.gate == pytest.approx(GATE, abs=1e-14) and "sheet 'data'" in model.notes[0]


def test_a_formula_gives_its_stored_value():
    data = edited(
        with_corner("=COMPLEX(0,1)"), rb"(><f>.*?</f>)<v ?/?>(</v>)?", rb' t="str"\1<v>i</v>'
    )
    assert read(data).gate[0, 0] == 1j


def doubling(head):
    gates = (f"gate g{n + 1} a {{ g{n} a; g{n} a; }}\n" for n in range(60))
    return f"{head}gate g0 a {{ x a; }}\n{''.join(gates)}g60 q[0];"


def with_declared_size(data, size):
    """Every part of an archive claims this size."""
    return re.sub(rb"(?s)(PK\x01\x02.{20}).{4}", lambda m: m[1] + struct.pack("<I", size), data)


REFUSALS = {
    "version 7.3.*'-v7'": lambda: b"MATLAB 7.3 MAT-file".ljust(512) + b"\x89HDF",
    "version 4": lambda: mat(version="4", U=DCX),
    "damaged or cut short": lambda: mat(U=GATE)[:-20],
    "structs": lambda: mat(s={"U": DCX}),
    "no square": lambda: mat(U=sparse.csc_array((10**5, 10**5))),
    "too many large": lambda: mat(**{name: sparse.eye_array(1024) for name in "abcde"}),
    "unpacks to more": lambda: mat(U=np.zeros((1200, 1200))),
    "NaN": lambda: mat(U=np.full((4, 4), np.nan)),
    "file unpacks": lambda: edited(with_corner(1), b"<sheetData>", b" " * 11 * 2**20),
    "too large": lambda: edited(with_corner(1), b"</row>", b"<c/>" * 300_000 + b"</row>"),
    "damaged workbook": lambda: with_declared_size(with_corner(1), 10),
    "another archive": lambda: edited(with_corner(1), b"<worksheet", b"<!DOCTYPE a><worksheet"),
    "workbook is empty": xlsx,
    "old .xls": lambda: b"\xd0\xcf\x11\xe0",
    "A1 .* no stored value": lambda: with_corner("=1"),
    "Entry 1 on line 1 is 'a date'": lambda: with_corner(datetime.date(2024, 1, 2)),
    "'one': Entry 1 on line 1 is empty": lambda: with_corner(None),
    "4×8 entries": lambda: xlsx(one=np.hstack([DCX, DCX]).tolist()),
    "sheet 'gate'": lambda: xlsx(other=DCX.tolist(), gate=[[1, 0], [0, 1]]),
    "two qubits, and the OpenQASM has 3": lambda: HEAD_2 + "qreg r[1];",
    "has 1000000002": lambda: HEAD_3 + "qubit[1000000000] r;",
    "has 1000000001": lambda: "OPENQASM 3; U(0, 0, 0) $1000000000;",
    "write a number": lambda: HEAD_3 + "bit[100000*100000] d;",
    "classical bits": lambda: HEAD_2 + "creg d[1000000000];",
    "limit of about 2,000": lambda: doubling(HEAD_2),
    "written out": lambda: doubling(HEAD_3),
    "more controls": lambda: HEAD_3 + "ctrl(1000) @ x q[0], q[1];",
    "brackets inside": lambda: HEAD_2 + f"rx({'(' * 99}1{')' * 99}) q[0];",
    "20,000 characters": lambda: HEAD_2 + "x q[0];" * 3000,
    "Line 5 .*'for int": lambda: HEAD_3 + "for int i in [0:1000000000] { x q[0]; }",
    "Line 5 .*'reset": lambda: HEAD_2 + "reset q[0];",
    "free parameters": lambda: HEAD_3 + "input float a; rx(a) q[0];",
    "before its last gate": lambda: HEAD_2 + "measure q[0] -> c[0]; x q[0];",
    "line 5, .*'cnot'": lambda: HEAD_2 + "cnot q[0], q[1];",
    "line 5, gate 'cnot'": lambda: HEAD_3 + "cnot q[0], q[1];",
    "line 6, 'h' is not expected": lambda: HEAD_3 + "x q[0]\nh q[1];",
}


@pytest.mark.parametrize("cause", REFUSALS)
def test_refusals(cause):
    with pytest.raises(hz.InputError, match=cause):
        read(REFUSALS[cause]())


@pytest.mark.parametrize("version", [qasm2, qasm3])
def test_openqasm_as_qiskit_writes_it(version):
    circuit = QuantumCircuit(2)
    circuit.u(0.3, 0.5, 0.7, 0)
    circuit.rzx(0.4, 1, 0)
    circuit.barrier()
    circuit.rzz(0.9, 0, 1)
    circuit.dcx(0, 1)
    circuit.swap(0, 1)
    wanted = Operator(circuit.reverse_bits())
    circuit.measure_all()
    model = read(version.dumps(circuit))
    assert Operator(model.gate).equiv(wanted, rtol=0, atol=1e-12)  # a global phase is not written
    assert "final measurements" in model.notes[0]


@pytest.mark.parametrize(
    "text",
    [
        HEAD_2 + 'cx q[0], q[1]; // include "other.inc";\r\ncx q[1], q[0]; measure q -> c;',
        HEAD_2 + "gate swap a, b { cx a, b; cx b, a; }\nswap q[0], q[1];",  # its own meaning
        HEAD_3 + "/* two\nlines */ ctrl @ x q[0], q[1]; inv @ cx q[1], q[0]; c = measure q;",
        'include "stdgates.inc"; qubit a; qubit b; cx a, b; cx b, a;',
        'OPENQASM 3; include "stdgates.inc"; cx $0, $1; cx $1, $0;',
    ],
)
def test_openqasm_as_people_write_it(text):
    for model in (hz.from_gate(text), hz.OwnGate(matrix=text), hz.AnyGate(gate=text)):
        assert model.gate == pytest.approx(DCX.T, abs=1e-14)  # it takes |10⟩ to |01⟩


def test_include_reads_no_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.inc").write_text("gate mine a { x a; }")
    (tmp_path / "qelib1.inc").write_text("not OpenQASM")
    for name in ("mine.inc", tmp_path / "mine.inc"):
        with pytest.raises(hz.InputError, match="no file is read"):
            read(f'{HEAD_2}include "{name}"; mine q[0];')
    assert read(HEAD_2).gate == pytest.approx(np.eye(4))


def test_without_qiskit_the_refusal_says_how_to_install_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "qiskit", None)
    with pytest.raises(hz.InputError, match=r'pip install "hopfviz\[qiskit\]"'):
        read(HEAD_2)


@pytest.mark.parametrize(
    "data",
    [mat(U=DCX.T), xlsx(U=DCX.T.tolist()), f"{HEAD_2}cx q[0],q[1]; cx q[1],q[0];".encode("utf-16")],
    ids=["mat", "xlsx", "qasm"],
)
def test_the_command_and_experiment_files(data, tmp_path, capsys):
    (tmp_path / "gate").write_bytes(data)
    assert hz.load_model(tmp_path / "gate").gate == pytest.approx(DCX.T)
    main(["check", str(tmp_path / "gate")])
    assert "Solvable" in capsys.readouterr().out
    file = tmp_path / "run.toml"
    file.write_text('quantity="expectation"\nstate="10"\nop="Z"\nt_max=0.5\n[model]\nfile="gate"')
    assert hz.Experiment.load(file).run().sel(t=0.5).values == pytest.approx([1, -1])
