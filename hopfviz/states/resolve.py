"""Any description of a state (a State, text or a plain table) as a State of a given model.

Tables are what the sidebar, a URL and an experiment file carry. ``KINDS`` lists their keys.
"""

import functools
import math
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from hopfviz.core import limits
from hopfviz.core.arguments import real_number, whole_number
from hopfviz.core.arrays import Array, cleaned, zeroed
from hopfviz.core.cache import digest
from hopfviz.core.errors import InputError, blame, quoted, require_known, suggestion
from hopfviz.core.foreign import native, native_state
from hopfviz.core.plain import to_array, to_plain
from hopfviz.models.base import Model, gate_of, require_model
from hopfviz.notation.dirac import read_ket
from hopfviz.notation.legs import Legs
from hopfviz.notation.values import MOST_AMPLITUDES, ROUNDING
from hopfviz.states import build
from hopfviz.states.build import StateLike as StateLike
from hopfviz.states.constraint import check_state
from hopfviz.states.gauge import near_one
from hopfviz.states.random_mps import random_cell
from hopfviz.states.state import State
from hopfviz.states.transfer import Cell

KINDS: dict[str, dict[str, Any]] = {
    "bloch": {"polar": np.pi / 2, "azimuth": 0.0},
    "random_mps": {"bond": 2, "seed": 0},
    "domain_wall": {"left": None, "right": None},
    "defect": {"background": None, "defect": None},
    "product": {"vectors": None},
    "mps": {"tensors": None},
    "joined": {"left": None, "right": None, "middle": ()},
}
"""Each kind of table, with its keys and their defaults. None marks a key that must be given."""

JUNCTIONS = {
    "domain_wall": ("left", "middle", "right"),
    "defect": ("background", "defect", "background"),
    "joined": ("left", "middle", "right"),
}
"""The kinds that are not periodic, with the keys of their left side, middle and right side."""


def resolve_state(model: Model, state: object) -> State:
    """The State meant, checked against the model's dimensions and constraint."""
    require_model(model)
    with blame("state"):
        resolved = _built(model, native_state(state))
        check_state(model, resolved)
        return resolved


def suits(model: Model, state: object) -> bool:
    """Whether the model accepts a state."""
    try:
        resolve_state(model, state)
    except InputError:
        return False
    return True


def _built(model: Model, state: object) -> State:
    if isinstance(state, State):
        return state
    if isinstance(state, Mapping) and set(state) != {"real", "imag"}:
        table = _completed(state)
        if table["kind"] in JUNCTIONS:
            left, middle, right = (table.get(key, ()) for key in JUNCTIONS[table["kind"]])
            return build.join(_cell(model, left), _middle(model, middle), _cell(model, right))
    elif not isinstance(state, str):
        return build.periodic_state(_vector_cell(model, state))
    return build.periodic_state(_cell(model, state))


def _completed(table: Mapping[Any, Any]) -> dict[str, Any]:
    """A table with its keys checked and its defaults filled in."""
    kind = table.get("kind")
    if not isinstance(kind, str) or kind.lower() not in KINDS:
        raise InputError(f"{quoted(kind)} is not a kind of state. {suggestion(kind, KINDS)}")
    kind = kind.lower()
    require_known([key for key in table if key != "kind"], KINDS[kind], f"A {kind} state")
    completed = {**KINDS[kind], **table, "kind": kind}
    for key, value in completed.items():
        if value is None:
            raise InputError(f"A {kind} state needs a value for {key!r}.")
    return completed


def _cell(model: Model, part: Any) -> Cell:
    """The unit cell of a periodic state, in the user's own gauge."""
    part = build.native_sites(part)
    if isinstance(part, str):
        cell = _typed(model, part, 0)
        # The next copy of an odd cell starts on the other kind of leg.
        following = _typed(model, part, 1) if len(cell) % 2 else cell
        return cell if digest(cell) == digest(following) else cell + following
    if not build.is_description(part):
        return _vector_cell(model, part) if build.is_vector(part) else build.cell_of(part)
    table = _completed(part)
    match table["kind"]:
        case "product":
            return build.checked_tensors(table["vectors"], ranks=(1,))
        case "mps":
            return build.checked_tensors(table["tensors"], ranks=(3,))
        case "bloch":
            return build.cell_of([_bloch_vector(model, table["polar"], table["azimuth"])])
        case "random_mps":
            bond = whole_number(table["bond"], "bond", 1, limits.STATE_BOND)
            rng = np.random.default_rng(whole_number(table["seed"], "seed", 0, 2**63 - 1))
            return build.cell_of(random_cell(model, bond, rng))
    raise InputError(build.JOINED_AGAIN)


def _middle(model: Model, part: Any) -> Cell:
    """The sites from 0 on, each once."""
    part = build.native_sites(part)
    if isinstance(part, str):
        return _typed(model, part, 0) if part.strip() else ()
    is_list = isinstance(part, list | tuple) and len(part) <= limits.STATE_SITES
    if not is_list or (part and build.is_vector(part)):
        return _cell(model, part)
    sites: list[Any] = []
    for entry in part:
        sites += _typed(model, entry, len(sites)) if isinstance(entry, str) else [entry]
        if len(sites) > limits.STATE_SITES:
            break
    return build.cell_of(sites)


def _typed(model: Model, text: str, first_site: int) -> Cell:
    legs = Legs(*model.leg_labels, gate_of(model).constraint_bases)
    blocks = read_ket(text, legs.after(first_site))
    return build.cell_of([tensor for block in blocks for tensor in _split(block)])


def _vector_cell(model: Model, given: object) -> Cell:
    """The unit cell that has these amplitudes, with the left site as the major index."""
    given = native(given, "The state")
    is_numbers = isinstance(given, list | tuple | Mapping | np.ndarray)
    array = to_array(given, "The state") if is_numbers else np.zeros(())
    if not (build.is_vector(array) or (array.ndim == 2 and len(array) == 1)):
        raise InputError(
            f'A state is text such as "{model.default_state}" or a column vector, or comes from '
            f"product_state, mps_state or joined_state; {quoted(given)} is none of these."
        )
    if array.size > MOST_AMPLITUDES:
        raise InputError(f"A vector may have {MOST_AMPLITUDES:,} amplitudes; give it as an MPS.")
    dims = [model.dims[0]]
    while math.prod(dims) < array.size and len(dims) < 16:
        dims.append(model.dims[len(dims) % 2])
    subsystems = array.shape[: array.ndim // 2] if array.ndim > 2 and len(dims) > 1 else tuple(dims)
    if math.prod(dims) != array.size or subsystems != tuple(dims):
        found = subsystems if array.ndim > 2 else array.size
        raise InputError(
            f"The state has dimension {found}, which is not that of a row of sites: from site 0 "
            f"on, the {model.title} model has dimensions {model.dims[0]}, {model.dims[1]}, …"
        )
    return build.cell_of(_split(array.reshape(dims)))


def _split(block: Array) -> list[Array]:
    """A vector with one axis per site as an MPS that has every amplitude, however small.

    Schmidt decompositions give the smallest bonds, but round each amplitude next to the largest.
    """
    if not block.any():
        raise InputError("The state is a zero vector; give it an amplitude that is not 0.")
    block = near_one(block)
    tensors = _peeled(block, _singular_factors)
    rebuilt = functools.reduce(lambda a, b: np.tensordot(a, b, 1), tensors).reshape(block.shape)
    is_faithful = (np.abs(rebuilt - block) <= 1e-11 * np.abs(block))[block != 0].all()
    return tensors if is_faithful else _peeled(block, _exact_factors)


def _peeled(block: Array, factors: Callable[[Array], tuple[Array, Array]]) -> list[Array]:
    tensors, rest = [], block.reshape(1, -1)
    for size in block.shape[:-1]:
        left, right = factors(rest.reshape(len(rest) * size, -1))
        tensors.append(left.reshape(len(rest), size, -1))
        rest = right
    return [*tensors, rest[:, :, None]]


def _singular_factors(matrix: Array) -> tuple[Array, Array]:
    left, values, right = np.linalg.svd(matrix, full_matrices=False)
    kept = values > 1e-14 * values[0]
    return cleaned(left[:, kept]), cleaned(values[kept, None] * right[kept])


def _exact_factors(matrix: Array) -> tuple[Array, Array]:
    """The bond names a non-zero row, or a non-zero column if those are fewer."""
    rows, columns = (np.flatnonzero(matrix.any(axis=axis)) for axis in (1, 0))
    if len(rows) <= len(columns):
        return 1.0 * (np.arange(len(matrix))[:, None] == rows), matrix[rows]
    return matrix[:, columns], 1.0 * (columns[:, None] == np.arange(matrix.shape[1]))


def _bloch_vector(model: Model, polar: object, azimuth: object) -> Array:
    if tuple(model.dims) != (2, 2):
        raise InputError(
            f"Bloch angles describe a qubit, but the {model.title} model has sites of dimension "
            f'{max(model.dims)}; type a state such as "{model.default_state}".'
        )
    half, phase = real_number(polar, "polar") / 2, np.exp(1j * real_number(azimuth, "azimuth"))
    cos, sin = zeroed(np.array([np.cos(half), np.sin(half)]), ROUNDING * min(abs(half), 100))
    return np.array([cos, sin * cleaned(np.array(phase), 1e-15)])


def state_spec(state: object) -> Any:
    """The plain form of a state, which ``resolve_state`` reads back exactly."""
    return to_plain(state, state_part)


def state_part(part: object) -> object:
    """A ``State``, or another library's, as a table or a column; anything else as it is."""
    if isinstance(part, State):
        return _table(part)
    return native_state(part)


def _table(state: State) -> dict[str, Any]:
    left, middle, right = state.given
    if state.is_periodic:
        return _cell_spec(left)
    sides = {"left": _cell_spec(left), "right": _cell_spec(right)}
    return {"kind": "joined", **sides, "middle": middle}


def _cell_spec(cell: Cell) -> dict[str, Any]:
    if all(len(tensor) == 1 for tensor in cell):
        return {"kind": "product", "vectors": [tensor.ravel() for tensor in cell]}
    return {"kind": "mps", "tensors": cell}


def describe_state(state: object) -> str:
    """A few words on a state, for a title.

    >>> describe_state({"kind": "domain_wall", "left": "3", "right": "21"})
    'domain wall 3 | 21'
    """
    if isinstance(state, State):
        return repr(state)[1:-1]
    if isinstance(state, str):
        return shortened(state)
    if not isinstance(state, Mapping) or "kind" not in state:
        return "given sites"
    with blame("state"):
        table = _completed(state)
        if table["kind"] == "bloch":
            polar, azimuth = (real_number(table[key], key) for key in ("polar", "azimuth"))
            return f"Bloch angles ({polar:.3g}, {azimuth:.3g})"
    parts = {key: describe_state(value) for key, value in table.items()}
    match table["kind"]:
        case "random_mps":
            return f"random MPS (bond {quoted(table['bond'])}, seed {quoted(table['seed'])})"
        case "domain_wall":
            return f"domain wall {parts['left']} | {parts['right']}"
        case "defect":
            return f"defect {parts['defect']} in {parts['background']}"
    return {"product": "product state", "mps": "MPS", "joined": "joined state"}[table["kind"]]


def shortened(text: str, width: int = 40) -> str:
    """A user's text on one short line."""
    line = " ".join(text[: 10 * width].split())
    return line if len(line) <= width else line[: width - 1] + "…"
