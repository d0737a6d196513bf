"""The commands that describe models: ``check`` and ``models``."""

import inspect
import textwrap
from collections.abc import Mapping, Sequence
from pathlib import Path

from hopfviz.core.disk import read_bytes
from hopfviz.core.errors import InputError
from hopfviz.experiment.progress import progress_bar
from hopfviz.models.base import Model
from hopfviz.models.facts import algebra_name
from hopfviz.models.files import file_path, load_model
from hopfviz.models.network import Network
from hopfviz.models.network_files import only_a_network
from hopfviz.models.parameters import parameter_text
from hopfviz.models.registry import families


def check(file: Path, /) -> None:
    """Say whether a gate or algebra is solvable. If none is certified, the status is 1.

    A bialgebra that gives no unitary gate is solvable as a network, and is described as one.

    Args:
        file: A two-site gate (.npy, .mat, .xlsx, OpenQASM, or text from NumPy, MATLAB,
            Mathematica or a spreadsheet), an algebra (.json), or a table of F-symbols.
    """
    with progress_bar(f"Checking {file.name}"):
        try:
            model = load_model(file)
        except InputError as refusal:
            description = _of_network(
                *only_a_network(read_bytes(file_path(file)), file.name, refusal)
            )
        else:
            description = _of_model(model)
    print(*description, sep="\n")


def _of_network(network: Network, sentences: Sequence[str]) -> list[str]:
    facts = {
        "algebra": network.kind,
        "dimension": network.bond_dimension,
        "line dimensions": "{} and {}".format(*network.dims),
        "semisimple": "yes" if network.is_semisimple else "no",
    }
    heading = f"Solvable as a network, not as a circuit: {network.title}"
    return _lines(heading, facts, sentences, network.check())


def _of_model(model: Model) -> list[str]:
    facts = {
        "algebra": algebra_name(model),
        "dimension": model.bond_dimension,
        "site dimensions": "{} and {}".format(*model.dims),
        "exponent": model.exponent,
        "dual-unitary": "yes" if model.is_dual_unitary else "no",
    }
    return _lines(f"Solvable: {model.title}", facts, model.notes, model.check())


def _lines(
    heading: str, facts: Mapping[str, object], notes: Sequence[str], residuals: Mapping[str, float]
) -> list[str]:
    width = max(map(len, [*facts, *residuals]))
    return [
        heading,
        *(f"  {name:{width}}  {fact}" for name, fact in facts.items()),
        *(f"Note: {note}" for note in notes),
        "Residuals:",
        *(f"  {name:{width}}  {residual:.1e}" for name, residual in residuals.items()),
    ]


def models() -> None:
    """List the families of models, with their parameters and defaults."""
    for name, family in families().items():
        summary = (inspect.getdoc(family) or "").partition("\n")[0]
        print(_wrapped(f"{name}: {summary}", ""))
        for key in family.parameter_names():
            parameter = family.param[key]
            default = "" if (parameter.precedence or 0) < 0 else parameter_text(parameter.default)
            setting = f"{key} ({default})" if default else key
            print(_wrapped(f"{setting}: {' '.join((parameter.doc or '').split())}", "    "))
        print()


def _wrapped(text: str, indent: str) -> str:
    return textwrap.fill(text, 96, initial_indent=indent, subsequent_indent=" " * 8)
