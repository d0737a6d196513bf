"""A model's or a network's numbers, and the residual of each axiom."""

import math
from collections.abc import Callable, Sequence
from html import escape

import panel as pn

from hopfviz.algebra.structure import TOLERANCE
from hopfviz.core.errors import InputError
from hopfviz.dashboard.controls.widgets import TERM_STYLE
from hopfviz.dashboard.glossary import explained
from hopfviz.dashboard.session.runner import Runner
from hopfviz.models.base import Model
from hopfviz.models.facts import algebra_name, dimension_of
from hopfviz.models.network import Network

_SUMMARY_STYLE = """
dl { display: flex; flex-wrap: wrap; justify-content: space-between; gap: 2px 20px; margin: 0; }
dt { font-size: calc(var(--hopfviz-type) - 1px); color: var(--mui-palette-text-secondary); }
dd {
  margin: 0; font-size: calc(var(--hopfviz-type) + 4px); font-weight: 500; line-height: 1.2;
  max-width: 17em; overflow: hidden; text-overflow: ellipsis; white-space: nowrap;
}
p { margin: 6px 0 0; font-size: var(--hopfviz-type); }
:host > div { width: 100%; }
"""
_RESIDUAL_STYLE = """
summary { margin: 0 0 4px; font-size: var(--hopfviz-type); cursor: pointer; }
dl { columns: 14em; column-gap: 22px; margin: 0; font-size: calc(var(--hopfviz-type) - 1px); }
dl div { display: flex; justify-content: space-between; gap: 6px; line-height: 1.35; }
dt { color: var(--mui-palette-text-secondary); white-space: nowrap; }
dd { margin: 0; font-variant-numeric: tabular-nums; white-space: nowrap; }
.fails dt, .fails dd { color: var(--mui-palette-error-main); font-weight: 700; }
:host > div { width: 100%; }
"""


class Facts:
    """Two panes, filled in the background: a large algebra's checks take a second."""

    def __init__(self, runner: Runner) -> None:
        self._runner = runner
        self._shown: Model | None = None
        self.summary, self.residuals = (
            pn.pane.HTML(
                disable_math=True,
                sizing_mode="stretch_width",
                min_width=280,
                margin=(4, 14),
                stylesheets=[style, TERM_STYLE],
                css_classes=[name],
            )
            for name, style in [("facts", _SUMMARY_STYLE), ("residuals", _RESIDUAL_STYLE)]
        )

    def show(self, model: Model) -> None:
        """Describe this model, unless it is already on show."""
        if model is not self._shown:
            self._shown = model
            self._runner.start(
                lambda: (_summary(model), _residuals(model.check())), self._write, self._refuse
            )

    def show_network(
        self,
        find: Callable[[], tuple[Network, Sequence[str]]],
        found: Callable[[], None],
        refused: Callable[[InputError], None],
    ) -> None:
        """Describe the network that ``find`` gives, with its sentences; then call ``found``."""

        def pages() -> tuple[str, str]:
            network, sentences = find()
            return _network_summary(network, sentences), _residuals(network.check())

        def write(written: tuple[str, str]) -> None:
            self._write(written)
            found()

        self._runner.start(pages, write, refused)

    def cancel(self) -> None:
        """Drop what is being worked out."""
        self._runner.cancel()

    def _write(self, pages: tuple[str, str]) -> None:
        self.summary.object, self.residuals.object = pages

    def _refuse(self, error: InputError) -> None:
        self._write((escape(str(error)), ""))


def _summary(model: Model) -> str:
    dimension = dimension_of(model)
    facts = {
        "Model": model.title,
        "Algebra": algebra_name(model),
        "Dimension": dimension,
        "Legs ρ, v": "{}, {}".format(*model.dims),
        "States per cell": f"{model.growth_rate:.4g}",
        "Exponent η": dimension and model.exponent,
        "Dual-unitary": "yes" if model.is_dual_unitary else "no",
    }
    texts = {name: "∞" if fact == math.inf else str(fact) for name, fact in facts.items() if fact}
    return f"<dl>{''.join(map(_entry, texts, texts.values()))}</dl>"


def _network_summary(network: Network, sentences: Sequence[str]) -> str:
    facts = {
        "Network": network.title,
        "Algebra": network.kind,
        "Dimension": str(network.bond_dimension),
        "Lines ρ, v": "{}, {}".format(*network.dims),
        "Semisimple": "yes" if network.is_semisimple else "no",
    }
    entries = "".join(map(_entry, facts, facts.values()))
    return f"<dl>{entries}</dl><p>{escape(' '.join(sentences))}</p>"


def _residuals(residuals: dict[str, float]) -> str:
    failing = [name for name, residual in residuals.items() if not residual <= TOLERANCE]
    verdict = f"{len(failing)} fail" if failing else f"all {len(residuals)} hold to rounding"
    entries = (
        _entry(name, f"{residual:.0e}" if residual else "0", "fails" if name in failing else "")
        for name, residual in residuals.items()
    )
    summary = f"<summary>Residuals of the axioms and equations: {verdict}</summary>"
    return f"<details{' open' * bool(failing)}>{summary}<dl>{''.join(entries)}</dl></details>"


def _entry(name: str, value: str, style: str = "") -> str:
    return f'<div class="{style}"><dt>{explained(name)}</dt><dd>{escape(value)}</dd></div>'
