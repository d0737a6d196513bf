"""Reading a user's file, whichever system or editor saved it."""

import codecs
from pathlib import Path

from hopfviz.core import limits
from hopfviz.core.errors import InputError, quoted

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def read_bytes(path: Path) -> bytes:
    """A user's file. One that is too large is not read to its end."""
    try:
        with path.open("rb") as file:
            data = file.read(limits.FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or "that is no file name"
        raise InputError(f"Cannot read {quoted(str(path), 200)}: {cause}.") from None
    require_size(data, path.name)
    return data


def require_size(data: bytes | str, name: str) -> None:
    """Refuse a file, or pasted text, that is past the limit."""
    if len(data) > limits.FILE_BYTES:
        raise InputError(f"{name} is past the limit of {limits.FILE_BYTES // 2**20} MB.")


def unicode_text(data: bytes) -> str:
    """UTF-8, -16 or -32 as text with plain line ends. Any other byte becomes U+FFFD."""
    encoding = next((codec for mark, codec in _MARKS.items() if data.startswith(mark)), "utf-8")
    if encoding == "utf-8" and b"\0" in data[:2] and any(data[:2]):
        encoding = "utf-16-le" if data[0] else "utf-16-be"
    return plain_lines(data.decode(encoding, errors="replace"))


def plain_lines(text: str) -> str:
    """Text without a byte-order mark or an end-of-file mark, and with "\\n" for each line end."""
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")
