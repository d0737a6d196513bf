"""An experiment as a few lines of Python."""

from typing import Any

from hopfviz.experiment.quantities import as_passed


def write_snippet(experiment: Any) -> str:
    """Source that leaves the experiment's numbers in ``result``."""
    arguments = [f"{key}={as_passed(value)!r}" for key, value in experiment.arguments.items()]
    lines = ["from math import inf", "", "import hopfviz as hz", ""]
    if experiment.model:
        values = [f"{key}={value!r}" for key, value in experiment.model.items() if key != "family"]
        lines.append(f"model = hz.{experiment.model['family']}({', '.join(values)})")
        arguments.insert(0, "model")
    lines.append(f"result = hz.{experiment.quantity}({', '.join(arguments)})")
    return "\n".join(lines) + "\n"
