"""Optional libraries, and what to say when one is missing."""

import importlib

from hopfviz.core.errors import InputError


def require_qiskit(purpose: str) -> None:
    """Refuse, with the install command, unless Qiskit imports. ``purpose`` starts the message."""
    try:
        importlib.import_module("qiskit")
    except ImportError:
        raise InputError(
            f'{purpose} needs Qiskit. Install it with: pip install "hopfviz[qiskit]"'
        ) from None
