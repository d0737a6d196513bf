"""Any experiment that no other tab can show."""

from typing import Any

import param

from hopfviz.core.errors import InputError
from hopfviz.dashboard.controls import page, toolbar
from hopfviz.dashboard.tabs._maps import MapView
from hopfviz.experiment.description import Experiment
from hopfviz.experiment.fields import FORMAT

_SHARED = {"model": "model", "state": "state", "time": "t_max"}
_CAPTION = "Where the experiment has a model, a state or a time span, it takes the sidebar's."


class Result(MapView):
    """One experiment, which follows the sidebar as far as it uses what the sidebar sets."""

    experiment = param.Dict({}, doc="The experiment as plain data.")

    def adopt(self, experiment: Experiment) -> bool:
        own = {"reduce": experiment.reduce, "model": experiment.model, "scan": experiment.scan}
        table = {"format": FORMAT, "quantity": experiment.quantity, **experiment.arguments}
        self.experiment = table | {name: value for name, value in own.items() if value}
        return True

    def build(self) -> Any:
        self.plot = self.figure("plot", caption=_CAPTION)
        controls = toolbar(self.control("sublattice", width=100), self.control("symlog"))
        return page(controls, self.plot, self.make_player())

    def uses(self) -> frozenset[str]:
        return frozenset(part for part, name in _SHARED.items() if name in (self.experiment or ()))

    def refresh(self) -> None:
        if not self.experiment:
            raise InputError("No experiment is open; pick one in the Learn or Scan tab.")
        store = self.store
        shared = {"model": store.model_spec, "state": store.state, "t_max": store.t_max}
        followed = {name: value for name, value in shared.items() if name in self.experiment}
        quantity = self.experiment.get("quantity")
        title = quantity.strip().lower() if isinstance(quantity, str) else "Result"
        title += f" · {store.summary.title}" * ("model" in followed)
        self.player.visible = "t_max" in followed
        self.place_cursor(store.t_max)
        look: dict[str, Any] = self.map_options() | {"symlog": self.symlog}
        self.plot.show(self.experiment | followed, title=title, note=_method, **look)


def _method(result: Any) -> str:
    return f"Method: {result.attrs['method']}"
