"""A tab's time cursor. ``player.js`` moves it over all the tab's plots, with no server."""

from pathlib import Path

import param

from hopfviz.dashboard.workarounds import Component, drawn_by


@drawn_by(Path(__file__).with_suffix(".js"))
class Player(Component):
    """Play, and a slider for the time. The browser sets ``t`` and ``site`` when they rest."""

    tab = param.String()
    t = param.Number(0)
    site = param.Integer(None, allow_None=True, doc="Where a tab with cuts has its cut in time.")
    end = param.Number(0, doc="The last time.")
    seconds = param.Number(7, doc="How long the whole span may take to play.")
