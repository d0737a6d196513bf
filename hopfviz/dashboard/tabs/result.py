"""Any experiment that no other tab can show."""

from typing import Any

import param

from hopfviz.core.errors import InputError
from hopfviz.dashboard.controls import page, toolbar
from hopfviz.dashboard.map_view import MapView
from hopfviz.experiment.description import Experiment


class Result(MapView):
    """One experiment, which follows the sidebar as far as it uses what the sidebar sets."""

    experiment = param.Dict({}, doc="The experiment as plain data.")

    def adopt(self, experiment: Experiment) -> bool:
        self.experiment = experiment.to_dict()
        return True

    def build(self) -> Any:
        self.plot = self.figure("plot")
        return page(toolbar(*self.map_controls()), self.plot)

    def refresh(self) -> None:
        if not self.experiment:
            raise InputError("No experiment is open; pick one in the Learn or Scan tab.")
        store = self.store
        shared = {"model": store.model_spec, "state": store.state, "t_max": store.t_max}
        followed = {name: value for name, value in shared.items() if name in self.experiment}
        experiment = Experiment.from_dict(self.experiment | followed)
        if experiment.scan:
            raise InputError("This experiment is a scan; run it in the Scan tab.")
        self.plot.show(experiment, title=experiment.quantity, note=_method, **self.map_options())


def _method(result: Any) -> str:
    return f"Method: {result.attrs['method']}"
