"""Lines that cross, summed vertex by vertex. The cost is exponential in the number of ρ-lines."""

from collections.abc import Sequence
from functools import reduce

import numpy as np

from hopfviz.contraction.products import SAFE_BITS, Scaled
from hopfviz.core import work
from hopfviz.core.arrays import Array
from hopfviz.core.errors import InputError

MOST_AMPLITUDES, MOST_LINES = 2**20, 64


def summed(W: Array, ends: Sequence[Array], *, is_triangle: bool = False) -> Scaled:
    """The network of W[i, a, b, j], as an array of shape (1, 1).

    ``ends`` are the vectors [line, index] in and out of the ρ-lines, and then of the v-lines.
    Each v-line crosses all the ρ-lines, or in a triangle those that start left of it.
    """
    (lines, d_rho), count = ends[0].shape, len(ends[2])
    if max(lines, count) > MOST_LINES or d_rho**lines * len(W) > MOST_AMPLITUDES:
        raise InputError(
            f"Without a finite algebra the network is summed directly, which reaches {MOST_LINES} "
            f"lines of each kind and {MOST_AMPLITUDES:,} amplitudes; use fewer ρ-lines.",
            "rho_in",
        )
    floats, tops, _ = zip(*(Scaled.of(end).plain(-1) for end in ends), strict=True)
    rho_in, rho_out, v_in, v_out = floats
    state = reduce(np.kron, rho_in)
    for k, (entering, leaving) in enumerate(zip(v_in, v_out, strict=True)):
        crossed = k + 1 if is_triangle else lines
        state = state.reshape(d_rho**crossed, 1, -1) * entering[:, None]  # [left, v-line, right]
        for left in reversed(range(crossed)):
            work.checkpoint()
            state = W.reshape(len(W) * d_rho, -1) @ state.reshape(d_rho**left, d_rho * len(W), -1)
        state = leaving @ state.reshape(len(W), -1)
    value = reduce(np.kron, rho_out) @ state
    # Underflow loses less than the smallest float, so it matters only to a value near that.
    least = sum(np.log2(np.where(end == 0, 1, abs(end)).min(axis=1)).sum() for end in floats)
    lost = any(((end != 0) & (plain == 0)).any() for end, plain in zip(ends, floats, strict=True))
    if abs(value) < 2.0**-SAFE_BITS and (value or lost or least < -SAFE_BITS):
        raise InputError("The vectors' entries span too many decades to be summed directly.")
    return Scaled.of(np.reshape(value, (1, 1)), sum(int(top.clip(-2000).sum()) for top in tops))
