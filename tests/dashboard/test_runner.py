"""Requests in real threads: the newest wins, and equal ones are computed once."""

import queue
import threading

import pytest

from hopfviz.core import work
from hopfviz.core.errors import InputError
from hopfviz.dashboard.session import priority
from hopfviz.dashboard.session.requests import result_of
from hopfviz.dashboard.session.runner import Runner
from hopfviz.experiment.description import Experiment
from tests.experiment.waiting import wait_until

PATIENCE = 60


class ThreadedSession:
    """A session whose event loop is the test."""

    has_threads = True

    def __init__(self):
        self.is_over, self.threads, self.callbacks = False, [], queue.SimpleQueue()
        self.soon = self.callbacks.put

    def spawn(self, task):
        self.threads.append(threading.Thread(target=task, daemon=True))
        self.threads[-1].start()

    def finish(self):
        for thread in self.threads:
            thread.join(PATIENCE)
            assert not thread.is_alive()
        while not self.callbacks.empty():
            self.callbacks.get()()


def endless(started):
    def compute():
        started.set()
        while not threading.Event().wait(0.005):
            work.checkpoint(0.5)

    return compute


def test_a_newer_request_stops_the_old_one():
    session, started, answers = ThreadedSession(), threading.Event(), []
    runner = Runner(session)
    runner.start(endless(started), answers.append, answers.append)
    assert started.wait(PATIENCE)
    runner.start(lambda: "new", answers.append, answers.append)
    session.finish()
    assert answers == ["new"]


def test_an_answer_that_is_overtaken_on_its_way_back_is_dropped():
    session, answers = ThreadedSession(), []
    runner = Runner(session)
    runner.start(lambda: "old", answers.append, answers.append)
    session.threads[0].join(PATIENCE)
    runner.start(lambda: "new", answers.append, answers.append)
    session.finish()
    assert answers == ["new"]


def test_work_reports_progress_and_stops_when_its_visitor_leaves():
    session, fractions = ThreadedSession(), []
    Runner(session).start(endless(threading.Event()), pytest.fail, pytest.fail, fractions.append)
    session.callbacks.get(timeout=PATIENCE)()
    session.is_over = True
    session.finish()
    assert set(fractions) == {0.5}


def test_a_fault_of_ours_is_logged_and_shown_as_such(caplog):
    session, refusals = ThreadedSession(), []
    Runner(session).start(lambda: 1 / 0, pytest.fail, refusals.append)
    session.finish()
    assert isinstance(refusals[0], InputError) and "ZeroDivisionError" in str(refusals[0])
    assert "division by zero" in caplog.text


def test_equal_requests_of_many_visitors_are_computed_once(monkeypatch):
    runs, answers, run = [], [], Experiment.run
    monkeypatch.setattr(Experiment, "run", lambda self: runs.append(self) or run(self))
    session = ThreadedSession()
    for _ in range(8):
        asked = Experiment("renyi", {"family": "Fibonacci"}, {"state": "213", "t_max": 123.5})
        Runner(session).start(lambda asked=asked: result_of(asked), answers.append, pytest.fail)
    session.finish()
    assert (len(runs), len(answers)) == (1, 8)


def test_short_requests_are_served_in_the_order_in_which_they_came():
    order, threads = [], []

    def request(number):
        with priority.Turn():
            order.append(number)

    with priority.Turn():
        for number in range(5):
            last = priority._short_queue[0]
            threads.append(threading.Thread(target=request, args=(number,)))
            threads[-1].start()
            wait_until(lambda last=last: priority._short_queue[0] is not last)
    request(5)  # a lock would let this one overtake
    for thread in threads:
        thread.join()
    assert order == list(range(6))
