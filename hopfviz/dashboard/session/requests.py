"""From what a tab asks for to its result, which visitors and neighbouring time spans share.

A span on the slider is computed up to the next multiple of ten periods, which costs little more,
and cut back. So nine slider steps in ten need no solver. The ``noise_floor`` and ``method``
stay those of the longer run, since that is where the numbers come from.
"""

import math
from contextlib import suppress
from typing import Any, TypeAlias

import xarray as xr

from hopfviz.core.cache import cached
from hopfviz.core.errors import InputError
from hopfviz.experiment.description import Experiment
from hopfviz.experiment.fields import table
from hopfviz.experiment.quantities import parameters
from hopfviz.models.base import gate_of
from hopfviz.models.registry import from_spec
from hopfviz.solver.light_cone import SITES_PER_LAYER

SLIDER_SPAN = 100
_STRIDE = 10
# The quantities whose early times do not depend on t_max.
_CUT_BACK = (*SITES_PER_LAYER, "renyi", "entanglement_spectrum", "operator_entanglement")

Request: TypeAlias = dict[str, Any]
"""An experiment as the table of its file, not yet copied or checked. That walks through the model
and the state, which may be megabytes of a visitor's numbers, and so is left to a thread."""

Asked: TypeAlias = Request | Experiment


def experiment_of(request: Asked) -> Experiment:
    """The checked experiment. Not for the event loop."""
    if isinstance(request, Experiment):
        return request
    if table(request, "An experiment").get("scan"):
        raise InputError("This experiment is a scan; run it in the Scan tab.")
    return Experiment.from_dict(request)


def result_of(experiment: Experiment) -> xr.DataArray:
    """An experiment's result, computed once however many visitors ask. Do not change it."""
    if _may_be_cut_from_longer(experiment):
        t_max = experiment.arguments["t_max"]
        longer = _STRIDE * math.ceil(t_max / _STRIDE)
        with suppress(InputError):  # what was asked for may still be in reach
            whole = _computed(experiment.replace({"t_max": longer}))
            margin = round(SITES_PER_LAYER.get(experiment.quantity, 0) * 2 * (longer - t_max))
            if margin and all_arguments(experiment)["sites"] is None:
                whole = whole.isel(site=slice(margin, -margin))
            return whole.sel(t=slice(0, t_max)).copy()  # a view would keep the whole alive
    return _computed(experiment)


def _computed(experiment: Experiment) -> xr.DataArray:
    """An experiment only names its family, which may since have been defined again."""
    model = experiment.model and from_spec(experiment.model)
    return _run(experiment, model and (gate_of(model).key, model.leg_labels))


@cached
def _run(experiment: Experiment, circuit: object) -> xr.DataArray:
    return experiment.run()


def _may_be_cut_from_longer(experiment: Experiment) -> bool:
    if experiment.quantity not in _CUT_BACK or experiment.scan or experiment.reduce:
        return False
    t_max = experiment.arguments["t_max"]
    return t_max in range(_STRIDE + 1, SLIDER_SPAN) and t_max % _STRIDE != 0


def all_arguments(experiment: Experiment) -> dict[str, Any]:
    """An experiment's arguments, with its function's own default for each that it leaves out."""
    declared = parameters(experiment.quantity).items()
    defaults = {name: one.default for name, one in declared if one.default is not one.empty}
    return {**defaults, **experiment.arguments}
