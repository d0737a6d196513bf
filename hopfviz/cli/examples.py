"""The command ``examples``. A wheel carries a copy of the checkout's assets/."""

import re
from pathlib import Path

from hopfviz.cli.computing import say
from hopfviz.core.disk import write_whole

_PACKAGE = Path(__file__).parents[1]
FOLDER = _PACKAGE / "assets" if (_PACKAGE / "assets").is_dir() else _PACKAGE.parent / "assets"

_TITLE = re.compile(rb'(?:\A# |\A"""|"source": \[\s*"# )(.*?)(?:"""|\\n",)?\r?\n')


def examples(folder: Path | None = None, /) -> None:
    """List the example files and notebooks, or copy them.

    Args:
        folder: Where to copy them. The manual calls it assets. A file that is there is left alone.
    """
    if folder is None:
        for name in _names():
            title = _TITLE.search((FOLDER / name).read_bytes())
            print(f"{name.as_posix():42} {title[1].decode() if title else ''}".rstrip())
        return
    if changed := copy_examples(folder):
        say(f"These differ from the examples, and were kept: {', '.join(map(str, changed))}.")
    print(f"The examples are in {folder}.")


def copy_examples(folder: Path) -> list[Path]:
    """Write the files that are missing, and return those that are there with other content."""
    changed = []
    for name in _names():
        target, content = folder / name, (FOLDER / name).read_bytes()
        target.parent.mkdir(parents=True, exist_ok=True)
        if not target.exists():
            write_whole(target, content)
        elif target.read_bytes() != content:
            changed.append(target)
    return changed


def _names() -> list[Path]:
    return sorted(path.relative_to(FOLDER) for path in FOLDER.glob("*/[!.]*.*"))
