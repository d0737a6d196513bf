"""The page's colours and proportions."""

from pathlib import Path
from typing import Any

_WIDGETS = {
    "MuiOutlinedInput": {
        "styleOverrides": {"root": {"minHeight": 38}, "input": {"paddingBlock": 7.5}}
    },
    "MuiToggleButton": {
        "styleOverrides": {"root": {"textTransform": "none", "fontSize": 15, "paddingBlock": 5}}
    },
    "MuiInputAdornment": {
        "styleOverrides": {"root": {"& .MuiIconButton-root": {"color": "inherit"}}}
    },
    "MuiButton": {"styleOverrides": {"root": {"textTransform": "none"}}},
    "MuiFormControlLabel": {"styleOverrides": {"label": {"whiteSpace": "nowrap"}}},
}
_THEME = {
    mode: {"palette": {"primary": {"main": colour}}, "components": _WIDGETS}
    for mode, colour in {"light": "#3b4a9c", "dark": "#9fb0ff"}.items()
}
_STYLE = {
    # Pictures are drawn for a light page. On a dark one this mirrors their lightness and keeps
    # their hues, so that a change of theme redraws nothing.
    "--hopfviz-darken": "opacity(1)",
    "&.mui-dark": {"--hopfviz-darken": "invert(0.93) hue-rotate(180deg) saturate(1.15)"},
    "& .header": {"backgroundColor": "#23264d", "backgroundImage": "none", "boxShadow": "none"},
    "& .MuiToolbar-root": {"minHeight": "46px", "color": "#fff"},
    "& .title": {"fontSize": "1.3rem", "fontWeight": 700},
}
NO_SIDEBAR = _STYLE | {'& [aria-label$=" drawer"]': {"visibility": "hidden"}}
"""The page's style with no button for the sidebar."""

PAGE: dict[str, Any] = {
    "title": "hopfviz",
    "site_url": "",
    "favicon": Path(__file__).parent / "web" / "icon.svg",
    "sidebar_width": 260,
    "busy_indicator": None,
    "theme_config": _THEME,
    "sx": _STYLE,
}
"""A slim header, a sidebar and the rest of the window."""
