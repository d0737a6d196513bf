"""The pages of the Learn tab: the lessons in their order, and then the paper's figures."""

import os
from dataclasses import dataclass
from pathlib import Path

from hopfviz.core.disk import read_bytes, unicode_text
from hopfviz.core.errors import InputError
from hopfviz.dashboard.tabs.learn.lesson import Lesson, read_lesson
from hopfviz.dashboard.tabs.learn.prose import lesson_html
from hopfviz.experiment.presets import paper_figures

BUILT_IN = Path(__file__).parents[2] / "lessons"

_MOST_FILES = 100
_CREDIT = (
    "Computed afresh, after Zhiyuan Wang, *Hopf algebras and solvable unitary circuits*, "
    "arXiv:2409.17215.\n\n**Open in its tab** lets you change the model, the state and the time."
)


@dataclass(frozen=True)
class Course:
    """Pages by the name that a link uses, and what was wrong with each file that is left out."""

    pages: dict[str, Lesson]
    problems: list[str]


def load_course() -> Course:
    """Read the lessons afresh, so that a teacher's edit shows when the page is reloaded.

    Those in the folder that HOPFVIZ_LESSONS names join the built-in ones in the order of their file
    names, and replace any of the same name.
    """
    pages: dict[str, Lesson] = {}
    problems: list[str] = []
    own = os.environ.get("HOPFVIZ_LESSONS")
    for folder in [BUILT_IN, *([Path(own).expanduser()] if own else [])]:
        for path in _lesson_files(folder, problems):
            try:
                pages[path.stem] = read_lesson(unicode_text(read_bytes(path)), folder)
            except InputError as error:
                problems.append(f"{path.name} is left out. {error}")
    pages = dict(sorted(pages.items()))
    for name, figure in paper_figures().items():
        page = lesson_html(figure.title, f"{figure.caption}\n\n{_CREDIT}")
        pages.setdefault(name, Lesson(figure.title, page, figure.experiment, look=figure.look))
    return Course(pages, problems)


def _lesson_files(folder: Path, problems: list[str]) -> list[Path]:
    try:
        files = sorted(path for path in folder.iterdir() if path.suffix.lower() == ".md")
    except OSError as error:
        problems.append(f"The lesson folder {folder.name!r} cannot be read: {error.strerror}.")
        return []
    if not 0 < len(files) <= _MOST_FILES:
        problems.append(f"The lesson folder must hold from 1 to {_MOST_FILES} .md files.")
    return [path for path in files[:_MOST_FILES] if not path.name.startswith(".")]
