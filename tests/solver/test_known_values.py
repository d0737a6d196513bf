"""Numbers from outside the solver.

The Fibonacci figures are Zhiyuan Wang's, from the notebook that goes with arXiv:2409.17215. The
convention table comes from a state-vector simulation.
"""

import numpy as np
import pytest

import hopfviz as hz

FIB, D3 = hz.Fibonacci(), hz.Dihedral()
PSI = hz.product_state([3, 4j], [1, 1])
ZETA_SQUARED = (5**0.5 - 1) / 2


def close(expected, tolerance=1e-9):
    return pytest.approx(expected, rel=0, abs=tolerance)


@pytest.mark.parametrize(
    ("op", "values"),
    [
        ("|2><2|", [0.09016994374947424, 0.2768557860134916, 0.2763933190135483]),
        ("|3><3|", [0.60487837125347, 0.44672696305068127, 0.44721394176787355]),
        ("|33><21| + h.c.", [0.06693681582777386, -0.00020510789977135822, 7.23448783927808e-07]),
        ("|32><32|", [0.19038988498023143, 0.17077753438600257, 0.17082019977667937]),
    ],
)
def test_the_authors_observables(op, values):
    assert hz.expectation(FIB, "3", op, t_max=15).sel(t=[1.5, 7.5, 15], site=1).values == close(
        values
    )


@pytest.mark.parametrize(
    ("alpha", "cells", "t", "value"),
    [
        (2, 5, 1.5, 2.0599600726086233),
        (3, 5, 12.5, 4.140026496381216),
        (4, 5, 12.5, 3.932887051003873),
        (10, 5, 12.5, 3.498257687770057),
        (50, 5, 25, 3.2715129495817408),
        (2, 200, 15, 200 * 0.10608337236381658),
        (2, 200, 225, 200 * 0.7122469026696812),
        (2, 300, 115, 300 * 0.5424893958091529),
        (3, 300, 225, 300 * 0.6530389002827014),
        (2, None, 50, 35.37606562200842),
        (3, None, 50, 32.46853665275748),
    ],
)
def test_the_authors_entropies(alpha, cells, t, value):
    assert hz.renyi(FIB, "3", t_max=t, alpha=alpha, cells=cells).values[-1] == close(value)


def test_the_convention_table():
    def last(result):
        return result.isel(t=-1).values

    v, w = np.diag([1, 1j, -1]), np.diag([1, -1, 1])
    table = [
        (hz.expectation(D3, PSI, "Y", t_max=1.5), [0, -0.18]),
        (hz.expectation(D3, PSI, "ZY", t_max=1), [0, 0.36]),
        (hz.correlation(D3, PSI, "Y", "X", t_max=1.5, sites=[1, 2]), [0, 0.04190177]),
        (
            hz.renyi(D3, PSI, t_max=1.5, alpha=[1, 2, np.inf], cells=2),
            [2.32311078, 2.05492073, 1.37994031],
        ),
        (hz.renyi(D3, PSI, t_max=1.5), 1.09094558),
        (
            hz.spatiotemporal(FIB, "|1><1|", "|2><2|", t_max=1, origin=1),
            [0.06524758, 0.10557281, 0, 0.10557281, 0],
        ),
        (hz.otoc(FIB, v, w, t_max=1), [1, 0.67739820, 0.23157348, 0.03219461, 0.35479640]),
    ]
    for result, expected in table:
        assert last(result) == close(expected, 5e-9), result.name  # the table has eight decimals
        assert result.dtype == float


@pytest.mark.parametrize("i", range(3))
@pytest.mark.parametrize("j", range(3))
def test_the_fibonacci_closed_form(i, j):
    """The paper's C = c₀ + c₁(−ζ⁴)^(2t+1) on v-legs; the resting operator indexes the rows."""
    r = 5**0.5
    c0 = np.array([[3 - r, 3 - r, r - 1], [3 - r, 3 - r, r - 1], [r - 1, r - 1, 2]]) / 10
    c1 = np.array([[-3 - r, 2, 1 + r], [7 + 3 * r, -3 - r, -4 - 2 * r], [-4 - 2 * r, 1 + r, 3 + r]])
    a, b = np.diag(np.eye(3)[j]), np.diag(np.eye(3)[i])
    result = hz.spatiotemporal(FIB, a, b, t_max=12, origin=1)
    for n in range(1, 25):
        inside = result.sel(t=n / 2, site=np.arange(3 - n, n + 2, 2)).values
        assert inside == close(c0[i, j] + c1[i, j] / 10 * (-(ZETA_SQUARED**2)) ** (n + 1), 1e-12)


def test_fibonacci_relaxes_at_the_golden_rate():
    spectrum = hz.transfer_spectrum(FIB, "3")
    assert spectrum.attrs["lambda_1"] == close(ZETA_SQUARED)
    assert spectrum.attrs["relaxation_time"] == close(0.5 / np.log(1 / ZETA_SQUARED))
    assert abs(spectrum.values[0]) == close(1)


@pytest.mark.parametrize("alpha", [2, 3])
def test_bell_pairs_entangle_at_the_top_speed(alpha):
    """A dual-unitary circuit adds 2 ln d per period to pairs that straddle its first gates."""
    pairs = hz.mps_state(np.eye(2).reshape(2, 2, 1), np.eye(2).reshape(1, 2, 2))
    half = hz.renyi(D3, pairs, t_max=1000, alpha=alpha)
    assert half.values == close(np.log(2) * (2 * half.t.values + 1))
    block = hz.renyi(D3, pairs, t_max=200, alpha=alpha, cells=300)
    assert block.values == close(np.log(2) * np.minimum(4 * block.t.values + 2, 600))
