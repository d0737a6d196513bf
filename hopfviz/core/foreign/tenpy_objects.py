"""TeNPy's infinite MPS and local operators.

TeNPy sorts a site's basis by its conserved charges. That is undone here, and a spin is listed from
its highest Sz down, so that "Z" and "Sz" have the sign that they have in TeNPy.
"""

from typing import Any

import numpy as np

from hopfviz.core import limits
from hopfviz.core.arrays import Array, require_entries
from hopfviz.core.errors import InputError
from hopfviz.core.foreign.subsystems import by_site

_CHARGE_SIGNS = {"2*Sz": -1, "parity_Sz": -1, "N": 1, "parity_N": 1}
"""Whether a charge rises or falls along our order of a site's states."""

_OPERATOR_LEGS = (["p", "p*"], ["p0", "p1", "p0*", "p1*"])


def matrix(value: Any, what: str) -> Array:
    """An operator on one site or two, such as ``site.Sz`` or ``model.H_bond[i]``."""
    from tenpy.linalg.np_conserved import Array as ChargedArray

    labels = set(value.get_leg_labels()) if isinstance(value, ChargedArray) else set()
    legs = next((legs for legs in _OPERATOR_LEGS if set(legs) == labels), None)
    if legs is None:
        raise InputError(
            f"{what} is TeNPy's {type(value).__name__}, which is not an operator on one site or "
            "two. Give one with the legs p, p* or p0, p1, p0*, p1*, such as model.H_bond[i]."
        )
    require_entries(int(np.prod(value.shape)), what)
    orders = [_order_by_charge(value.get_leg(leg), what) for leg in legs]
    tensor = value.transpose(legs).to_ndarray()[np.ix_(*orders)]
    half = len(legs) // 2
    return by_site(tensor, tensor.shape[:half], tensor.shape[half:], what)


def state(value: Any, what: str) -> dict[str, Any]:
    """The table of an infinite MPS, with its site 0 on site 0."""
    _require_infinite_mps(value, what)
    # Where a tensor has no canonical form, TeNPy too takes the product of the stored tensors.
    form = None if None in value.form else "B"
    tensors = [
        value.get_B(i, form).transpose(["vL", "p", "vR"]).to_ndarray()[:, _order(site), :]
        for i, site in enumerate(value.sites)
    ]
    return {"kind": "mps", "tensors": tensors}


def _require_infinite_mps(value: Any, what: str) -> None:
    from tenpy.networks.mps import MPS
    from tenpy.networks.purification_mps import PurificationMPS
    from tenpy.networks.site import GroupedSite

    if not isinstance(value, MPS):
        raise InputError(
            f"{what} is TeNPy's {type(value).__name__}, which is not a state on known sites. "
            "Give the whole MPS, with bc='infinite'."
        )
    if isinstance(value, PurificationMPS):
        raise InputError(
            f"{what} is a PurificationMPS, and only a pure state can start a quench. "
            "Give an MPS with bc='infinite'."
        )
    if value.bc != "infinite":
        raise InputError(
            f"{what} is a {value.bc} MPS, which has no unit cell to repeat. Find it again with "
            "bc_MPS='infinite' in the model's parameters and bc='infinite' in the MPS."
        )
    if any(isinstance(site, GroupedSite) for site in value.sites):
        raise InputError(f"{what} is an MPS of grouped sites. Call psi.group_split() first.")
    if (bond := max(value.chi)) > limits.STATE_BOND:
        raise InputError(
            f"{what} is an MPS of bond {bond:,}, and the limit is {limits.STATE_BOND}. "
            f"Call psi.compress_svd({{'chi_max': {limits.STATE_BOND}}}) first."
        )


def _order(site: Any) -> Array:
    """Where TeNPy stores each of our basis states."""
    from tenpy.networks.site import SpinSite

    unsorted = np.argsort(site.perm)
    return unsorted[::-1] if isinstance(site, SpinSite) else unsorted  # SpinSite starts at −S


def _order_by_charge(leg: Any, what: str) -> Array:
    """The same for an operator's leg, which does not know its site."""
    names, charges = leg.chinfo.names, leg.to_qflat().ravel()
    if len(names) == 1 and names[0] in _CHARGE_SIGNS and len(set(charges)) == len(charges):
        return np.argsort(_CHARGE_SIGNS[names[0]] * charges)
    raise InputError(
        f"{what} is a TeNPy Array whose charges do not say which basis state is which. Give text "
        'such as "Sz", or op.to_ndarray()[np.ix_(order, order)] with order = '
        "np.argsort(site.perm), reversed for a SpinSite."
    )
