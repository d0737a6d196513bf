"""The cost of sweeps whose ranks are not known beforehand.

The ranks level off within a few sites of the start of a sweep. So a computation announces how many
steps it will take, and before each step the whole plan is priced as if every step were that one.
"""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

from hopfviz.contraction.cost import CALL, Cost, task
from hopfviz.core import work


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
        with task(f"This computation on a ring of {plan.cells:,} cells", plan.advice, "cells"):
            whole(Cost()).afford()
            yield
    finally:
        _plan.reset(token)


def whole(step: Cost, rank: int = 1, power: int = 3) -> Cost:
    """The plan's cost if every step were this one, whose cost grows as a power of its rank."""
    plan = _plan.get()
    growth = plan.factor(rank) ** power
    return Cost(step.size * growth, (15 * CALL + step.products * growth) * plan.steps)


def reserved(step: Cost, rank: int = 1) -> work.Reservation:
    """Hold the memory for one step whose cost grows as rank², if the plan can afford such steps."""
    work.checkpoint()
    whole(step, rank, power=2).afford()
    return step.reserved()
