"""What a tab is laid out with. The widgets themselves are in ``widgets``."""

from typing import Any

import panel as pn

from hopfviz.dashboard.theme import NARROW


def when_narrow(*rules: str, of: str = ":host") -> list[str]:
    """Style sheets with these declarations in a narrow window, by default for a layout itself."""
    declared = "".join(f"{rule} !important; " for rule in rules)
    return [f"@media {NARROW} {{ {of} {{ {declared}}} }}"]


FULL_WIDTH = when_narrow("flex: none", "width: 100%", "height: auto", "max-height: none")
"""For a column that, in a narrow window, is as high as what it holds."""


def toolbar(*controls: Any) -> pn.Row:
    """A row of controls above the plots. Refusals float under them, so nothing moves."""
    styles = {"--message-position": "absolute", "--message-width": "340px", "flex-wrap": "wrap"}
    sheets = when_narrow("--message-position: static", "--message-width: auto", "flex: none")
    sheets += when_narrow("--least-width: 190px")
    return pn.Row(
        *controls,
        sizing_mode="stretch_width",
        styles=styles,
        stylesheets=sheets,
        margin=(2, 0, 0, 0),
    )


def side_by_side(*figures: Any) -> pn.Row:
    """Figures that share the width and fill the height; if narrow, one under the other."""
    sheets = [*FULL_WIDTH, *when_narrow("flex-direction: column")]
    return pn.Row(*figures, sizing_mode="stretch_both", stylesheets=sheets)


def stacked(*figures: Any, flex: str) -> pn.Column:
    """Figures that share the height, in a column whose share of the width is CSS's ``flex``."""
    look: dict[str, Any] = {"styles": {"flex": flex}, "stylesheets": FULL_WIDTH}
    return pn.Column(*figures, sizing_mode="stretch_both", **look)


def page(*rows: Any) -> pn.Column:
    """A tab's layout: it fills the window, and scrolls if it must."""
    return pn.Column(*rows, sizing_mode="stretch_both", styles={"overflow": "hidden auto"})
