"""What an OpenQASM program must keep to before Qiskit sees it.

A few lines can ask for a file, a billion qubits, or gates that each call the last one twice. Qiskit
would start on any of these while it parses, so they are found in the text.
"""

import re
from collections.abc import Iterator
from itertools import accumulate

from hopfviz.core import limits
from hopfviz.core.disk import plain_lines, require_size
from hopfviz.core.errors import InputError, quoted

_LONGEST, _LONGEST_STATEMENT = 20_000, 500
_MOST_GATES, _MOST_BITS = 2000, 1000
_WIDEST_DEFINITION = 5  # as in qelib1.inc, which some programs copy in
_CONTROLLED = 20
"""The gates that one gate may become under a control."""

_COMMENT = re.compile(r"//[^\n]*|/\*.*?(?:\*/|\Z)", re.DOTALL)
_STATEMENT = re.compile(r"\s*+([^;{}]*+)([;{}]|\Z)")
_WORD = re.compile(r"[^\W\d]\w*")
_INCLUDE = re.compile(r"""include\s*(["'])(qelib1|stdgates)\.inc\1""")
_DECLARATION = re.compile(r"(qubit|bit|qreg|creg)\b(?:\s*\w+)?\s*(?:\[([^\]]*)\]?)?")
_DEFINITION = re.compile(r"gate\s+(\w+)\s*(?:\(([^()]*)\))?([\w\s,]*)")
_CONTROL = re.compile(r"\b(?:neg)?ctrl\b\s*+(?:\(\s*1\s*\)\s*+)?+(.?)")
_NOT_A_GATE = re.compile(
    r"(?:if|else|for|while|switch|box|def|cal|defcal|defcalgrammar|extern|let|input|reset|opaque"
    r"|output|pragma)\b|[#@]"
)


def checked_program(text: str) -> tuple[str, set[str]]:
    """The program without its comments, on the same lines, and the gates that it defines."""
    require_size(text, "The text")
    text = plain_lines(text).replace("\xa0", " ").replace("“", '"').replace("”", '"')
    program = _COMMENT.sub(lambda comment: " " + "\n" * comment[0].count("\n"), text).rstrip()
    if len(program) > _LONGEST:
        raise InputError(
            f"The OpenQASM is longer than the limit of {_LONGEST:,} characters. "
            "Load it with Qiskit, and pass the circuit or save its matrix."
        )
    statements = list(_statements(program))
    _require_two_qubits([statement for statement, _ in statements])
    return program, _defined_gates(statements)


def _statements(program: str) -> Iterator[tuple[str, str]]:
    """Each statement, and the semicolon or brace that ends it."""
    for match in _STATEMENT.finditer(program):
        statement, end = match[1].strip(), match[2]
        line = program.count("\n", 0, match.start(1)) + 1
        where = f"Line {line} of the OpenQASM"
        if re.search(r"\binclude\b|[\"']", statement) and not _INCLUDE.fullmatch(statement):
            raise InputError(
                f'{where} has {quoted(statement)}. Only include "qelib1.inc"; and include '
                '"stdgates.inc"; are known, and no file is read. Paste the definitions in.'
            )
        if _NOT_A_GATE.match(statement) or (end == "{" and not _DEFINITION.fullmatch(statement)):
            raise InputError(
                f"{where} has {quoted(statement)}. A gate is read from a plain list of gates, "
                "with no conditions, loops, resets, aliases, opaque gates or free parameters."
            )
        depth = max(accumulate((c in "([") - (c in ")]") for c in statement), default=0)
        if len(statement) > _LONGEST_STATEMENT or depth > limits.TEXT_NESTING:
            raise InputError(f"{where} is too long, or has too many brackets inside brackets.")
        yield statement, end


def _require_two_qubits(statements: list[str]) -> None:
    qubits, bits = 0, 0
    for declaration in filter(None, map(_DECLARATION.match, statements)):
        size = (declaration[2] or "1").strip()
        if not re.fullmatch("[0-9]+", size):
            raise InputError(f"The OpenQASM has a register of size {quoted(size)}; write a number.")
        if declaration[1].startswith("q"):
            qubits += int(size)
        else:
            bits += int(size)
    # Hardware qubits, such as $0, are not declared, and count from 0.
    numbers = re.findall(r"\$([0-9]+)", ";".join(statements))
    qubits += max(map(int, numbers), default=-1) + 1
    if qubits != 2:
        raise InputError(
            f"A gate acts on two qubits, and the OpenQASM has {quoted(qubits)}. Declare two, as "
            "in qreg q[2]; or qubit[2] q;"
        )
    if bits > _MOST_BITS:
        raise InputError(f"The OpenQASM has over {_MOST_BITS:,} classical bits; two are enough.")


def _defined_gates(statements: list[tuple[str, str]]) -> set[str]:
    """The names of the program's own gates, which must not be too many when written out."""
    sizes: dict[str, int] = {}
    name, angles, total = "", set(), 0
    # Qiskit works out a power or a control at once, however wide the gate.
    widest = 2 if any("@" in statement for statement, _ in statements) else _WIDEST_DEFINITION
    for statement, end in statements:
        if end == "{" and (definition := _DEFINITION.fullmatch(statement)):
            name, angles = definition[1], set(_WORD.findall(definition[2] or ""))
            if definition[3].count(",") >= widest:
                raise InputError(f"The gate {quoted(name)} acts on too many qubits; remove it.")
            sizes.setdefault(name, 1)
        elif statement:
            words, controls = _WORD.findall(statement), _CONTROL.findall(statement)
            if "(" in controls or len(controls) > 1:
                raise InputError(f"{quoted(statement)} has more controls than two qubits allow.")
            size = max((sizes.get(word, 1) for word in words), default=1)
            size *= _CONTROLLED ** len(controls) * max(1, statement.count("@"))
            size *= max(1, sum(word in angles for word in words))  # each use copies its formula
            total += size
            if name:
                sizes[name] += size
        if end == "}":
            name, angles = "", set()
        if total > _MOST_GATES:
            raise InputError(
                f"With its definitions written out, the OpenQASM is past the limit of about "
                f"{_MOST_GATES:,} gates. Load it with Qiskit, and pass the circuit."
            )
    return set(sizes)
