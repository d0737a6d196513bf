"""The exception by which hopfviz refuses a request, and the wording of its messages."""

import difflib
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager


class InputError(ValueError):
    """A refusal. The message names the cause and the way out.

    Args:
        message: A sentence or two for the user.
        field: The argument at fault, such as ``"state"``, when one is known.
            The dashboard puts the message beside its control.
    """

    def __init__(self, message: str, field: str | None = None) -> None:
        super().__init__(message)
        self.field = field


class NoAlgebra(InputError):
    """The refusal of a gate that is unitary, and so could be simulated."""


class OutOfReach(InputError):
    """The refusal of a time span, where a shorter one works.

    ``reach`` is the longest that does, and ``quick`` the longest that takes about a second.
    """

    reach = quick = 0.0


@contextmanager
def blame(field: str) -> Iterator[None]:
    """Attribute any refusal raised inside to the argument ``field``."""
    try:
        yield
    except InputError as error:
        error.field = field
        raise


def quoted(value: object, width: int = 40) -> str:
    """Show a user's value in a message: on one line, and short however long the value is."""
    try:
        text = " ".join(repr(value).split())
    except (ValueError, RecursionError):  # an integer of thousands of digits, or endless nesting
        return f"a very large {type(value).__name__}"
    return text if len(text) <= width else text[: width - 1] + "…"


def suggestion(given: object, choices: Iterable[str]) -> str:
    """A sentence that offers the choice nearest to a mistyped one, or else lists them all.

    >>> suggestion("tmax", ["t_max", "alpha"])
    "Did you mean 't_max'?"
    """
    by_lower = {choice.lower(): choice for choice in choices}
    text = given if isinstance(given, str) else quoted(given)
    nearest = difflib.get_close_matches(text[:100].lower(), by_lower, n=1)
    if nearest:
        return f"Did you mean {by_lower[nearest[0]]!r}?"
    return f"Choose from {', '.join(by_lower.values())}."


def spelled(given: object, choices: Collection[str]) -> str | None:
    """The choice that was written in any letter case, if any was."""
    text = given.strip() if isinstance(given, str) else ""
    return text if text in choices else {one.lower(): one for one in choices}.get(text.lower())


def exactly_one_of(
    given: object, choices: Collection[str], kind: str, field: str | None = None
) -> str:
    """One of the choices to the letter, or a refusal that names the nearest.

    ``field`` is ``kind`` unless it is given.
    """
    if not isinstance(given, str) or given not in choices:
        advice = suggestion(given, choices)
        raise InputError(f"There is no {kind} {quoted(given)}. {advice}", field or kind)
    return given


def one_of(given: object, choices: Collection[str], kind: str, field: str | None = None) -> str:
    """The same, in any letter case."""
    return exactly_one_of(spelled(given, choices) or given, choices, kind, field)


def require_known(
    keys: Iterable[str], known: Collection[str], owner: str, field: str | None = None
) -> None:
    """Refuse a mistyped key, and name the nearest right one."""
    for key in keys:
        if key not in known:
            advice = suggestion(key, known) if known else "It has none."
            raise InputError(f"{owner} has no key {quoted(key)}. {advice}", field or key)
