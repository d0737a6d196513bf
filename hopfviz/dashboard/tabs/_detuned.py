"""An experiment beside the same for a detuned gate."""

from collections.abc import Sequence

from hopfviz.dashboard.figure.content import Data, gather
from hopfviz.dashboard.session.requests import Request
from hopfviz.models.any_gate import detuned
from hopfviz.models.base import Model


def beside_detuned(attempts: Sequence[tuple[Request, str]], model: Model, strength: float) -> Data:
    """The first attempt in reach, and with a ``strength`` the extra ``detuned_gate``."""
    other = {"model": detuned(model, strength).to_spec()} if strength else None
    return gather(attempts, {}, {"detuned_gate": attempts[0][0] | other} if other else {})
