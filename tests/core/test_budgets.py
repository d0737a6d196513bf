"""One budget for several processes."""

import multiprocessing
import threading

import pytest

from hopfviz.core import budgets, work
from tests.experiment.waiting import PATIENCE, wait_until


def test_a_loan_waits_for_another_process_and_outlasts_its_death():
    budget, queued, granted = work.Budget(10), threading.Event(), threading.Event()
    with budgets.lending(memory=budget) as address:
        script = (
            "import time\nfrom hopfviz.core.budgets import Borrowed\n"
            f"with Borrowed({address!r}, 'memory').hold(7): time.sleep({PATIENCE})"
        )
        other = multiprocessing.get_context("spawn").Process(target=exec, args=(script,))
        other.start()

        def borrow():
            with work.watching(lambda _: queued.set()), budgets.Borrowed(address, "memory").hold(4):
                granted.set()

        try:
            wait_until(lambda: budget.used == 7)
            threading.Thread(target=borrow).start()
            assert queued.wait(PATIENCE) and not granted.wait(0.3)
        finally:
            other.kill()
        assert granted.wait(PATIENCE)
        wait_until(lambda: budget.used == 0)


def test_a_cancelled_request_leaves_the_queue():
    def cancel(_):
        raise work.Cancelled

    budget = work.Budget(10)
    with budgets.lending(memory=budget) as address, budget.hold(7):
        borrowed = budgets.Borrowed(address, "memory")
        with pytest.raises(work.Cancelled), work.watching(cancel), borrowed.hold(4):
            pass
        with borrowed.hold(3):
            assert budget.used == 10
