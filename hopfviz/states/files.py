"""An MPS from a NumPy .npz file."""

import re
from typing import Any

from hopfviz.core import limits
from hopfviz.core.arrays import Array
from hopfviz.core.disk import require_size, unzipped
from hopfviz.core.errors import InputError, blame
from hopfviz.notation.matrices_reader import read_npy
from hopfviz.states.build import mps_state
from hopfviz.states.resolve import state_spec

_HOW = "Save one tensor [left, physical, right] for each site: numpy.savez(file, a0, a1)."


def mps_from_bytes(data: bytes) -> dict[str, Any]:
    """The table of the MPS in an .npz file.

    Arrays named alike but for a number (A0, A1, … A10) are taken in the order of those numbers,
    and others in the order of saving. One array with four axes is a stack of tensors.
    """
    with blame("state"):
        require_size(data, "The file")
        try:
            arrays = _arrays(data)
        except InputError:
            raise
        except Exception:  # a damaged archive fails in zipfile or zlib, in many ways
            raise InputError(f"This is not an .npz file, or it is damaged. {_HOW}") from None
        if len(arrays) == 1 and arrays[0].ndim == 4:
            return state_spec(mps_state(*arrays[0][: limits.STATE_SITES + 1]))
        return state_spec(mps_state(*arrays))


def _arrays(data: bytes) -> list[Array]:
    parts = unzipped(data, limits.STATE_SITES)
    names = list(parts)
    if len({re.sub(r"[0-9]+", "", name) for name in names}) == 1:
        names.sort(key=lambda name: [int(n) for n in re.findall(r"[0-9]+", name)])
    return [read_npy(parts[name]) for name in names]
