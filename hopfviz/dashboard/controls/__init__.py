"""What a tab is laid out with. The widgets themselves are in ``widgets``."""

from typing import Any

import panel as pn


def toolbar(*controls: Any) -> pn.Row:
    """A row of controls above the plots. Refusals float under them, so nothing moves."""
    styles = {"--message-position": "absolute", "--message-width": "340px", "flex-wrap": "wrap"}
    return pn.Row(*controls, sizing_mode="stretch_width", styles=styles, margin=(2, 0, 0, 0))


def side_by_side(*figures: Any) -> pn.Row:
    """Figures that share the width and fill the height."""
    return pn.Row(*figures, sizing_mode="stretch_both")


def stacked(*figures: Any, flex: str) -> pn.Column:
    """Figures that share the height, in a column whose share of the width is CSS's ``flex``."""
    return pn.Column(*figures, sizing_mode="stretch_both", styles={"flex": flex})


def page(*rows: Any) -> pn.Column:
    """A tab's layout: it fills the window, and scrolls if it must."""
    return pn.Column(*rows, sizing_mode="stretch_both", styles={"overflow": "hidden auto"})
