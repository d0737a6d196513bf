"""What the tabs with a space-time map have in common."""

from typing import Any

import param

from hopfviz.dashboard.requests import Request
from hopfviz.dashboard.view import View

_SPANS = (500, 100, 20, 10, 5, 2)


class MapView(View):
    """A tab with switches for the sublattice and the colour scale of its maps."""

    sublattice: Any = param.Selector(
        objects={"All": "all", "Even (ρ)": "even", "Odd (v)": "odd"},
        label="Sites",
        doc="Even or odd sites alone are shown at whole times, when they hold one kind of leg.",
    )
    symlog = param.Boolean(False, label="Log colours", doc="A symmetric-log colour scale.")

    def map_controls(self) -> list[Any]:
        """The widgets for these two settings."""
        return [self.control("sublattice", width=130), self.control("symlog")]

    def map_options(self) -> dict[str, Any]:
        """These two settings as options for ``plots.plot``."""
        return {"sublattice": self.sublattice, "symlog": self.symlog}


def shorter_spans(experiment: Request) -> list[tuple[Request, str]]:
    """Fallbacks for a map, which gets out of reach long before a curve of the same span does."""
    t_max = experiment.table["t_max"]
    spans = [span for span in _SPANS if span < t_max]
    return [
        (
            experiment.replace({"t_max": span}),
            f"Shown to t = {span}; the full span is out of reach.",
        )
        for span in spans
    ]
