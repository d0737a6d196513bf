"""Experiments' results, shared between all visitors and between neighbouring time spans.

A span on the slider is computed up to the next multiple of ten periods, which costs little more,
and cut back. So nine slider steps in ten need no solver. The ``noise_floor`` and ``method``
stay those of the longer run, since that is where the numbers come from.
"""

import math
from contextlib import suppress

import xarray as xr

from hopfviz.core.cache import cached
from hopfviz.core.errors import InputError
from hopfviz.experiment.description import Experiment
from hopfviz.experiment.quantities import parameters
from hopfviz.models.registry import from_spec

SLIDER_SPAN = 100
_STRIDE = 10
# For each quantity whose early times do not depend on t_max: the sites that its light cone gains
# on either side in one period.
_WIDENING = {
    "expectation": 2,
    "correlation": 4,
    "spatiotemporal": 2,
    "otoc": 2,
    "renyi": 0,
    "entanglement_spectrum": 0,
}


def result_of(experiment: Experiment) -> xr.DataArray:
    """An experiment's result, computed once however many visitors ask. Do not change it."""
    if _may_be_cut_from_longer(experiment):
        t_max = experiment.arguments["t_max"]
        longer = _STRIDE * math.ceil(t_max / _STRIDE)
        with suppress(InputError):  # what was asked for may still be in reach
            whole = _computed(experiment.replace({"t_max": longer}))
            margin = round(_WIDENING[experiment.quantity] * (longer - t_max))
            if margin and _covers_light_cone(experiment):
                whole = whole.isel(site=slice(margin, -margin))
            return whole.sel(t=slice(0, t_max)).copy()  # a view would keep the whole alive
    return _computed(experiment)


def _computed(experiment: Experiment) -> xr.DataArray:
    """An experiment only names its family, which may since have been defined again."""
    model = experiment.model and from_spec(experiment.model)
    return _run(experiment, model and (model.tensors.key, model.leg_labels))


@cached
def _run(experiment: Experiment, circuit: object) -> xr.DataArray:
    return experiment.run()


def _may_be_cut_from_longer(experiment: Experiment) -> bool:
    if experiment.quantity not in _WIDENING or experiment.scan or experiment.reduce:
        return False
    t_max = experiment.arguments["t_max"]
    return t_max in range(_STRIDE + 1, SLIDER_SPAN) and t_max % _STRIDE != 0


def _covers_light_cone(experiment: Experiment) -> bool:
    default = parameters(experiment.quantity)["sites"].default
    return experiment.arguments.get("sites", default) is None
