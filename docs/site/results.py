"""Run a page's Python, and put under each block what it prints and the plot that it ends on."""

import ast
import contextlib
import io
import json
import re
import tempfile
from pathlib import Path
from typing import Any

import holoviews as hv

from hopfviz.cli.examples import copy_examples
from hopfviz.plots.export import export_picture
from hopfviz.plots.export_caption import Caption

_BLOCK = re.compile(r"^```python\n(.*?)^```\n", re.DOTALL | re.MULTILINE)


def with_results(text: str, folder: Path, page: str) -> str:
    """The page's text with its results. Pictures go into ``folder``."""
    names: dict[str, Any] = {"__name__": "__main__"}

    def run(block: re.Match[str]) -> str:
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            value = _last_value(block[1], names)
        shown, pictures = printed.getvalue(), ""
        if isinstance(value, hv.core.Dimensioned):
            for number, plot in enumerate(value if isinstance(value, hv.Layout) else [value]):
                content = export_picture(plot, Caption("", "", ""), "png")
                name = f"{page}-{block.start()}-{number}"
                pictures += picture(folder, name, content, "The plot that this code draws")
        elif value is not None:
            shown += f"{value!r}\n"
        return (
            block[0]
            + (f"\n```{{code-block}} text\n:class: output\n\n{shown}```\n" if shown else "")
            + pictures
        )

    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        copy_examples(Path("assets"))
        return _BLOCK.sub(run, text)


def _last_value(code: str, names: dict[str, Any]) -> Any:
    *body, last = ast.parse(code).body
    ends_on_value = isinstance(last, ast.Expr)
    exec(compile(ast.Module(body + [last] * (not ends_on_value), []), "page", "exec"), names)
    return (
        eval(compile(ast.Expression(last.value), "page", "eval"), names) if ends_on_value else None
    )


def picture(folder: Path, name: str, content: bytes, description: str) -> str:
    """Save a PNG, and give the Markdown that shows it."""
    (folder / f"{name}.png").write_bytes(content)
    return f"\n```{{image}} /{folder.name}/{name}.png\n:class: result\n:alt: {description}\n```\n"


def notebook_page(path: Path) -> str:
    """A notebook as Markdown. A cell tagged ``live`` needs Jupyter, and so is not run."""
    parts = []
    for cell in json.loads(path.read_text("utf-8"))["cells"]:
        source = "".join(cell["source"]).rstrip()
        language = "py" if "live" in cell["metadata"].get("tags", ()) else "python"
        parts.append(f"```{language}\n{source}\n```" if cell["cell_type"] == "code" else source)
    link = f"This page is [a notebook](../../assets/notebooks/{path.name}) that you can run."
    return "\n\n".join([parts[0], link, *parts[1:]]) + "\n"
