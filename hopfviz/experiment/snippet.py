"""An experiment as a few lines of Python. Users' text appears only inside string literals."""

import math
import textwrap
from typing import Any

from hopfviz import models
from hopfviz.core.errors import InputError
from hopfviz.core.plain import to_array
from hopfviz.experiment.quantities import DEFAULT, as_passed
from hopfviz.experiment.specification import Specification

_WIDTH = 88


def write_snippet(experiment: Specification) -> str:
    """Source that leaves the experiment's numbers in ``result``."""
    lines = ["import hopfviz as hz", ""]
    model = experiment.model
    if model is not None and _is_public(model):
        parameters = {key: value for key, value in model.items() if key != "family"}
        lines.append(_call(f"model = hz.{model['family']}", _keywords(parameters)))
    elif model is not None:
        lines.insert(1, "from hopfviz.models.registry import from_spec")
        lines.append(_call("model = from_spec", [_literal(model)]))
    first = [] if model is None else ["model"]
    if not (experiment.scan or experiment.reduce or DEFAULT in experiment.arguments.values()):
        arguments = {name: as_passed(value) for name, value in experiment.arguments.items()}
        lines.append(_call(f"result = hz.{experiment.quantity}", first + _keywords(arguments)))
    else:
        parts = [
            _literal(experiment.quantity),
            *(first or ["None"]),
            _literal(experiment.arguments),
        ]
        options = {"scan": experiment.scan, "reduce": experiment.reduce}
        parts += _keywords({name: value for name, value in options.items() if value})
        lines.append(_call("experiment = hz.Experiment", parts))
        lines.append(f"result = {'hz.scan(experiment)' if experiment.scan else 'experiment.run()'}")
    return "\n".join(lines) + "\n"


def _is_public(model: dict[str, Any]) -> bool:
    """Whether the model can be written as ``hz.Family(name=value)`` with names that are ours."""
    family = getattr(models, str(model.get("family")), None)
    is_ours = isinstance(family, type) and issubclass(family, models.Model)
    return is_ours and set(model) <= {"family", *family.parameter_names()}  # type: ignore[union-attr]


def _keywords(values: dict[str, Any]) -> list[str]:
    return [f"{name}={_literal(value)}" for name, value in values.items()]


def _call(head: str, arguments: list[str]) -> str:
    line = f"{head}({', '.join(arguments)})"
    if len(line) <= _WIDTH:
        return line
    return f"{head}(\n" + textwrap.indent("".join(f"{one},\n" for one in arguments), "    ") + ")"


def _literal(value: Any) -> str:
    """Python for plain data, exact to the last bit.

    >>> print(_literal({"op": {"real": [1.0, 0.0], "imag": [0.0, -2.0]}, "alpha": math.inf}))
    {"op": [1.0, -2j], "alpha": float("inf")}
    """
    if isinstance(value, dict):
        if set(value) == {"real", "imag"}:
            try:
                return _literal(to_array(value, "").tolist())
            except InputError:
                pass  # the snippet will be refused just as the experiment is
        return "{" + ", ".join(f"{_literal(k)}: {_literal(v)}" for k, v in value.items()) + "}"
    if isinstance(value, list):
        whole = len(value) > 5 and all(type(item) is int for item in value)
        if whole and value == list(range(value[0], value[0] + len(value))):
            return f"range({value[0]}, {value[-1] + 1})"
        return "[" + ", ".join(map(_literal, value)) + "]"
    if isinstance(value, complex):
        if not value.imag:
            return repr(value.real)
        return repr(complex(value.real + 0.0, value.imag)).strip("()")
    if isinstance(value, float) and not math.isfinite(value):
        return f'float("{value}")'
    if isinstance(value, str) and '"' not in value:
        return f'"{repr(value)[1:-1]}"'
    return repr(value)
