"""What a computation on the ring will cost.

The cost depends on the ranks of the state, and no useful bound on them is known beforehand. But
they level off within a few sites of the start of a sweep. So a computation announces how many
steps it will take, and before each step the whole plan is priced as if every step were that one.
"""

import math
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

from hopfviz.core import limits, work

_STEP_SECONDS = 1.5e-4
_FLOPS_PER_SECOND = 2e10


@dataclass(frozen=True)
class Plan:
    """A computation on a ring of ``cells`` cells that takes ``steps`` steps of one site each."""

    cells: int
    steps: float
    advice: str
    growth: float = 1
    """In a trial: by what factor the true ranks are higher than those of the steps taken."""
    most_rank: float = math.inf
    """In a trial: the rank past which the true ones cannot grow."""

    def factor(self, rank: int) -> float:
        """The growth of a step of this rank."""
        return max(1, min(self.growth, self.most_rank / rank))


_plan: ContextVar[Plan] = ContextVar("plan")


@contextmanager
def following(plan: Plan) -> Iterator[None]:
    """Price the steps taken inside by ``plan``; refuse at once if there are too many."""
    token = _plan.set(plan)
    try:
        afford(0, 0)
        yield
    finally:
        _plan.reset(token)


def afford(size: float, flops: float, rank: int = 1) -> None:
    """Refuse the plan if its steps would each take ``size`` bytes and ``flops`` ∝ rank³."""
    seconds, words = _priced(flops * _plan.get().factor(rank) ** 3)
    work.afford(size, seconds, **words)


def fits(size: float, flops: float) -> bool:
    """Whether ``afford`` would let such steps pass."""
    return size <= limits.COMPUTATION_BYTES and _priced(flops)[0] <= limits.COMPUTATION_SECONDS


def step(size: float, flops: float, rank: int = 1) -> AbstractContextManager[None]:
    """Hold the memory for one step, if the plan can afford such steps. Both grow as rank²."""
    work.checkpoint()
    square = _plan.get().factor(rank) ** 2
    seconds, words = _priced(flops * square)
    work.afford(size * square, seconds, **words)
    return work.reserve(size, seconds, **words)


def _priced(flops: float) -> tuple[float, dict[str, str]]:
    plan = _plan.get()
    return plan.steps * (_STEP_SECONDS + flops / _FLOPS_PER_SECOND), {
        "what": f"This computation on a ring of {plan.cells:,} cells",
        "advice": plan.advice,
        "field": "cells",
    }
