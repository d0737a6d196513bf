"""Settings for the whole suite."""

import pytest
from threadpoolctl import threadpool_limits

import hopfviz  # noqa: F401  (loads NumPy and SciPy, whose thread pools are limited below)


@pytest.fixture(autouse=True, scope="session")
def _one_thread_each():
    """Tests run in several processes, and their matrices are too small to gain from threads."""
    with threadpool_limits(1):
        yield
