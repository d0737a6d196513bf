"""The entanglement of an operator: O(t)·√ρ_∞ read as a vector, and cut in two.

    Λ─□──□──□─┊─□──□──□─Λ        O(t)
      │  │  │ ┊ │  │  │
    Λ─𝐏──𝐏──𝐏─┊─𝐏──𝐏──𝐏─Λ        the projector on allowed states

Each half is a list of vectors, one for each index of the bonds that are cut. Only their overlaps
matter, so a half is kept as a small matrix with the same overlaps, and grows site by site.
"""

import math
from collections.abc import Callable, Iterable, Sequence

import numpy as np
import xarray as xr

from hopfviz.algebra.controlled_gate import ControlledGate
from hopfviz.algebra.gate_tensor import GateTensor
from hopfviz.algebra.tensors import CircuitTensors
from hopfviz.contraction.conjugation import near_unit
from hopfviz.contraction.cost import (
    BUILT_ENTRY,
    CALL,
    ENTRY_BYTES,
    MOVED_ENTRY,
    OUT_OF_REACH,
    Cost,
    task,
)
from hopfviz.contraction.dense import applied
from hopfviz.contraction.grouping import groups
from hopfviz.contraction.minimal import reflected, smallest
from hopfviz.contraction.mpo import Mpo
from hopfviz.contraction.sweep import factored
from hopfviz.core import work
from hopfviz.core.arguments import check_result_size, layer_count, listed, site_index
from hopfviz.core.arrays import Array
from hopfviz.core.cache import cached
from hopfviz.core.entropy import (
    check_resolved,
    entropy,
    entropy_floor,
    index_labels,
    renyi_index,
    significant,
)
from hopfviz.core.errors import InputError
from hopfviz.core.results import labelled, times
from hopfviz.direct.thermal import Factor
from hopfviz.models.base import Model, gate_of
from hopfviz.solver import rounding, simulated
from hopfviz.solver.controlled.costs import bond_of
from hopfviz.solver.ensembles import thermal_root
from hopfviz.solver.grid import Placed
from hopfviz.solver.heisenberg import evolved, period
from hopfviz.solver.reach import STATE_VECTOR, choose
from hopfviz.solver.setting import setting
from hopfviz.states.operators import Operator, OperatorLike, resolve_operator

_METHOD = "exact: Schmidt values of the Heisenberg MPO"
_FLOOR = 1e-12  # Schmidt values below this are rounding
_MEMORY = 200  # sites over which the constraint forgets an operator


def operator_entanglement(
    model: Model,
    op: OperatorLike,
    *,
    t_max: float,
    origin: int = 0,
    cut: int = 1,
    alpha: float | Iterable[float] = 2,
) -> xr.DataArray:
    """The Rényi entropy of O(t)·√ρ_∞ as a vector, in nats, with dimension (t,).

    ρ_∞ is the infinite-temperature state. For a finite algebra the entropy levels off, which is
    why its circuit is solvable; without a constraint it stays below the attribute ``ceiling``,
    twice the logarithm of the algebra's dimension. A constraint gives even the identity an entropy.

    Args:
        model: The circuit.
        op: O, on one site or on two. It must keep the model's constraint.
        t_max: The last time, in periods of two layers.
        origin: Where O acts.
        cut: The chain is cut to the left of this site.
        alpha: Any α > 0; 1 is the von Neumann entropy. A list adds the dimension ``alpha``.

    >>> import hopfviz as hz
    >>> round(float(hz.operator_entanglement(hz.Dihedral(), "X", t_max=2, origin=1)[-1]), 8)
    0.88173835
    """
    operator, gate, layers = resolve_operator(model, op), gate_of(model), layer_count(t_max)
    origin, cut = site_index(origin, "origin"), site_index(cut, "cut")
    many, alphas = listed(alpha, "alpha")
    alphas = [renyi_index(each) for each in alphas]
    check_result_size(layers + 1, len(alphas))
    legs = [leg for leg in {origin % 2, (origin + min(layers, 1)) % 2} if operator.fits(leg)]
    for leg in legs or [origin]:
        operator.require_constraint(leg)

    what, method = "This operator entanglement", _METHOD
    if not isinstance(gate, CircuitTensors):
        (method,) = choose([_methods(gate, operator, origin, cut)], layers, what)
    with task(what, "Shorten the time span, or take a smaller model.", "t_max"):
        spectra = _spectra(gate, operator, origin, cut, layers, method)
    sizes = np.abs(np.concatenate([operator.on(leg) for leg in legs], axis=None))
    least = min(weights[-1] / weights[0] for weights in spectra.values()) ** 0.5
    check_resolved(min(alphas), _FLOOR, least, sizes[sizes > 0].min() / sizes.max())

    values = np.full((len(alphas), layers + 1), np.nan)
    for n, weights in spectra.items():
        values[:, n] = [max(entropy(weights, each), 0) + 0.0 for each in alphas]
    axis, facts, index = index_labels(many, alphas)
    if isinstance(gate, CircuitTensors) and not gate.is_weak and operator.width == 1:
        facts["ceiling"] = 2 * math.log(gate.bond)
    return labelled(
        values if many else values[0],
        {**axis, "t": times(layers)},
        quantity="operator_entanglement",
        long_name=f"operator entanglement{index}",
        method=method,
        units="nats",
        operator=operator.name,
        origin=origin,
        cut=cut,
        **facts,
        noise_floor=entropy_floor(rounding.estimate(gate, None, layers), alphas, values),
        **setting(model),
    )


def _methods(
    gate: GateTensor, operator: Operator, origin: int, cut: int
) -> dict[str, Callable[[int], Cost]]:
    """Those of a gate with no finite algebra."""

    def of_state_vector(layers: int) -> Cost:
        if layers > simulated.MOST_LAYERS:
            return OUT_OF_REACH
        factors = (Factor(gate.P, origin, n, operator.width) for n in range(layers + 1))
        return sum((simulated.circuit_of(gate).schmidt_cost(f, cut) for f in factors), Cost())

    def of_mpo(layers: int) -> Cost:
        assert isinstance(gate, ControlledGate)
        size, branching, grows = bond_of(gate, operator, layers)
        entries = size * branching * max(gate.dims)
        built = Cost(8 * ENTRY_BYTES * entries, BUILT_ENTRY * entries)
        return built + _cost(max(gate.dims), size, size / 4 if grows else size, 2 * layers)

    return {STATE_VECTOR: of_state_vector} | (
        {_METHOD: of_mpo} if isinstance(gate, ControlledGate) else {}
    )


def _cost(d: int, bond: float, rank: float, steps: int, share: float = 1) -> Cost:
    """So many sites added to each half, where only a ``share`` of the bond is in use."""
    rows, columns = share * bond, rank * d * d
    step = 30 * CALL + columns * (8 * MOVED_ENTRY * bond + 12 * rows * min(rows, columns))
    return Cost(10 * ENTRY_BYTES * bond * columns, steps * step)


@cached
def _spectra(
    gate: GateTensor, operator: Operator, origin: int, cut: int, layers: int, method: str
) -> dict[int, Array]:
    """The squared Schmidt values after each number of layers at which the operator fits."""

    def of_group(n: Array) -> list[Array]:
        matrix = near_unit(operator.on(origin + n[0]))[0]
        if method == STATE_VECTOR:
            factors = [Factor(matrix, origin, k, operator.width) for k in n.tolist()]
            return work.each(lambda f: simulated.circuit_of(gate).schmidt_weights(f, cut), factors)
        return _of_mpo(gate, Placed(matrix, operator.width, np.full_like(n, origin), n), cut)

    every = np.arange(layers + 1)
    alike = groups(every > 0, every % 2, every % period(gate))
    parts = [n for n in alike if operator.fits(origin + n[0])][::-1]
    found: dict[int, Array] = {}
    for n, spectra in zip(parts, work.each(of_group, parts), strict=True):
        if not all(len(weights) and weights[0] > _FLOOR**2 for weights in spectra):
            raise InputError(f"{operator.name} is zero on every allowed state.", "op")
        found |= {k: significant(w, _FLOOR) for k, w in zip(n.tolist(), spectra, strict=True)}
    return found


def _of_mpo(gate: GateTensor, operator: Placed, cut: int) -> list[Array]:
    window, root = evolved(gate, operator, small=True), thermal_root(gate)
    mpo = (
        window.layers[0] if len(window.layers) == 1 else smallest(window.layers, bool(operator.leg))
    )
    sites, lefts = 2 * window.cells, cut - 2 * window.start
    beyond = np.clip(np.maximum(-lefts, lefts - sites), 0, _MEMORY * gate.is_weak)
    steps = int(sites.max() + beyond.sum()) // 2
    halves = _Half(mpo, root, steps), _Half(reflected(mpo), reflected(root), steps)
    found: list[Array] = []
    for width, left in zip(sites.tolist(), lefts.tolist(), strict=True):
        work.checkpoint(len(found) / len(sites))
        matrix = halves[0].up_to(left, width).T @ halves[1].up_to(width - left, width)
        found.append(np.linalg.svdvals(matrix) ** 2)
    return found


class _Half:
    """The left half of the picture, as a matrix [bonds that are cut, basis of its vectors]."""

    def __init__(self, mpo: Mpo, root: Mpo, steps: int) -> None:
        self._mpo, self._root, self._steps = mpo, root, steps
        self._sites, self._half = 0, np.multiply.outer(mpo.left, root.left)

    def up_to(self, sites: int, width: int) -> Array:
        """With the cut so many sites into a window of this width. Both only ever increase."""
        if sites <= 0:
            half, bare = self._root.left[None], sites % 2
        else:
            while self._sites < min(sites, width):
                self._half = self._extended(self._half, [self._root, self._mpo], self._sites)
                self._sites += 1
            half, bare = self._half, max(sites - width, 0)
            if sites >= width:
                half = np.tensordot(self._mpo.right, half, 1)[None]
        for site in range(min(bare, _MEMORY * (self._root.bond > 1) + bare % 2)):
            half = self._extended(half, [self._root], site)
        return half.reshape(-1, half.shape[2])

    def _extended(self, half: Array, rows: Sequence[Mpo], site: int) -> Array:
        """One more site of the ``rows``, on a half [operator's bond, projector's bond, vector].

        The rank is known only now, so all the steps are priced at it.
        """
        d = rows[0].sites[site % 2].before[1]
        bond, share = math.prod(half.shape[:2]), float(half.any(axis=2).mean())
        with _cost(d, bond, half.shape[2], self._steps, share).reserved():
            tensor = np.multiply.outer(half, np.eye(d))  # […, out, in]
            for axis, row in zip((1, 0), rows, strict=False):
                tensor = applied(row.sites[site % 2].on(axis, 3), tensor)
            matrix = tensor.reshape(math.prod(tensor.shape[:2]), -1)
            used, columns = (np.any(matrix, axis) for axis in (1, 0))  # few, under a constraint
            used[0] = columns[0] = True
            weights, basis = factored(matrix[np.ix_(used, columns)])
        result = np.zeros((len(matrix), len(basis)), weights.dtype)
        result[used] = weights * np.linalg.norm(basis, axis=1)
        return result.reshape(*tensor.shape[:2], -1)
