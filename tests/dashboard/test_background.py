"""Requests in real threads: the newest wins, and equal ones are computed once."""

import asyncio
import queue
import threading
from concurrent.futures import ThreadPoolExecutor
from unittest.mock import Mock

import pytest
from bokeh.document import Document
from panel.io import document as sending

from hopfviz.core import work
from hopfviz.core.errors import InputError
from hopfviz.dashboard import batches
from hopfviz.dashboard.background import Runner
from hopfviz.dashboard.results import result_of
from hopfviz.experiment.description import Experiment

PATIENCE = 60


class ThreadedVisit:
    """A visit whose event loop is the test."""

    def __init__(self):
        self.is_over, self.threads, self.callbacks = False, [], queue.SimpleQueue()
        self.soon = self.callbacks.put

    def spawn(self, job):
        self.threads.append(threading.Thread(target=job, daemon=True))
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
    visit, started, answers = ThreadedVisit(), threading.Event(), []
    runner = Runner(visit)
    runner.start(endless(started), answers.append, answers.append)
    assert started.wait(PATIENCE)
    runner.start(lambda: "new", answers.append, answers.append)
    visit.finish()
    assert answers == ["new"]


def test_an_answer_that_is_overtaken_on_its_way_back_is_dropped():
    visit, answers = ThreadedVisit(), []
    runner = Runner(visit)
    runner.start(lambda: "old", answers.append, answers.append)
    visit.threads[0].join(PATIENCE)
    runner.start(lambda: "new", answers.append, answers.append)
    visit.finish()
    assert answers == ["new"]


def test_work_reports_progress_and_stops_when_its_visitor_leaves():
    visit, fractions = ThreadedVisit(), []
    Runner(visit).start(endless(threading.Event()), pytest.fail, pytest.fail, fractions.append)
    visit.callbacks.get(timeout=PATIENCE)()
    visit.is_over = True
    visit.finish()
    assert set(fractions) == {0.5}


def test_a_fault_of_ours_is_logged_and_shown_as_such(caplog):
    visit, refusals = ThreadedVisit(), []
    Runner(visit).start(lambda: 1 / 0, pytest.fail, refusals.append)
    visit.finish()
    assert isinstance(refusals[0], InputError) and "ZeroDivisionError" in str(refusals[0])
    assert "division by zero" in caplog.text


def test_equal_requests_of_many_visitors_are_computed_once(monkeypatch):
    runs, answers, run = [], [], Experiment.run
    monkeypatch.setattr(Experiment, "run", lambda self: runs.append(self) or run(self))
    visit = ThreadedVisit()
    for _ in range(8):
        asked = Experiment("renyi", {"family": "Fibonacci"}, {"state": "213", "t_max": 123.5})
        Runner(visit).start(lambda asked=asked: result_of(asked), answers.append, pytest.fail)
    visit.finish()
    assert (len(runs), len(answers)) == (1, 8)


@pytest.mark.parametrize("gap", range(5))
def test_a_message_queued_as_the_sender_finishes_is_still_sent(gap, monkeypatch):
    sent, both = [], asyncio.Event()

    def write(connection, msg):
        sent.append(msg)
        if len(sent) == 2:
            both.set()
        return [asyncio.ensure_future(asyncio.sleep(0))]

    monkeypatch.setitem(sending.extra_socket_handlers, object, write)
    document, connection = Document(), Mock(_socket=object())

    def queue_another():
        sending.schedule_write_events(document, [connection], [])
        batches._see_sent(document)

    async def serve():
        sending.schedule_write_events(document, [connection], [])
        for _ in range(gap):
            await asyncio.sleep(0)
        asyncio.get_running_loop().call_soon(queue_another)
        await asyncio.wait_for(both.wait(), PATIENCE)

    with ThreadPoolExecutor(1) as pool:  # Playwright may have an event loop in this thread
        pool.submit(asyncio.run, serve()).result()
    assert len(sent) == 2
