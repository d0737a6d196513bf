"""Product states, matrix product states, and states joined from them."""

import math
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from hopfviz.core import limits
from hopfviz.core.arrays import Array
from hopfviz.core.errors import InputError, blame, quoted
from hopfviz.core.foreign import native, native_state
from hopfviz.core.plain import to_array
from hopfviz.states.normalise import normalised
from hopfviz.states.state import Parts, State
from hopfviz.states.transfer import Cell

StateLike: TypeAlias = State | str | Mapping[str, Any] | ArrayLike
"""A ``State``, Dirac text such as "+0", a table such as {"kind": "bloch"}, a column, or a state
or circuit of Qiskit's, Cirq's, QuTiP's or TeNPy's."""

JOINED_AGAIN = "A joined state cannot be joined again; put its sites in the middle."
_MOST_ENTRIES = 2**20


def product_state(*vectors: ArrayLike) -> State:
    """The product state that repeats ``vectors`` from site 0 on. They need not be normalised.

    Args:
        vectors: The amplitudes of each site of the cell, in … ⊗ ψ₀ ⊗ ψ₁ ⊗ … ⊗ ψ₀ ⊗ ψ₁ ⊗ …

    >>> import hopfviz as hz
    >>> hz.product_state([3, 4j], [1, 1])
    <product state with a 2-site cell>
    """
    with blame("state"):
        return periodic_state(checked_tensors(vectors, ranks=(1,)))


def mps_state(*tensors: ArrayLike) -> State:
    """The MPS that repeats ``tensors`` from site 0 on, each with axes [left, physical, right].

    The amplitude of |… s₀ s₁ …⟩ is the matrix product … A₀[:, s₀, :] A₁[:, s₁, :] … An MPS whose
    infinite limit depends on the far ends of the chain, such as a cat state, is refused.

    Args:
        tensors: One A for each site of the cell, in any gauge and with any norm; or an infinite
            MPS of TeNPy's.

    >>> import hopfviz as hz
    >>> cluster = [[[1, 0], [0, 1]], [[1, 0], [0, -1]]]
    >>> hz.mps_state(cluster)
    <MPS of bond 2 with a 1-site cell>
    """
    with blame("state"):
        return periodic_state(checked_tensors(tensors, ranks=(3,)))


def joined_state(
    left: StateLike, right: StateLike, middle: StateLike | Sequence[StateLike] = ()
) -> State | dict[str, Any]:
    """``left`` on the sites below 0, then the vectors or tensors of ``middle``, then ``right``.

    Both unit cells stay anchored at site 0. Bonds must match, and are joined in the gauge in
    which the tensors were given. Text and columns mean nothing without a model, so with either
    the result is a description, which every function accepts as a state.

    Args:
        left: A periodic state, as a ``State``, text, a table or one column of amplitudes.
        right: The same, for the sites past the middle.
        middle: Text, or a vector, tensor or text for each site from 0 on.

    >>> import hopfviz as hz
    >>> up, down = hz.product_state([1, 0]), hz.product_state([0, 1])
    >>> hz.joined_state(up, down, middle=[[1, 1j]])
    <joined product state>
    """
    with blame("state"):
        left, right, middle = native_state(left), native_state(right), native_sites(middle)
    inside = middle if isinstance(middle, list | tuple) else [middle]
    if any(map(is_description, (left, right, *inside))) or any(map(is_vector, (left, right))):
        return {"kind": "joined", "left": left, "right": right, "middle": middle}
    with blame("state"):
        return join(cell_of(left), cell_of(middle), cell_of(right))


def native_sites(entries: Any) -> Any:
    """A state, or a list of sites, without other libraries' objects. An MPS gives all its sites."""
    if not isinstance(entries, list | tuple) or len(entries) > limits.STATE_SITES:
        return native_state(entries)
    sites: list[Any] = []
    for entry in entries:
        read = native_state(entry, f"Site {len(sites)} of the state")
        sites += read["tensors"] if read is not entry and isinstance(read, dict) else [read]
    return tuple(sites) if isinstance(entries, tuple) else sites


def is_description(part: object) -> bool:
    """Whether ``part`` is text or a table, and so needs a model to be read."""
    return isinstance(part, str) or (isinstance(part, Mapping) and "kind" in part)


def is_vector(part: object) -> bool:
    """Whether ``part`` is a whole cell's amplitudes as a column, which a model cuts into sites."""
    try:
        shape = to_array(part, "The state").shape
    except InputError:
        return False
    return len(shape) % 2 == 0 and set(shape[len(shape) // 2 :]) == {1}


def cell_of(part: object) -> Cell:
    """The user's own tensors of a periodic state, or of a list of vectors and tensors."""
    if not isinstance(part, State):
        return checked_tensors(part, ranks=(1, 3))
    if not part.is_periodic:
        raise InputError(JOINED_AGAIN)
    return part.given.left


def periodic_state(cell: Cell) -> State:
    """The state that repeats checked tensors."""
    if not cell:
        raise InputError("A unit cell needs at least one site.")
    _check_bonds((*cell, cell[0]), first_site=0)
    return normalised(Parts(cell, (), cell))


def join(left: Cell, middle: Cell, right: Cell) -> State:
    """The joined state of checked tensors."""
    for cell in (left, right):
        periodic_state(cell)
    _check_bonds((left[-1], *middle, right[len(middle) % len(right)]), first_site=-1)
    return normalised(Parts(left, middle, right))


def checked_tensors(entries: object, ranks: tuple[int, ...]) -> Cell:
    """One finite, non-zero tensor per site. A vector (rank 1) becomes a tensor of bond 1."""
    kind = " or ".join({1: "vector", 3: "tensor [left, physical, right]"}[rank] for rank in ranks)
    if isinstance(entries, Mapping):
        entries = to_array(entries, "The state")
    entries = native(native_sites(entries), "The state")
    listed = isinstance(entries, Sequence | np.ndarray) and getattr(entries, "ndim", 1) > 0
    if not listed or isinstance(entries, str | bytes):
        raise InputError(f"Give a list with one {kind} for each site, not {quoted(entries)}.")
    sites: Sequence[object] = entries  # type: ignore[assignment]
    if len(sites) > limits.STATE_SITES:
        raise InputError(f"{len(sites):,} sites are past the limit of {limits.STATE_SITES:,}.")
    tensors, room = [], _MOST_ENTRIES
    for site, entry in enumerate(sites):
        if math.prod(getattr(entry, "shape", ())) > room or room < 0:
            raise InputError(f"A state may hold {_MOST_ENTRIES:,} numbers; use smaller bonds.")
        array = to_array(entry, f"Site {site} of the state")
        is_line = array.ndim == 2 and 1 in array.shape  # a column or a row
        if 1 in ranks and (is_line or (array.ndim == 3 and array.shape[::2] == (1, 1))):
            array = array.ravel()
        if array.ndim not in ranks:
            raise InputError(
                f"Site {site} of the state has shape {array.shape}; give one {kind} for each site."
            )
        tensors.append(
            _checked(array.reshape(1, len(array), 1) if array.ndim == 1 else array, site)
        )
        room -= array.size
    return tuple(tensors)


def _checked(tensor: Array, site: int) -> Array:
    left, physical, right = tensor.shape
    if max(left, right) > limits.STATE_BOND or physical > limits.SITE_DIMENSION:
        raise InputError(
            f"Site {site} of the state has bond {max(left, right):,} and dimension {physical:,}; "
            f"the limits are {limits.STATE_BOND} and {limits.SITE_DIMENSION}."
        )
    if not tensor.any():
        raise InputError(
            f"Site {site} of the state is a zero vector; give it an amplitude that is not 0."
        )
    return tensor + 0.0  # no negative zeros, so that equal states get equal keys


def _check_bonds(tensors: Cell, first_site: int) -> None:
    for site, (one, other) in enumerate(pairwise(tensors), first_site):
        if one.shape[2] != other.shape[0]:
            raise InputError(
                f"The bonds do not match: site {site} has right bond {one.shape[2]}, and site "
                f"{site + 1} has left bond {other.shape[0]}. Axes are [left, physical, right]."
            )
