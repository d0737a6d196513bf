"""The operators that a quantity takes, and the attributes that say where its result holds."""

from collections.abc import Sequence

from hopfviz.core.errors import InputError
from hopfviz.models.base import Model
from hopfviz.states.operators import Operator, OperatorLike, resolve_operator
from hopfviz.states.resolve import StateLike, describe_state

_MOST_OPERATORS = 64


def setting(model: Model, state: StateLike | None = None) -> dict[str, str]:
    """The attributes ``model`` and ``state``. No state means infinite temperature."""
    described = "infinite temperature" if state is None else describe_state(state)
    return {"model": model.title, "state": described}


def operator_list(
    model: Model, op: OperatorLike | Sequence[str]
) -> tuple[list[Operator], dict[str, list[str]]]:
    """One operator or a list of texts, and for a list the result's axis ``operator``."""
    if not (isinstance(op, list | tuple) and op and all(isinstance(item, str) for item in op)):
        return [resolve_operator(model, op)], {}
    if len(op) > _MOST_OPERATORS:
        raise InputError(f"op lists {len(op):,} operators; the limit is {_MOST_OPERATORS}.", "op")
    operators = [resolve_operator(model, text) for text in op]
    names = [operator.name for operator in operators]
    if len(set(names)) < len(names):  # long texts can be shortened to the same name
        names = [f"{index}: {name}" for index, name in enumerate(names, start=1)]
    return operators, {"operator": names}


def factor_operator(model: Model, op: OperatorLike, field: str, advice: str = "") -> Operator:
    """An operator that may be multiplied with others: on one site, and keeping the constraint.

    The MPO of O(t) is right on allowed states only, so no factor may lead out of them.
    """
    operator = resolve_operator(model, op, field)
    if operator.width != 1:
        raise InputError(
            f"{operator.name} acts on two sites, and this quantity takes a one-site operator "
            f"of dimension {' or '.join(map(str, sorted(set(model.dims))))}.{advice}",
            field,
        )
    for leg in filter(operator.fits, (0, 1)):
        operator.require_constraint(leg)
    return operator
