"""What the tabs with a space-time map or a light cone have in common."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import param

from hopfviz.dashboard.controls import page, side_by_side, stacked, toolbar
from hopfviz.dashboard.session.requests import Request
from hopfviz.dashboard.view import View
from hopfviz.plots.cuts import cut, cut_curve, marked_map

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
    return [
        (experiment | {"t_max": span}, f"Shown to t = {span}; the full span is out of reach.")
        for span in _SPANS
        if span < experiment["t_max"]
    ]


class ConeView(MapView):
    """A map and the cuts through a clicked point. Its ``refresh`` calls ``show_cone``."""

    origin = param.Integer(0, label="Origin")
    cut_site = param.Integer(None, allow_None=True, doc="The clicked site; None until a click.")
    cut_t = param.Number(None, allow_None=True, doc="The clicked time; None until a click.")

    def lay_out(self, *controls: Any, beside: Any = None) -> Any:
        """The tab's layout, with its own controls first, and any figure ``beside`` the map."""
        self.cone = self.figure("map", on_tap=self._move_cuts, styles={"flex": "5 1 0"})
        self.cuts = {
            "site": self.figure("across", title="Cut across the chain"),
            "t": self.figure(
                "along", title="Cut through time", caption="Click on the map to move both."
            ),
        }
        right = stacked(*self.cuts.values(), flex="3 1 0")
        if beside is not None:
            cuts = side_by_side(*self.cuts.values())
            cuts.styles = {"flex": "2 1 0"}
            right = stacked(beside, cuts, flex="6 1 0")
        return page(
            toolbar(*controls, self.control("origin", width=90), *self.map_controls()),
            side_by_side(self.cone, right),
        )

    def show_cone(self, experiment: Request, title: str) -> None:
        """Show the map and both cuts, all from one computation."""
        beside = self.origin + round(self.store.t_max / 4)
        point: dict[str, Any] = {
            "site": beside if self.cut_site is None else self.cut_site,
            "t": self.store.t_max / 2 if self.cut_t is None else self.cut_t,
        }
        fallbacks = shorter_spans(experiment)
        self.cone.show(
            experiment, marked_map, title=title, fallbacks=fallbacks, **point, **self.map_options()
        )
        for along, figure in self.cuts.items():
            where: dict[str, Any] = {"along": along, "sublattice": self.sublattice, **point}
            figure.excerpt = partial(cut, **where)
            figure.show(experiment, cut_curve, fallbacks=fallbacks, quiet=True, **where)

    def adopt_cone(self, arguments: Mapping[str, Any], **settings: Any) -> bool:
        """Take an experiment's origin and these settings, unless it asks for particular sites."""
        if arguments["sites"] is not None:
            return False
        self.param.update(origin=arguments["origin"], cut_site=None, cut_t=None, **settings)
        return True

    def _move_cuts(self, x: float, y: float) -> None:
        self.param.update(cut_site=round(x), cut_t=round(2 * y) / 2)
