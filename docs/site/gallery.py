"""The gallery: every figure of the paper and every example, each with the code that drew it."""

import html
import re
import textwrap
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from docs.site.results import picture
from hopfviz.cli.examples import FOLDER
from hopfviz.dashboard.tabs.circuit.examples import EXAMPLES
from hopfviz.dashboard.tabs.circuit.scene import request
from hopfviz.experiment import Experiment
from hopfviz.experiment.presets import paper_figures
from hopfviz.models import detuned
from hopfviz.models.registry import from_spec
from hopfviz.plots.export import export

Entry = tuple[str, str, Experiment, dict[str, Any]]
"""A title, a caption, what to compute, and options for ``plot``."""


def sections(folder: Path) -> str:
    """The gallery's Markdown. Pictures go into ``folder``."""
    groups = {
        "The paper's figures": _paper(),
        "The dashboard's examples": _dashboard(),
        "Experiment files": _files(),
    }
    text = ""
    for heading, entries in groups.items():
        text += f"\n## {heading}\n"
        for title, caption, experiment, look in entries:
            options = "".join(f", {name}={value!r}" for name, value in look.items())
            code = experiment.snippet().replace("\n", "\nfrom hopfviz.plots import plot\n", 1)
            exec(code, names := {})
            content = export(experiment, names["result"], "png", **look)
            text += f"\n### {title}\n\n{html.escape(caption, quote=False)}\n"
            text += picture(folder, f"gallery-{len(text)}", content, title.replace(":", ","))
            text += f"\n```python\n{code}plot(result{options})\n```\n"
    return text


def _paper() -> Iterator[Entry]:
    for name, figure in paper_figures().items():
        yield (
            figure.title,
            f"{figure.caption} Its name is `{name}`.",
            figure.experiment,
            figure.look,
        )


def _dashboard() -> Iterator[Entry]:
    for title, example in EXAMPLES.items():
        settings, model, t_max = example.settings, example.model, example.t_max
        caption = example.caption
        if strength := settings.pop("strength"):
            model, t_max = detuned(from_spec(model), strength).to_spec(), 4
            caption = caption.partition(". ")[0] + ", so this is simulated."
        asked = request(model, example.state, t_max, **settings)
        yield title, caption, Experiment.from_dict(asked), {}


def _files() -> Iterator[Entry]:
    for path in sorted((FOLDER / "experiments").glob("*.toml")):
        comment = re.match(r"(#.*\n)*", path.read_text("utf-8"))[0].replace("#", "")
        caption = textwrap.shorten(comment, 1000)
        yield f"`{path.name}`", caption, Experiment.load(path), {}
