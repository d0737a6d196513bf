"""Budgets that hold for several processes: one keeps them, and the others borrow from it.

A loan lasts as long as its connection, so a process that dies gives back what it held.
"""

import multiprocessing
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from multiprocessing.connection import Client, Connection, Listener

from hopfviz.core import work


@contextmanager
def lending(**budgets: work.Budget) -> Iterator[str]:
    """Lend from these budgets to this process's children. They need the address that is given."""

    def lend(borrower: Connection) -> None:
        def stop_if_gone(_: float | None) -> None:
            if borrower.poll():
                raise work.Cancelled

        with borrower, suppress(work.Cancelled, EOFError, OSError), work.watching(stop_if_gone):
            name, size = borrower.recv()
            with budgets[name].hold(size):
                borrower.send("granted")
                borrower.recv()

    def accept() -> None:
        while not over.is_set():
            with suppress(EOFError, OSError, multiprocessing.AuthenticationError):
                threading.Thread(target=lend, args=(listener.accept(),), daemon=True).start()

    over = threading.Event()
    with Listener(backlog=64, authkey=multiprocessing.current_process().authkey) as listener:
        threading.Thread(target=accept, daemon=True).start()
        try:
            yield str(listener.address)
        finally:
            over.set()


class Borrowed:
    """A stand-in for the budget of this ``name`` in the process that is ``lending``."""

    def __init__(self, address: str, name: str) -> None:
        self._address, self._name = address, name

    @contextmanager
    def hold(self, size: int) -> Iterator[None]:
        """Wait until so much is free, and have it meanwhile."""
        with Client(self._address, authkey=multiprocessing.current_process().authkey) as lender:
            lender.send((self._name, size))
            while not lender.poll(0.05):
                work.checkpoint()
            lender.recv()
            yield
