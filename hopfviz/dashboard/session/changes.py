"""Noticing that a value has changed, however large it is."""

from collections.abc import Callable, Sequence
from typing import Any

import param


def same(first: object, second: object) -> bool:
    """Whether two values are known to be equal."""
    try:
        return first is second or bool(first == second)
    except ValueError:  # arrays
        return False


def watch(
    owner: param.Parameterized,
    callback: Callable[..., None],
    names: Sequence[str],
    precedence: int = 0,
) -> None:
    """Param's ``watch``, whose own comparison takes seconds over the lists of an uploaded MPS."""

    def if_changed(*events: Any) -> None:
        if changes := [e for e in events if e.type == "triggered" or not same(e.old, e.new)]:
            callback(*changes)

    if names:
        owner.param.watch(if_changed, list(names), onlychanged=False, precedence=precedence)


def tie(first: Any, name: str, second: Any, other_name: str) -> None:
    """Keep two parameters equal, starting from the first one's value."""
    setattr(second, other_name, getattr(first, name))
    first.param.watch(lambda _: setattr(second, other_name, getattr(first, name)), name)
    second.param.watch(lambda _: setattr(first, name, getattr(second, other_name)), other_name)
