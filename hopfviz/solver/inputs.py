"""The model and the state, as every quantity takes them and reports them."""

from hopfviz.models.base import Model, require_model
from hopfviz.states.resolve import describe_state, resolve_state
from hopfviz.states.state import State


def quench(model: Model, state: object) -> State:
    """The initial state, checked against the model."""
    return resolve_state(require_model(model), state)


def setting(model: Model, state: object = None) -> dict[str, str]:
    """The attributes that say where a result holds. No state means infinite temperature."""
    described = "infinite temperature" if state is None else describe_state(state)
    return {"model": model.title, "state": described}
