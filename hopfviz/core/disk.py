"""Reading a user's file, whichever system or editor saved it, and writing one without loss."""

import codecs
import errno
import io
import os
import secrets
import shutil
import zipfile
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

from hopfviz.core import limits
from hopfviz.core.errors import InputError, quoted

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def read_bytes(path: Path, most: int | None = None) -> bytes:
    """A user's file. One that is too large is not read to its end."""
    try:
        with path.open("rb") as file:
            data = file.read((most or limits.FILE_BYTES) + 1)
    except (OSError, ValueError) as error:
        raise _cannot("read", path, error) from None
    require_size(data, path.name, most)
    return data


def _cannot(verb: str, path: Path, error: Exception) -> InputError:
    cause = getattr(error, "strerror", None) or "that is no file name"
    return InputError(f"Cannot {verb} {quoted(str(path), 200)}: {cause}.")


def require_size(data: bytes | str, name: str, most: int | None = None) -> None:
    """Refuse a file, or pasted text, that is past the limit."""
    if len(data) > (most := most or limits.FILE_BYTES):
        raise InputError(f"{name} is past the limit of {most // limits.MEGABYTE} MB.")


def require_unpacked_size(size: int) -> None:
    """Refuse a compressed file whose content is past the limit."""
    if size > limits.FILE_BYTES:
        raise InputError(
            f"The file unpacks to more than the limit of {limits.FILE_BYTES // 2**20} MB."
        )


def unzipped(data: bytes, most: int) -> dict[str, bytes]:
    """Up to ``most`` parts of a zip archive, none unpacked past the size that it declares."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = archive.infolist()
        if not 0 < len(members) <= most:
            raise InputError(f"The file must hold from 1 to {most} arrays or other parts.")
        if any(m.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for m in members):
            raise InputError("The file is not compressed as NumPy or Excel does it; save it again.")
        require_unpacked_size(sum(member.file_size for member in members))
        return {m.filename: archive.open(m).read(m.file_size) for m in members}


def unicode_text(data: bytes) -> str:
    """UTF-8, -16 or -32 as text with plain line ends. Any other byte becomes U+FFFD."""
    encoding = next((codec for mark, codec in _MARKS.items() if data.startswith(mark)), "utf-8")
    if encoding == "utf-8" and b"\0" in data[:2] and any(data[:2]):
        encoding = "utf-16-le" if data[0] else "utf-16-be"
    return plain_lines(data.decode(encoding, errors="replace"))


def plain_lines(text: str) -> str:
    """Text without a byte-order mark or an end-of-file mark, and with "\\n" for each line end."""
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def sync(file: BinaryIO) -> None:
    """Return once what was written is on the disk, where the file system can promise that."""
    file.flush()
    try:
        os.fsync(file.fileno())
    except OSError as error:
        if error.errno not in (errno.EINVAL, errno.ENOTSUP):
            raise


def sync_name(path: Path) -> None:
    """Put a new file's name on the disk. Not every system lets a folder be opened for that."""
    with suppress(OSError):
        folder = os.open(path.resolve().parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)


def require_writable(path: Path) -> None:
    """Refuse a place that ``write_whole`` could not, or should not, write to."""
    try:
        target = Path(os.path.realpath(path))
        target.exists()  # fails on a name that is too long
    except (OSError, ValueError) as error:
        raise _cannot("write", path, error) from None
    if not target.parent.is_dir():
        folder = target.parent if path.is_symlink() else path.parent
        raise InputError(f"There is no folder {folder}; make it first.")
    if target.is_dir():
        raise InputError(f"{path} is a folder; name a file in it.")
    if path.exists() and not target.is_file():
        raise InputError(f"{path} is a pipe or a device; name an ordinary file.")
    if not all(os.access(place, os.W_OK) for place in (target, target.parent) if place.exists()):
        raise InputError(f"Cannot write {path}: it or its folder is read-only.")


def write_whole(path: Path, content: bytes) -> None:
    """Replace a file all at once, so that a kill or a full disk leaves the old one whole.

    A link to the file stays a link, and the file keeps its permissions.
    """
    require_writable(path)
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".hopfviz-{secrets.token_hex(8)}")
    try:
        with draft.open("xb") as file:
            if target.exists():
                with suppress(OSError):  # some file systems have no permissions
                    shutil.copymode(target, draft)
            file.write(content)
            sync(file)
        draft.replace(target)
    except OSError as error:
        raise _cannot("write", path, error) from None
    finally:
        draft.unlink(missing_ok=True)
    sync_name(target)
