"""Material UI's page, in hopfviz's colours."""

from typing import Any

import panel_material_ui as pmui
from panel.util import edit_readonly

from hopfviz.dashboard.canvas import DRESSED
from hopfviz.dashboard.components import WEB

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
    "& .header": {"backgroundColor": "#23264d", "backgroundImage": "none", "boxShadow": "none"},
    "& .MuiToolbar-root": {"minHeight": "46px", "color": "#fff"},
    "& .title": {"fontSize": "1.3rem", "fontWeight": 700},
}


class Page(pmui.Page):
    """A slim header, a sidebar and the rest of the window."""

    def __init__(self, **params: Any) -> None:
        super().__init__(
            title="hopfviz",
            site_url="",
            favicon=WEB / "icon.svg",
            sidebar_width=260,
            busy_indicator=None,
            theme_config=_THEME,
            sx=_STYLE,
            **params,
        )
        # As it comes, every visitor's page is told whenever the server is busy with any of them.
        with edit_readonly(self):
            self.busy = False

    def server_doc(self, doc: Any = None, title: str | None = None, location: Any = True) -> Any:
        """Leave out Panel's ``Location``, which fails on an IPv6 host and on values such as ²."""
        return super().server_doc(doc, title, location=False)

    def get_root(self, *args: Any, **kwargs: Any) -> Any:
        root: Any = super().get_root(*args, **kwargs)
        root.data._custom_theme = list(DRESSED)
        return root
