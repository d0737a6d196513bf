"""The Correlations tab: the equal-time light cone, and the spatiotemporal one."""

from typing import Any

import panel_material_ui as pmui
import param

from hopfviz.dashboard.controls.widgets import link
from hopfviz.dashboard.session.requests import all_arguments
from hopfviz.dashboard.session.store import SHARED
from hopfviz.dashboard.tabs._maps import ConeView
from hopfviz.experiment.description import Experiment

_FORMULAS = {
    ("correlation", False): r"\langle A_o(t)\,B_s(t)\rangle",
    ("correlation", True): r"\langle A_o(t)\,B_s(t)\rangle"
    r"-\langle A_o(t)\rangle\langle B_s(t)\rangle",
    ("spatiotemporal", False): r"\langle A_s(t)\,B_o\rangle_{T=\infty}",
    ("spatiotemporal", True): r"\langle A_s(t)\,B_o\rangle_{T=\infty}"
    r"-\langle A_s\rangle\langle B_o\rangle",
}
_CAPTIONS = {
    "correlation": "After the quench, sites s and o become correlated once their past light cones "
    "overlap, so this cone opens twice as fast as any signal travels.",
    "spatiotemporal": "At infinite temperature, whatever the initial state. A dual-unitary gate "
    "leaves a signal on the two edges of the cone alone; any other fills it.",
}
_TITLES = {"correlation": "Equal-time", "spatiotemporal": "Spatiotemporal"}


class Correlations(ConeView):
    """Two-point functions over space and time."""

    quantities = tuple(_TITLES)

    kind: Any = param.Selector(objects={title: name for name, title in _TITLES.items()})
    a = param.String(label="A")
    b = param.String(label="B")
    connected = param.Boolean(True, label="Connected")

    def defaults(self) -> dict[str, Any]:
        operator = self.store.summary.defaults["a"]  # on both sides, for an autocorrelation
        return {"a": operator, "b": operator, "symlog": True}

    def uses(self) -> frozenset[str]:
        return SHARED if self.kind == "correlation" else SHARED - {"state"}

    def build(self) -> Any:
        kinds = pmui.RadioButtonGroup(
            options=dict(self.param.kind.get_range()),
            value=self.kind,
            size="small",
            variant="outlined",
            margin=(10, 4, 4, 6),
        )
        return self.lay_out(
            link(self, "kind", kinds, self.store.session),
            self.named("a", lambda: self.store.summary.choices.operators),
            self.named("b", lambda: self.store.summary.choices.operators),
            self.control("connected"),
        )

    def refresh(self) -> None:
        describe = self.store.quench if self.kind == "correlation" else self.store.experiment
        experiment = describe(
            self.kind, a=self.a, b=self.b, origin=self.origin, connected=self.connected
        )
        formula = "C(s,t)=" + _FORMULAS[self.kind, self.connected]
        self.cone.describe(formula=formula, caption=_CAPTIONS[self.kind])
        self.show_cone(experiment, f"{_TITLES[self.kind]} correlation · {self.store.summary.title}")

    def adopt(self, experiment: Experiment) -> bool:
        arguments = all_arguments(experiment)
        settings = {name: arguments[name] for name in ("a", "b", "connected")}
        return self.adopt_cone(arguments, kind=experiment.quantity, **settings)
