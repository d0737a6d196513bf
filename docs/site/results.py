"""Run a page's Python, and put under each block what it prints and the plot that it ends on."""

import ast
import contextlib
import io
import json
import re
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import holoviews as hv

from hopfviz.cli.examples import copy_examples
from hopfviz.plots import save

_BLOCK = re.compile(r"^```python\n(.*?)^```\n", re.DOTALL | re.MULTILINE)


def with_results(text: str, folder: Path, page: str) -> str:
    """The page's text with its results. Pictures go into ``folder``."""
    names: dict[str, Any] = {"__name__": "__main__"}

    def run(block: re.Match[str]) -> str:
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            value = last_value(block[1], names)
        shown, pictures = printed.getvalue(), ""
        if isinstance(value, hv.core.Dimensioned):
            for number, plot in enumerate(value if isinstance(value, hv.Layout) else [value]):
                pictures += picture(plot, folder / f"{page}-{block.start()}-{number}.png")
        elif value is not None:
            shown += f"{value!r}\n"
        return (
            block[0]
            + (f"\n```{{code-block}} text\n:class: output\n\n{shown}```\n" if shown else "")
            + pictures
        )

    with beside_the_examples():
        return _BLOCK.sub(run, text)


@contextlib.contextmanager
def beside_the_examples() -> Iterator[None]:
    """Work in a scratch folder that holds assets/."""
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        copy_examples(Path("assets"))
        yield


def last_value(code: str, names: dict[str, Any]) -> Any:
    """Run code as a notebook runs a cell."""
    *body, last = ast.parse(code).body
    ends_on_value = isinstance(last, ast.Expr)
    exec(compile(ast.Module(body + [last] * (not ends_on_value), []), "page", "exec"), names)
    return (
        eval(compile(ast.Expression(last.value), "page", "eval"), names) if ends_on_value else None
    )


def picture(plot: Any, path: Path, description: str = "The plot that this code draws") -> str:
    """Save a plot, and give the Markdown that shows it."""
    save(plot, path)
    return f"\n```{{image}} /generated/{path.name}\n:class: result\n:alt: {description}\n```\n"


def notebook_page(path: Path) -> str:
    """A notebook as Markdown. A cell tagged ``live`` needs Jupyter, and so is not run."""
    parts = []
    for cell in json.loads(path.read_text("utf-8"))["cells"]:
        source = "".join(cell["source"]).rstrip()
        if "live" in cell["metadata"].get("tags", ()):
            parts.append(f"```py\n{source}\n```\n\n*The tab shows when you run the notebook.*")
        else:
            parts.append(f"```python\n{source}\n```" if cell["cell_type"] == "code" else source)
    title, _, text = "\n\n".join(parts).partition("\n")
    link = f"This page is [a notebook](../../assets/notebooks/{path.name}) that you can run."
    return f"{title}\n\n{link}\n{text}\n"
