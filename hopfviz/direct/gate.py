"""The gate itself as a result, so that it can be drawn and shared like any other."""

import numpy as np
import xarray as xr

from hopfviz.core.arguments import whole_number
from hopfviz.core.limits import RESULT_VALUES
from hopfviz.core.results import labelled
from hopfviz.models.base import Model, require_model


def gate_entries(model: Model, *, rows: int = 81) -> xr.DataArray:
    """The first ``rows`` rows and columns of ``model.gate``, with dimensions (output, input).

    The entries are ⟨output|U|input⟩. The coordinates name the two-site states; ``allowed`` is 1
    for the inputs that the constraint does not forbid outright.

    Args:
        model: Any model, with or without an algebra.
        rows: The most rows, and columns, to keep.

    >>> import hopfviz as hz
    >>> round(float(hz.gate_entries(hz.Fibonacci()).sel(input="33", output="33").real), 6)
    -0.618034
    """
    rho, v = require_model(model).leg_labels
    corner = slice(whole_number(rows, "rows", 1, int(RESULT_VALUES**0.5)))
    gap = "," if any(len(label) > 1 for label in (*rho, *v)) else ""
    outputs, inputs = ([a + gap + b for a in x for b in y][corner] for x, y in [(v, rho), (rho, v)])
    entries = labelled(
        model.gate[corner, corner],
        {"output": outputs, "input": inputs},
        quantity="gate_entries",
        long_name="entry of the gate",
        method="the model's gate",
        model=model.title,
        state="none",
        noise_floor=np.finfo(float).eps,
    )
    allowed = np.diag(model.projector)[corner].real > 1e-9
    return entries.assign_coords(allowed=("input", allowed.astype(np.int8)))
