"""The pages that are read off the code: the API, and the paper's method."""

import inspect
import pkgutil
import re
from pathlib import Path
from typing import Any

import hopfviz as hz
from hopfviz import paper
from hopfviz.models.base import Model

_NAMES = re.compile(r"^- `([\w.]+)`(?:, `[\w.]+`)*$", re.MULTILINE)


def with_docstrings(text: str) -> str:
    """Each line of the API page that lists names, replaced by their docstrings."""

    def entry(name: str) -> str:
        path = name if "." in name else f"hopfviz.{name}"
        item = pkgutil.resolve_name(path)
        if not inspect.isclass(item):
            return f".. autofunction:: {path}\n"
        if item is not Model and issubclass(item, Model):
            shown = [n for n in item.parameter_names() if (item.param[n].precedence or 0) >= 0]
            defaults = ", ".join(f"{n}={item.param[n].default!r}" for n in shown)
            return f".. autoclass:: {path}(*, {defaults})\n".replace("(*, )", "()")
        inherited = "   :inherited-members:\n" * (item is hz.Experiment)
        members = "   :members:\n   :exclude-members: name\n" * (item is not hz.State)
        return f".. autoclass:: {path}{'()' * (item is hz.State)}\n{members}{inherited}"

    def entries(line: re.Match[str]) -> str:
        directives = map(entry, re.findall(r"[\w.]+", line[0]))
        return "\n```{eval-rst}\n" + "\n".join(directives) + "```\n"

    return _NAMES.sub(entries, text)


def escape_kets(app: Any, kind: str, name: str, item: Any, options: Any, lines: list[str]) -> None:
    """Keep Sphinx from taking a docstring's | and * for markup. Examples come last, and stay."""
    for number, line in enumerate(lines):
        if line.lstrip().startswith(">>>"):
            break
        lines[number] = re.sub(r"(``.*?``|\*\*\w+\*\*)|[|*]", lambda m: m[1] or "\\" + m[0], line)


def paper_source() -> str:
    """A page with the source of ``hopfviz.paper``, in the order in which it is best read."""
    folder, text = Path(paper.__file__).parent, "# The method in NumPy\n"
    text += f"\n```text\n{inspect.getdoc(paper)}\n```\n"
    order = (paper.__doc__ or "").find
    for path in sorted(folder.glob("[a-z]*.py"), key=lambda path: order(path.name)):
        text += f"\n## {path.name}\n\n```python\n{path.read_text('utf-8')}```\n"
    return text
