"""quimb's TEBD at three bond dimensions, against the exact curve of tebd.toml.

Run it as ``python tebd.py``, with quimb installed. It writes tebd.csv in the current folder.
"""

from pathlib import Path

import numpy as np
import pandas as pd
import quimb.tensor as qtn

import hopfviz as hz

EXPERIMENT = hz.Experiment.load(Path(__file__).with_name("tebd.toml"))

# The gate, the state and the operator of tebd.toml, as quimb takes them.
GATE = hz.Dihedral(n=3).gate
CELL = [np.array([0.6, 0.8j]), np.array([0.8, 0.6])]
OPERATOR = np.diag([1, -1])


def tebd(bond: int, t_max: int) -> pd.DataFrame:
    """The observable on site 0 after each layer, keeping ``bond`` singular values at each cut."""
    layers = 2 * t_max
    centre = layers + 2  # our site 0, which the ends of the chain cannot reach in time
    state = qtn.MPS_product_state(CELL * centre)
    info = {"cur_orthog": "calc"}  # quimb keeps the canonical centre here
    values = [state.local_expectation_canonical(OPERATOR, centre, info=info)]
    for layer in range(layers):
        for left in range(layer % 2, state.L - 1, 2):
            state.gate_with_auto_swap_(
                GATE, (left, left + 1), info=info, max_bond=bond, cutoff=1e-24
            )
        values.append(state.local_expectation_canonical(OPERATOR, centre, info=info))
    times = np.arange(layers + 1) / 2
    return pd.DataFrame({"chi": bond, "t": times, "site": 0, "value": np.real(values)})


if __name__ == "__main__":
    exact = EXPERIMENT.run()
    runs = pd.concat(tebd(bond, int(exact.t[-1])) for bond in (4, 16, 64))
    runs.to_csv("tebd.csv", index=False)
    print(hz.compare(exact, "tebd.csv", tolerance=0.01).summary)
