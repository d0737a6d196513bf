"""The cache and the memory budget, as several threads meet them."""

import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from threadpoolctl import ThreadpoolController

from hopfviz import InputError
from hopfviz.core import cache, limits, threads, work

WAIT = 30


def test_keys_follow_content():
    big = np.zeros(10**5)
    other = big.copy()
    other[54_321] = 1e-300
    different = [-1.0, -2.0, "1", 1, [1], big, other, big.reshape(2, -1), big.astype(np.int64)]
    assert len({cache.digest(value) for value in different}) == len(different)
    assert cache.digest({"a": 1, "b": big}) == cache.digest({"b": big.copy(), "a": 1})


def test_the_cache_is_bounded_and_read_only():
    @cache.cached
    def block(index):
        return np.empty(limits.CACHE_BYTES // 8 // 3)

    for index in range(5):
        assert not block(index).flags.writeable
        assert limits.CACHE_BYTES // 3 < cache.bytes_held() <= limits.CACHE_BYTES
    cache.clear()


@pytest.mark.parametrize("first_fails", [False, True])
def test_equal_requests_are_computed_once_unless_the_first_is_cancelled(first_fails):
    started, waiting, calls = threading.Event(), threading.Event(), []

    @cache.cached
    def slow(tag):
        calls.append(tag)
        started.set()
        assert waiting.wait(WAIT)
        if first_fails and len(calls) == 1:
            raise work.Cancelled
        return 42

    def second():
        with work.watching(lambda _: waiting.set()):  # it reports while it waits for the first
            return slow(first_fails)

    with ThreadPoolExecutor(2) as pool:
        first = pool.submit(slow, first_fails)
        assert started.wait(WAIT)
        assert pool.submit(second).result(WAIT) == 42
        assert (first.exception(WAIT) is not None) == first_fails
    assert len(calls) == 1 + first_fails


def reserving(size):
    return work.reserve(size, what="This", advice="Ask for less.", field="size")


def test_heavy_work_queues_and_light_work_does_not():
    queued, order = threading.Event(), []

    def heavy():
        with work.watching(lambda _: queued.set()), reserving(limits.COMPUTATION_BYTES):
            order.append("heavy")

    def light():
        with reserving(1000):
            order.append("light")

    with ThreadPoolExecutor(2) as pool:
        with reserving(limits.COMPUTATION_BYTES):
            waiting = pool.submit(heavy)
            assert queued.wait(WAIT)
            pool.submit(light).result(WAIT)
            order.append("released")
        waiting.result(WAIT)
    assert order == ["light", "released", "heavy"]
    assert work.budget.used == 0


def test_work_past_the_limit_is_refused():
    with pytest.raises(InputError, match="Ask for less"), reserving(limits.COMPUTATION_BYTES + 1):
        pass


def test_scipy_gets_its_threads_back_when_the_last_caller_leaves():
    every = ThreadpoolController()
    paths = [pool["filepath"] for pool in every.info()]
    own = every.select(filepath=[path for path in paths if path.startswith(threads.SCIPY_HOME)])

    def counts():
        return {pool["num_threads"] for pool in own.info()}

    if not counts():
        pytest.skip("NumPy and SciPy share one BLAS here.")
    with own.limit(limits=2):
        first, second = threads.serial_scipy(), threads.serial_scipy()
        first.__enter__(), second.__enter__()
        first.__exit__(None, None, None)  # not in the order of entering, as with two threads
        assert counts() == {1}
        second.__exit__(None, None, None)
        assert counts() == {2}


@pytest.mark.parametrize(
    ("size", "seconds", "need"),
    [(limits.COMPUTATION_BYTES + 1, 0, "2.1 GB"), (0, limits.COMPUTATION_SECONDS + 1, "6 minutes")],
)
def test_a_refusal_names_a_need_that_is_past_the_limit(size, seconds, need):
    with pytest.raises(InputError, match=f"about {need}"):
        work.afford(size, seconds, what="This", advice="", field=None)
