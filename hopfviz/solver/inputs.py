"""The model and the state, as every quantity takes them and reports them."""

from hopfviz.core.errors import InputError, quoted
from hopfviz.models.base import Model
from hopfviz.states.resolve import describe_state, resolve_state
from hopfviz.states.state import State


def require_model(model: object) -> None:
    """Refuse anything but a model, such as its class or its gate."""
    if not isinstance(model, Model):
        raise InputError(
            f"model must be a model, such as hz.Fibonacci() or hz.from_gate(matrix), "
            f"not {quoted(model)}.",
            "model",
        )


def quench(model: Model, state: object) -> State:
    """The initial state, checked against the model."""
    require_model(model)
    return resolve_state(model, state)


def setting(model: Model, state: object = None) -> dict[str, str]:
    """The attributes that say where a result holds. No state means infinite temperature."""
    described = "infinite temperature" if state is None else describe_state(state)
    return {"model": model.title, "state": described}
