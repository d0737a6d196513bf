"""The gallery: every figure of the paper and every example, each with the code that drew it."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from docs.site.results import beside_the_examples, last_value, picture
from hopfviz.cli.examples import FOLDER
from hopfviz.dashboard.tabs.circuit.examples import EXAMPLES
from hopfviz.dashboard.tabs.circuit.scene import request
from hopfviz.experiment import Experiment
from hopfviz.experiment.presets import paper_figures

Entry = tuple[str, str, str]
"""A title, a caption, and code that ends on a plot."""

_NUMBERS = {"d3": 1, "observables": 3, "-w": 4, "fibonacci-entropy": 5, "otoc": 6}
"""The paper's figure for each part of a name."""

_START = "import hopfviz as hz\nfrom hopfviz.plots import plot\n\n"


def sections(folder: Path) -> str:
    """The gallery's Markdown. Pictures go into ``folder``."""
    groups = {
        "The paper's figures": _paper(),
        "The dashboard's examples": _dashboard(),
        "Experiment files": _files(),
    }
    text = ""
    with beside_the_examples():
        for heading, entries in groups.items():
            text += f"\n## {heading}\n"
            for title, caption, code in entries:
                text += f"\n### {title}\n\n{caption}\n"
                path = folder / f"gallery-{len(text)}.png"
                text += picture(last_value(code, {}), path, title.replace(":", ","))
                text += f"\n```python\n{code}\n```\n"
    return text


def _code(experiment: Experiment, **look: Any) -> str:
    options = "".join(f", {name}={value!r}" for name, value in look.items())
    return _START + experiment.snippet().partition("\n\n")[2] + f"plot(result{options})"


def _paper() -> Iterator[Entry]:
    for name, figure in paper_figures().items():
        number = next(number for part, number in _NUMBERS.items() if part in name)
        caption = f"From Fig. {number}. {figure.caption} The command writes it as `{name}.pdf`."
        yield figure.title, caption, _code(figure.experiment, **figure.look)


def _dashboard() -> Iterator[Entry]:
    for title, example in EXAMPLES.items():
        settings, caption = example.settings, example.caption
        strength = settings.pop("strength")
        t_max = 4 if strength else example.t_max
        code = _code(Experiment.from_dict(request(example.model, example.state, t_max, **settings)))
        if strength:
            code = code.replace("\nresult =", f"\nmodel = hz.detuned(model, {strength})\nresult =")
            caption = caption.partition(". ")[0] + ", so this is simulated."
        yield title, caption, code


def _files() -> Iterator[Entry]:
    for path in sorted((FOLDER / "experiments").glob("*.toml")):
        text = path.read_text("utf-8")
        code = f'plot(hz.Experiment.load("assets/experiments/{path.name}").run())'
        shown = re.sub(r"(?m)^#.*\n", "", text)
        caption = f"{text.splitlines()[0].removeprefix('# ')}\n\n```toml\n{shown}```"
        yield f"`{path.name}`", caption, _START + code
