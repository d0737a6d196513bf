"""The page's colours and proportions."""

from pathlib import Path
from typing import Any

NARROW = "(max-width: 900px), (max-height: 500px)"
"""A window in which the cards are stacked: a phone either way up, or an upright tablet."""

_RING = {"outline": "2px solid currentcolor", "outlineOffset": 2}
_STILL = {"transitionDuration": "0s !important", "animationDuration": "0s !important"}
_CALM = {"@media (prefers-reduced-motion)": {"&, & *": _STILL}}
_SLIDER = {"@media (pointer: coarse)": {"paddingBlock": 13}}  # its thumb is large enough
_WIDGETS = {
    "MuiOutlinedInput": {"root": {"minHeight": 38}, "input": {"paddingBlock": 7.5}},
    "MuiToggleButton": {"root": {"textTransform": "none", "fontSize": 15, "paddingBlock": 5}},
    "MuiInputAdornment": {"root": {"& .MuiIconButton-root": {"color": "inherit"}}},
    "MuiButton": {
        "root": {"textTransform": "none"},
        "contained": {"&.Mui-focusVisible": {"outlineColor": "var(--mui-palette-text-primary)"}},
    },
    "MuiButtonBase": {"root": {"&.Mui-focusVisible": _RING, **_CALM}},
    "MuiMenuItem": {"root": {"&.Mui-focusVisible": {"outlineOffset": -2}}},
    "MuiSlider": {"root": _SLIDER | _CALM, "thumb": {"&.Mui-focusVisible": _RING}},
    "MuiPopover": {"root": _CALM},
    "MuiFormControlLabel": {"label": {"whiteSpace": "nowrap"}},
}
_THEME = {
    mode: {
        "palette": {"primary": {"main": colour}},
        "components": {name: {"styleOverrides": parts} for name, parts in _WIDGETS.items()},
    }
    for mode, colour in {"light": "#3b4a9c", "dark": "#9fb0ff"}.items()
}
_STYLE = {
    "height": "100dvh",  # less a phone's own bars
    # Pictures are drawn for a light page. On a dark one this mirrors their lightness and keeps
    # their hues, so that a change of theme redraws nothing.
    "--hopfviz-darken": "opacity(1)",
    "&.mui-dark": {"--hopfviz-darken": "invert(0.93) hue-rotate(180deg) saturate(1.15)"},
    "& .header": {"backgroundColor": "#23264d", "backgroundImage": "none", "boxShadow": "none"},
    "& .MuiToolbar-root": {"minHeight": "46px", "color": "#fff"},
    "& .title": {"fontSize": "1.3rem", "fontWeight": 700},
    "& .header .MuiLinearProgress-root": {"display": "none"},
    "& .sidebar": {"height": "100dvh"},
    # On an upright phone the sidebar is the lower half, so that a plot can be seen as it changes.
    "@media (max-width: 599.95px)": {
        "& .MuiDrawer-docked .sidebar": {
            "position": "fixed",
            "inset": "auto 0 0",
            "width": "100%",
            "height": "45dvh",
            "boxShadow": "0 0 12px rgb(0 0 0 / 40%)",
        },
        "& .sidebar > .MuiToolbar-root, & .title": {"display": "none"},
        "& .header .MuiToolbar-root": {"paddingInline": "14px 2px"},
        "& .header .MuiIconButton-edgeStart": {"marginRight": 0},
        "& .main": {"marginLeft": 0},
        '&:has([aria-label="Close drawer"]) .main': {"height": "55dvh"},
    },
    **_CALM,
}
NO_SIDEBAR = _STYLE | {'& [aria-label$=" drawer"]': {"visibility": "hidden"}}
"""The page's style with no button for the sidebar."""

PAGE: dict[str, Any] = {
    "title": "hopfviz",
    "site_url": "",
    "favicon": Path(__file__).parent / "web" / "icon.svg",
    "sidebar_width": 260,
    "sidebar_variant": "persistent",
    "sidebar_resizable": False,
    "busy_indicator": None,
    "theme_config": _THEME,
    "sx": _STYLE,
}
"""A slim header, a sidebar and the rest of the window."""


def style_sheet(path: Path) -> str:
    """A file of CSS, in which ``@media (--narrow)`` stands for ``NARROW``."""
    return path.read_text(encoding="utf-8").replace("(--narrow)", NARROW)
