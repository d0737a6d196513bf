"""The one exception by which hopfviz refuses a request."""

import difflib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager


class InputError(ValueError):
    """A refusal. The message names the cause and the way out.

    ``field`` is the argument at fault, such as ``"state"`` or ``"alpha"``, when one is known.
    The dashboard uses it to put the message beside the right control.
    """

    def __init__(self, message: str, field: str | None = None) -> None:
        super().__init__(message)
        self.field = field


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


def suggestion(word: object, choices: Iterable[str]) -> str:
    """A sentence that offers the choice nearest to a mistyped word, or else lists them all.

    >>> suggestion("tmax", ["t_max", "alpha"])
    "Did you mean 't_max'?"
    """
    by_lower = {choice.lower(): choice for choice in choices}
    text = word if isinstance(word, str) else quoted(word)
    nearest = difflib.get_close_matches(text[:100].lower(), by_lower, n=1)
    if nearest:
        return f"Did you mean {by_lower[nearest[0]]!r}?"
    return f"Choose from {', '.join(by_lower.values())}."
