"""The logarithm of a rectangle of 100,000 by 100,000 lines, with its estimate of the error."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

import hopfviz as hz
from benchmarks.report import Row, within

LINES = 100_000
ALGEBRAS = Path(__file__).parents[1] / "assets" / "algebras"


def run() -> Iterator[Row]:
    random = np.random.default_rng(0)
    networks = [
        hz.Network.taft(2),
        hz.load_network(ALGEBRAS / "maps-of-a-bit.json"),
        hz.Network.taft(3),
        hz.Fibonacci().network,
    ]
    for network in networks:
        names = {"rho_in": 0, "rho_out": 0, "v_in": 1, "v_out": 1}
        different = {
            name: list(random.normal(size=(LINES, network.dims[leg], 2)) @ [1, 1j])
            for name, leg in names.items()
        }
        repeated = {name: vectors[:1] * LINES for name, vectors in different.items()}
        for label, ends in ("one repeated vector", repeated), ("different vectors", different):
            work = f"{network.title}, {LINES:,} by {LINES:,}, {label}"
            yield within(work, partial(network.rectangle, **ends, log=True), 2)
