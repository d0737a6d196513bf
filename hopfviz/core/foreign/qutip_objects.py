"""QuTiP's objects. The first factor of ``qutip.tensor`` is the left site, as it is here."""

import math
from typing import Any

from hopfviz.core.arrays import Array, require_entries
from hopfviz.core.errors import InputError
from hopfviz.core.foreign.subsystems import by_site, pure_ket


def matrix(value: Any, what: str) -> Array:
    """An operator as a matrix, and a ket as a column."""
    _require_plain(value, what)
    outputs, inputs = value.dims
    if value.isbra:
        return value.full()
    return by_site(value.full(), outputs, () if value.isket else inputs, what)


def state(value: Any, what: str) -> Array:
    """The column of a ket, a bra or a pure density matrix."""
    _require_plain(value, what)
    if value.isket or value.isbra:
        return matrix(value.dag() if value.isbra else value, what)
    return pure_ket(value.full(), value.dims[0], what)


def _require_plain(value: Any, what: str) -> None:
    """Refuse all but a constant ket, bra or operator on a tensor product of sites."""
    import qutip

    if isinstance(value, qutip.QobjEvo):
        raise InputError(
            f"{what} is a QobjEvo, which depends on time. Call it at one time, as in op(0.0)."
        )
    if not isinstance(value, qutip.Qobj):
        raise InputError(
            f"{what} is QuTiP's {type(value).__name__}. Give a Qobj, such as result.states[-1]."
        )
    if value.issuper:
        raise InputError(
            f"{what} is a Qobj of type 'super', which acts on density matrices. Give an operator "
            "on kets; for a unitary channel that is qutip.to_kraus(channel)[0]."
        )
    if value.isoperket or value.isoperbra:
        ket = "qobj" if value.isoperket else "qobj.dag()"
        raise InputError(
            f"{what} is a Qobj of type {value.type!r}. Pass qutip.vector_to_operator({ket})."
        )
    if tuple(map(math.prod, value.dims)) != value.shape:
        raise InputError(
            f"{what} is a Qobj on a restricted space, such as that of enr_fock. "
            "Build it on the whole space, with qutip.tensor."
        )
    require_entries(math.prod(value.shape), what)
