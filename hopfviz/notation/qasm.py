"""A two-qubit gate in OpenQASM 2 or 3, which Qiskit parses. The first qubit is the left site."""

import re
from typing import Any

from hopfviz.core.arrays import Array
from hopfviz.core.errors import InputError
from hopfviz.core.extras import require_qiskit
from hopfviz.core.foreign import native
from hopfviz.notation.qasm_limits import checked_program

QASM_NOTE = (
    "The first qubit of the OpenQASM program was read as the left site, and any final "
    "measurements were left out."
)

_SIGNATURE = re.compile(  # version 3 need not say that it is OpenQASM
    r"^[ \t\ufeff]*+(?:OPENQASM\s++[0-9]++(?:\.[0-9]++)?\s*+;|include\s*+[\"'“]\w++\.inc"
    r"|(?:qreg\s++\w++\s*+\[[0-9]++\]|qubit\s*+\[[0-9]++\]\s*+\w++)\s*+;)",
    re.MULTILINE | re.IGNORECASE,
)
_VERSION_2 = re.compile(r"\s*OPENQASM\s+2\b|(?!\s*OPENQASM).*qelib1", re.DOTALL)


def is_qasm(text: object) -> bool:
    """Whether a value is an OpenQASM program, sound or not."""
    return isinstance(text, str) and _SIGNATURE.search(text.replace("\r", "\n")) is not None


def read_qasm(text: str) -> Array:
    """The program's unitary, without its barriers and final measurements."""
    require_qiskit("Reading OpenQASM")
    program, defined = checked_program(text)
    try:
        circuit = _version_2(program, defined) if _VERSION_2.match(program) else _version_3(program)
    except ImportError:  # Qiskit's reader of version 3 is a package of its own
        raise InputError(
            "Reading OpenQASM 3 needs qiskit-qasm3-import. "
            'Install it with: pip install "hopfviz[qiskit]"'
        ) from None
    except BaseException as error:
        # A failure in Qiskit's compiled code is a PanicException, which is no Exception.
        if not isinstance(error, Exception) and type(error).__name__ != "PanicException":
            raise
        raise InputError(f"The OpenQASM cannot be read: {_cause(error)}") from None
    circuit.remove_final_measurements()
    if "measure" in circuit.count_ops():
        raise InputError(
            "The OpenQASM measures a qubit before its last gate, so it is not a unitary. "
            "Only final measurements can be left out."
        )
    return native(circuit, "The OpenQASM")


def _version_2(program: str, defined: set[str]) -> Any:
    from qiskit import qasm2

    # Qiskit writes swap, rzz and others as if qelib1.inc had them. A program's own definition
    # comes first, and u0(n) would be n gates.
    left_out = defined | {"u0", "delay"}
    return qasm2.loads(
        program,
        include_path=(),
        custom_instructions=[g for g in qasm2.LEGACY_CUSTOM_INSTRUCTIONS if g.name not in left_out],
        custom_classical=qasm2.LEGACY_CUSTOM_CLASSICAL,
    )


def _version_3(program: str) -> Any:
    from qiskit import qasm3

    return qasm3.loads(program)


def _cause(error: BaseException) -> str:
    """Qiskit's words, with the line. The parser of version 3 keeps that in an inner error."""
    inner = error.__cause__.args if error.__cause__ else ()
    if token := getattr(inner[0] if inner else None, "offendingToken", None):
        return f"on line {token.line}, {token.text[:40]!r} is not expected. Is a ';' missing?"
    message = str(getattr(error, "message", error))[:200]
    return re.sub(r"^(?:<input>:)?([0-9]+),[0-9]+:", r"on line \1,", message).rstrip(".") + "."
