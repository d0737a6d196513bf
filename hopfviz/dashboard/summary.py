"""What the page's controls and captions need to know of a model."""

from typing import Any

from hopfviz.core.cache import digest
from hopfviz.models.base import Model
from hopfviz.models.parameters import TextOrData, parameter_text


class ModelSummary:
    """A model's properties, read in the background: for a large one, each takes a while.

    ``kind`` is a key that two models share if the same states and operators suit both.
    ``shown_values`` holds the parameters that the sidebar offers, as its widgets show them.
    """

    def __init__(self, model: Model) -> None:
        tensors = model.tensors
        self.family = type(model)
        self.title, self.notes = model.title, model.notes
        self.labels, self.meanings = model.labels, model.meanings
        self.dims, self.bond_dimension, self.is_weak = tensors.dims, tensors.bond, tensors.is_weak
        self.kind = digest(self.family.__name__, model.leg_labels, tensors.P.round(9) + 0.0)
        self.state_presets, self.default_state = model.state_presets, model.default_state
        self.default_operators = model.default_operators
        self.default_unitaries = model.default_unitaries
        self.shown_values = {
            name: _shown_value(model, name)
            for name in model.parameter_names()
            if (model.param[name].precedence or 0) >= 0
        }


def _shown_value(model: Model, name: str) -> Any:
    value = getattr(model, name)
    return parameter_text(value) if isinstance(model.param[name], TextOrData) else value
