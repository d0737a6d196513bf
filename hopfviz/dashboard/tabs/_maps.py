"""What the tabs with a space-time map or a light cone have in common."""

import math
from collections.abc import Mapping
from typing import Any

import param

from hopfviz.dashboard.controls import page, side_by_side, stacked, toolbar
from hopfviz.dashboard.figure.pins import is_subtracted
from hopfviz.dashboard.session.requests import Request
from hopfviz.dashboard.tabs._timed import TimedView
from hopfviz.plots.cuts import cut_curve
from hopfviz.plots.maps import heat_map

_SPANS = (500, 100, 20, 10, 5, 2)
_CUTS = {"site": "Across", "t": "In time"}


class MapView(TimedView):
    """A tab with settings for the sublattice and the colour scale of its map."""

    sublattice: Any = param.Selector(
        objects={"All": "all", "ρ-legs": "even", "v-legs": "odd"},
        label="Sites",
        doc="Even or odd sites alone are shown at whole times, when they hold one kind of leg.",
    )
    symlog = param.Boolean(False, label="Log colours", doc="A symmetric-log colour scale.")

    def map_options(self) -> dict[str, Any]:
        """The options of ``heat_map`` that take a new picture. The colour scale does not."""
        return {"sublattice": self.sublattice}


def shorter_spans(experiment: Request) -> list[tuple[Request, str]]:
    """Fallbacks for a map, which gets out of reach long before a curve of the same span does."""
    return [
        (experiment | {"t_max": span}, f"Shown to t = {span}; the full span is out of reach.")
        for span in _SPANS
        if span < experiment["t_max"]
    ]


class ConeView(MapView):
    """A map and the cuts through the cursor. Its ``refresh`` calls ``show_cone``."""

    origin = param.Integer(0, label="Origin")
    cut_site = param.Integer(None, allow_None=True, doc="The clicked site; None until a click.")

    def lay_out(self, *controls: Any, beside: Any = None) -> Any:
        """The tab's layout, with its own controls first, and any figure ``beside`` the map."""
        self.cone = self.figure("map", magnified_by="symlog", styles={"flex": "5 1 0"})
        self.cuts = {
            "site": self.figure("across"),
            "t": self.figure("along", caption="Click on the map to move both cuts."),
        }
        for figure in self.cuts.values():
            figure.cut_of = self.cone.frame.figure
        right = stacked(*self.cuts.values(), flex="4 1 0")
        if beside is not None:
            cuts = side_by_side(*self.cuts.values())
            cuts.styles = {"flex": "2 1 0"}
            right = stacked(beside, cuts, flex="7 1 0")
        common = self.control("origin", width=90), self.control("sublattice", width=100)
        return page(toolbar(*controls, *common), side_by_side(self.cone, right), self.make_player())

    def show_cone(self, experiment: Request, title: str) -> None:
        """Show the map and both cuts, all from one computation."""
        t_max, fallbacks = self.store.t_max, shorter_spans(experiment)
        site = self.origin + round(t_max / 4) if self.cut_site is None else self.cut_site
        t = math.floor(t_max) / 2 if self.cut_t is None else self.cut_t
        self.place_cursor(t_max, t, site)
        options = self.map_options()
        self.cone.show(experiment, heat_map, title=title, fallbacks=fallbacks, **options)
        for along, figure in self.cuts.items():
            figure.pins = list(filter(is_subtracted, self.cone.pins)) or figure.pins
            at = self.player.t if along == "site" else site
            look: dict[str, Any] = {"along": along, "at": at, **options}
            figure.show(
                experiment, cut_curve, title=_CUTS[along], fallbacks=fallbacks, quiet=True, **look
            )

    def cursor_moved(self, t: float, site: int | None) -> None:
        self.param.update(cut_t=t, cut_site=site)

    def adopt_cone(self, arguments: Mapping[str, Any], **settings: Any) -> bool:
        """Take an experiment's origin and these settings, unless it asks for particular sites."""
        if arguments["sites"] is not None:
            return False
        self.param.update(origin=arguments["origin"], cut_site=None, cut_t=None, **settings)
        return True
