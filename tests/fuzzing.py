"""Seeded random inputs, of which some must be read and the others cleanly refused."""

from hypothesis import given, settings
from hypothesis import strategies as st

from hopfviz.core.errors import InputError


def fuzz(read, check, *strategies, examples, least_read):
    """``read`` takes one value from each strategy, and ``check`` judges what it returns.

    ``read`` may raise an ``InputError`` and ``check`` may not. A reader that refuses everything
    fails, as does one that refuses nothing.
    """
    accepted, refused = set(), set()

    @settings(derandomize=True, deadline=None, database=None, max_examples=examples)
    @given(st.tuples(*strategies))
    def attempt(arguments):
        try:
            result = read(*arguments)
        except InputError:
            refused.add(repr(arguments))
        else:
            accepted.add(repr(arguments))
            check(result)

    attempt()
    assert len(accepted) >= least_read, f"{len(accepted)} were read, and {len(refused)} refused."
    assert refused
