"""Whether a state belongs to a model: its dimensions, and the constraint on every bond."""

import math

import numpy as np

from hopfviz.core.arrays import Array
from hopfviz.core.errors import InputError
from hopfviz.models.base import Model, gate_of
from hopfviz.states.gauge import near_one
from hopfviz.states.state import State
from hopfviz.states.transfer import step

_FORBIDDEN_AMPLITUDE = 1e-12
_GAUGE_AMPLITUDE = 1e-8
"""What a change of gauge can leave on forbidden neighbours, if the given tensors had none."""


def check_state(model: Model, state: State) -> None:
    """Refuse a state of the wrong dimension, or one with any weight on forbidden neighbours."""
    sites = _telling_sites(state)
    for site in sites:
        found, wanted = state.tensor(site).shape[1], model.dims[site % 2]
        if found != wanted:
            raise InputError(
                f"The state has dimension {found} on site {site}, but the {model.title} model has "
                f'dimension {wanted} there; try "{model.default_state}".'
            )
    if gate_of(model).is_weak:
        for site in sites:
            _check_bond(model, state, site)


def _telling_sites(state: State) -> list[int]:
    """Sites that show all that the state does, those nearest to the origin first.

    A junction can feed a bond direction that shows only several cells away from it.
    """
    if state.is_periodic:
        return list(range(math.lcm(2, len(state.left))))
    left, right = (
        2 * len(cell) + 1 + min(len(cell) * (state.bond - 1), 1000)
        for cell in (state.left, state.right)
    )
    return sorted(range(-left, len(state.middle) + right), key=abs)


def _check_bond(model: Model, state: State, site: int) -> None:
    projector = gate_of(model).projector(site)
    forbidden = _forbidden(projector, state.tensor(site), state.tensor(site + 1))
    left, right = state.left_environment(site), state.right_environment(site + 2)
    weight = np.sum(step(left, forbidden) * right).real
    if weight <= _FORBIDDEN_AMPLITUDE**2 or (
        weight <= _GAUGE_AMPLITUDE**2 and _is_rounding(projector, state, site, weight)
    ):
        return
    where, advice = f"(sites {site} and {site + 1})", f"try {_suggestions(model)}."
    if not is_diagonal(projector):
        raise InputError(
            f"The state breaks the constraint of the {model.title} model {where}: every pair of "
            f"neighbours must lie in the range of the model's projector; {advice}"
        )
    first, second = model.leg_labels[site % 2], model.leg_labels[1 - site % 2]
    pairs = [(a, b) for a in first for b in second]
    weights = [np.sum(step(left, forbidden[:, [k]]) * right).real for k in range(len(pairs))]
    a, b = pairs[int(np.argmax(weights))]
    gap = "" if all(len(label) == 1 for label in first + second) else " "
    allowed = [gap.join(pairs[k]) for k in np.flatnonzero(np.diag(projector).real > 0.5)]
    raise InputError(
        f"The {model.title} model forbids |{a}> next to |{b}> {where}. "
        f"Allowed neighbours are {_listed(allowed, 'and')}; {advice}"
    )


def _forbidden(projector: Array, first: Array, second: Array) -> Array:
    """The forbidden part of two neighbouring tensors, as [left, both sites, right]."""
    pair = np.tensordot(first, second, 1).reshape(len(first), len(projector), -1)
    return pair - projector @ pair


def _is_rounding(projector: Array, state: State, site: int, weight: float) -> bool:
    """Whether a small forbidden weight comes from the arithmetic, and not from the user."""
    first, second = (near_one(state.given.tensor(s)) for s in (site, site + 1))
    given = np.abs(_forbidden(projector, first, second)).max()
    if given <= len(second) * projector_error(projector):
        return True
    # Bond directions that never occur may be forbidden, and an environment is rounded in them too.
    forbidden = _forbidden(projector, state.tensor(site), state.tensor(site + 1))
    sides = state.left_environment(site), state.right_environment(site + 2)
    return bool(weight <= 1e-14 * math.prod(map(np.linalg.norm, (*sides, forbidden, forbidden))))


def projector_error(projector: Array) -> float:
    """A bound on the rounding in a projector's action; larger for an algebra with fewer digits."""
    return 1e-14 + 30 * float(np.abs(projector @ projector - projector).max())


def is_diagonal(matrix: Array) -> bool:
    """Whether a projector just allows some pairs of labels and forbids the others."""
    return bool(np.abs(matrix - np.diag(np.diag(matrix))).max() < 1e-12)


def schmidt_factors(projector: Array, first: int, second: int) -> tuple[Array, Array]:
    """Stacks a and b of one-site matrices with projector = Σ_k a[k] ⊗ b[k]."""
    by_site = projector.reshape(first, second, first, second).transpose(0, 2, 1, 3)
    a, weights, b = np.linalg.svd(by_site.reshape(first**2, second**2), full_matrices=False)
    kept = weights > 1e-10
    return (a * weights).T[kept].reshape(-1, first, first), b[kept].reshape(-1, second, second)


def _suggestions(model: Model) -> str:
    texts = dict.fromkeys([model.default_state, *model.state_presets.values()])
    return _listed([f'"{text}"' for text in texts][:2], "or")


def _listed(items: list[str], last: str) -> str:
    if len(items) > 12:
        items = [*items[:10], f"{len(items) - 10} more"]
    return f" {last} ".join(filter(None, [", ".join(items[:-1]), items[-1]]))
