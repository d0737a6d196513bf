"""Made-up counts, for trying the score with no device. No circuit is run."""

import numpy as np

from hopfviz.device.atoms import Atoms
from hopfviz.device.benchmark import DeviceTest


def imitated_counts(test: DeviceTest, decay: float, shots: int = 500) -> list[dict[str, int]]:
    """Bits drawn from the exact means, and then flipped so that the signal decays at this rate.

    Qubits are drawn one by one, and atoms from one number, which keeps the blockade. A bit with no
    exact mean starts as 0.
    """
    register, rng = test._register, np.random.default_rng(0)
    zero, one = register.outcomes
    tables = []
    for time, means in zip(test.times, test.exact().values, strict=True):
        chances = np.nan_to_num((means - zero) / (one - zero))
        draws = rng.random((shots, register.size))
        if isinstance(register, Atoms):
            # An odd atom is excited by high draws and an even one by low draws, so never both.
            draws = np.where(np.arange(register.size) % 2, 1 - draws[:, :1], draws[:, :1])
        flips = rng.random(draws.shape) < (1 - np.exp(-2 * time * decay)) / 2
        rows = ((draws < chances) ^ flips)[:, ::-1].astype(np.uint8) + ord("0")
        keys, counts = np.unique(rows.view(f"S{register.size}"), return_counts=True)
        tables.append(dict(zip(keys.astype(str).tolist(), counts.tolist(), strict=True)))
    return tables
