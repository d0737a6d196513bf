"""The text of experiment and scan files, whichever system or editor saved it."""

import re
import tomllib
from collections.abc import Mapping
from typing import Any

import tomli_w

from hopfviz.core import limits
from hopfviz.core.disk import plain_lines, require_size, unicode_text
from hopfviz.core.errors import InputError, quoted

_NONE = "none"
"""TOML has no None, so a file spells it as this word."""

_KEY_PARTS = 20
_LONGEST_KEY = 1000
_MOST_KEYS = 4 * limits.SCAN_POINTS
_TEXT_OR_COMMENT = re.compile(
    r'''"""(?:[^"\\]++|\\.|"(?!""))*+"{0,5}|"(?:[^"\\\n]++|\\.)*+"?|'''
    r"'''.*?(?:'{3,5}|\Z)|'[^'\n]*+'?|#[^\n]*+",
    re.DOTALL,
)
_TOO_LARGE = {
    f"a key of more than {_KEY_PARTS} dotted parts": rf"\.(?:[\w \t-]*+\.){{{_KEY_PARTS - 1}}}",
    f"too long a number or key, of {_LONGEST_KEY:,} characters or more": rf"\b\w{{{_LONGEST_KEY}}}",
}
_KEY = re.compile(r"(?m)^[ \t]*+\[\[?[\w \t.-]++\]\]?[ \t]*+$|(?<![\w \t.-])[\w \t.-]++=")


def decoded(data: bytes, name: str) -> str:
    """Text with plain line ends.

    The bytes of an old code page could mean several things. They pass in a comment, where that
    does not matter, and are refused elsewhere.
    """
    text = unicode_text(data)
    for number, line in enumerate(text.split("\n") if "\ufffd" in text else [], 1):
        if "\ufffd" in line.partition("#")[0]:
            raise InputError(f"Line {number} of {name} is not UTF-8 text; save the file as UTF-8.")
    return text


def toml_table(text: str) -> dict[str, Any]:
    """Read TOML. A refusal quotes the line at fault."""
    require_size(text, "The experiment")
    text = plain_lines(text).replace("\xa0", " ")
    _require_small(text)
    try:
        return _swapped(tomllib.loads(text), _NONE, None)
    except tomllib.TOMLDecodeError as error:
        place = re.search(r"at line (\d+)", str(error))
        line = text.split("\n")[int(place[1]) - 1] if place else text.rstrip().rpartition("\n")[2]
        raise InputError(
            f"The experiment is not valid TOML: {str(error)[:200]}: {quoted(line.strip(), 60)}. "
            + _advice(line)
        ) from None
    except ValueError:
        raise InputError("The experiment has too long a number.") from None
    except RecursionError:
        raise InputError("The experiment has too many brackets inside brackets.") from None


def _require_small(text: str) -> None:
    """Refuse what would take the TOML reader far more memory than the text itself takes.

    It needs a kilobyte for each key, and the square of the number of parts for a dotted key.
    """
    bare = _TEXT_OR_COMMENT.sub(
        lambda match: "" if match[0][0] == "#" else "_" + "\n" * match[0].count("\n"), text
    )
    for cause, pattern in _TOO_LARGE.items():
        if found := re.search(pattern, bare):
            line = bare.count("\n", 0, found.start()) + 1
            raise InputError(f"Line {line} of the experiment has {cause}.")
    if sum(1 + key[0].count(".") for key in _KEY.finditer(bare)) > _MOST_KEYS:
        raise InputError(f"The experiment has more than {_MOST_KEYS:,} keys.")


def _advice(line: str) -> str:
    if re.search("[“”‘’]", line):
        return "Use straight quotes."
    if "\\" in line:
        return "Write a Windows path with / or in 'single quotes'."
    return 'Each line reads like t_max = 2.5, state = "+" or connected = true.'


def toml_text(table: Mapping[str, Any]) -> str:
    """Write TOML, with each list on one line."""
    text = tomli_w.dumps(_swapped(dict(table), None, _NONE), indent=0)
    return text.replace("[\n", "[").replace(",\n]", "]").replace(",\n", ", ")


def _swapped(value: Any, old: str | None, new: str | None) -> Any:
    if isinstance(value, dict):
        return {key: _swapped(item, old, new) for key, item in value.items()}
    if isinstance(value, list):
        return [_swapped(item, old, new) for item in value]
    return new if (value.lower() if isinstance(value, str) else value) == old else value
