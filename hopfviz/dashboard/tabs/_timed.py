"""What the tabs with a time cursor have in common."""

from typing import Any

import param

from hopfviz.dashboard.controls.player import Player
from hopfviz.dashboard.controls.widgets import Inputs
from hopfviz.dashboard.view import View


class TimedView(View):
    """A tab whose layout holds ``make_player()``, and whose ``refresh`` calls ``place_cursor``."""

    cut_t = param.Number(None, allow_None=True, doc="The cursor's time; None until it is moved.")

    def make_player(self, **params: Any) -> Player:
        """The bar that plays and moves the cursor."""
        self._placing = Inputs()
        self.player = Player(tab=self.tab, sizing_mode="stretch_width", margin=(2, 10), **params)
        self.player.param.watch(self._take_cursor, ["t", "site"])
        return self.player

    def place_cursor(self, end: float, t: float | None = None, site: int | None = None) -> None:
        """Set the player's span, and put the cursor at ``t``, or else where it was left."""
        t = self.cut_t if t is None else t
        with self._placing.muted():
            self.player.param.update(
                end=end, t=end if t is None else min(max(t, 0), end), site=site
            )

    def cursor_moved(self, t: float, site: int | None) -> None:
        """Keep where the visitor has left the cursor. At the end, it follows a longer span."""
        self.cut_t = None if t >= self.player.end else t

    def _take_cursor(self, *_: Any) -> None:
        if not self._placing.is_muted:
            self.cursor_moved(self.player.t, self.player.site)
