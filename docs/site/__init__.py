"""What the site adds to the Markdown in docs/: results, formulas, the gallery and the reference."""

import re
import shutil
from pathlib import Path

from sphinx.application import Sphinx

from docs.site import formulas, gallery, reference, results

_ROOT = Path(__file__).parents[2]
_NOTEBOOK_LINK = re.compile(r"\.\./assets/notebooks/([\w-]+)\.ipynb")
_PAPER_LINK = re.compile(r"\.\./hopfviz/paper(?:/(\w+)\.py|/)?(?=\))")


def setup(app: Sphinx) -> None:
    formulas.register(app)
    app.connect("autodoc-process-docstring", reference.escape_kets, priority=100)
    app.connect("builder-inited", _write_pages)
    app.connect("source-read", _complete)


def _write_pages(app: Sphinx) -> None:
    folder = Path(app.srcdir) / "generated"
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    for notebook in (_ROOT / "assets" / "notebooks").glob("*.ipynb"):
        (folder / f"{notebook.stem}.md").write_text(results.notebook_page(notebook), "utf-8")
    (folder / "paper.md").write_text(reference.paper_source(), "utf-8")


def _complete(app: Sphinx, name: str, source: list[str]) -> None:
    folder, text = Path(app.srcdir) / "generated", source[0]
    if name == "gallery":
        text += gallery.sections(folder)
    elif name == "api":
        text = reference.with_docstrings(text)
    elif name != "generated/paper":
        text = results.with_results(text, folder, Path(name).name)
    if name == "index":
        text += (Path(__file__).parent / "contents.md").read_text("utf-8")
    text = _NOTEBOOK_LINK.sub(r"generated/\1.md", text) if "/" not in name else text
    source[0] = _PAPER_LINK.sub(
        lambda link: "generated/paper.md" + (f"#{link[1]}py" if link[1] else ""), text
    )
