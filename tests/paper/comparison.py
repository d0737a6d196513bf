"""How a late value is compared.

One that has settled, or vanished, would agree with many a wrong method. So each comparison also
asserts that its curve still moves, by far more than the tolerance.
"""

TOLERANCE = 1e-12
SLOW, FIBONACCI = "d3-flips", "fibonacci"
LAYERS = {SLOW: (21, 200), FIBONACCI: (20, 21)}
"""Fibonacci forgets a state as 0.62 to the power of the layers, so little is left past t = 10."""


def assert_follows(curve, expected, tolerance=TOLERANCE):
    """A result on (t,) equals ``expected[n]`` after n layers, and is not at rest there."""
    assert expected
    for n, value in expected.items():
        found, before = curve.values[n], curve.values[n - 2]
        assert abs(found - value) <= tolerance, f"{found} after {n} layers; paper/ has {value}"
        assert abs(found - before) > 1000 * tolerance, f"at rest after {n} layers"
