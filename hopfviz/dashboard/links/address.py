"""The page's settings as a URL.

Each setting is one field, as in ``?model=Dihedral&model.n=4&state=%2B&tab=scrambling``. Fields
too long for a server's request line, such as a pasted gate, are compressed into the fragment.
"""

import base64
import json
import zlib
from collections.abc import Iterable, Mapping
from typing import Any
from urllib.parse import parse_qsl, urlencode

from hopfviz.core import limits
from hopfviz.core.errors import InputError, quoted

_LONGEST_UNPACKED = 2000
_LONGEST_ADDRESS = 2_000_000  # Chromium's limit
_MOST_FIELDS = 200
_MOST_BRACKETS = 300_000  # no other thread runs while the JSON parser makes its lists
_PACKED = "packed="


class Fields(dict[str, str]):
    """A link's fields by name, and the ``problems`` with those that could not be kept."""

    def __init__(self, pairs: Iterable[tuple[str, str | bytes]] = ()) -> None:
        self.problems: list[str] = []
        for count, (name, value) in enumerate(pairs):
            if count == _MOST_FIELDS:
                self.problems.append(f"Only its first {_MOST_FIELDS} fields were read.")
                break
            try:
                text = value.decode() if isinstance(value, bytes) else value
            except UnicodeDecodeError:
                self.problems.append(f"{quoted(name)}: Its value is not UTF-8 text.")
                continue
            if self.get(name, text) != text:
                self.problems.append(f"{quoted(name)}: It is given twice; the last value counts.")
            self[name] = text


def write_value(value: Any) -> str:
    """A value as JSON, but text without its quotes where that is not ambiguous.

    >>> write_value("Z"), write_value("21"), write_value([2, 3])
    ('Z', '"21"', '[2,3]')
    """
    if isinstance(value, str) and not value.lstrip().startswith(("[", "{")):
        try:
            json.loads(value)
        except json.JSONDecodeError:
            return value
        except ValueError:  # a number of thousands of digits
            pass
    return json.dumps(value, separators=(",", ":"))


def read_value(text: str) -> Any:
    """The reverse of ``write_value``."""
    if text.count("[") + text.count("{") > _MOST_BRACKETS:
        raise InputError(f"Its value has more than {_MOST_BRACKETS:,} lists and tables.")
    try:
        value = json.loads(text)
    except json.JSONDecodeError:
        return text
    except ValueError:
        raise InputError(f"{quoted(text)} has too many digits.") from None
    except RecursionError:
        raise InputError(f"{quoted(text)} is nested too deeply.") from None
    inside = [value]
    for _ in range(limits.TEXT_NESTING):
        rows = (item.values() if isinstance(item, dict) else item for item in inside)
        inside = [item for row in rows if _is_nested(row) for item in row if _is_nested(item)]
    if inside:
        raise InputError(f"{quoted(text)} is nested too deeply.")
    return value


def _is_nested(value: object) -> bool:
    return not (value is None or isinstance(value, str | int | float))


def table_fields(name: str, head: str, table: Mapping[str, Any]) -> dict[str, str]:
    """A table as fields, with its entry ``head`` under the bare name.

    >>> table_fields("model", "family", {"family": "Dihedral", "n": 4})
    {'model': 'Dihedral', 'model.n': '4'}
    """
    return {
        name if key == head else f"{name}.{key}": write_value(value) for key, value in table.items()
    }


def write_address(fields: Mapping[str, str]) -> str:
    """What follows the path in the page's URL."""
    encoded = urlencode(fields, safe=",:", errors="replace")
    if len(encoded) <= _LONGEST_UNPACKED:
        return f"?{encoded}" if encoded else ""
    packed = base64.urlsafe_b64encode(zlib.compress(encoded.encode(), 3)).decode()
    if len(packed) > _LONGEST_ADDRESS or len(encoded) > limits.FILE_BYTES:
        raise InputError("These settings are too large for a link; share the experiment file.")
    return f"#{_PACKED}{packed}"


def read_address(address: str) -> Fields:
    """The fields in what follows a URL's path: those packed in its fragment, or else its query."""
    query, _, fragment = address.removeprefix("?").partition("#")
    if not fragment.startswith(_PACKED):
        return Fields(parse_qsl(query, keep_blank_values=True))
    unpacker = zlib.decompressobj()
    try:
        packed = base64.urlsafe_b64decode(fragment.removeprefix(_PACKED) + "==")
        encoded = unpacker.decompress(packed, limits.FILE_BYTES).decode()
        if unpacker.eof:
            return Fields(parse_qsl(encoded, keep_blank_values=True, max_num_fields=_MOST_FIELDS))
    except (ValueError, zlib.error):
        pass
    raise InputError("The link is cut short, damaged or too large; copy the whole of it again.")
