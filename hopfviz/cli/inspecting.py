"""The commands that describe models: ``check`` and ``models``."""

import inspect
import textwrap
from pathlib import Path

from hopfviz.experiment.progress import progress_bar
from hopfviz.models.facts import algebra_name
from hopfviz.models.files import load_model
from hopfviz.models.parameters import parameter_text
from hopfviz.models.registry import families


def check(file: Path, /) -> None:
    """Say whether a gate or algebra is solvable. If none is certified, the status is 1.

    Args:
        file: A two-site gate (.npy, .mat, .xlsx, OpenQASM, or text from NumPy, MATLAB,
            Mathematica or a spreadsheet), or an algebra (.json).
    """
    with progress_bar(f"Checking {file.name}"):
        model = load_model(file)
        residuals = model.check()
    facts = {
        "algebra": algebra_name(model),
        "dimension": model.bond_dimension,
        "site dimensions": "{} and {}".format(*model.dims),
        "exponent": model.exponent,
        "dual-unitary": "yes" if model.is_dual_unitary else "no",
    }
    width = max(map(len, [*facts, *residuals]))
    print(f"Solvable: {model.title}")
    for name, fact in facts.items():
        print(f"  {name:{width}}  {fact}")
    for note in model.notes:
        print(f"Note: {note}")
    print("Residuals:")
    for name, residual in residuals.items():
        print(f"  {name:{width}}  {residual:.1e}")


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
