"""O(t) as an MPO, for a controlled gate.

An operator A on a target becomes x†Ax there, which is linear in A: the bond carries that matrix.
|j′⟩⟨j| on a control gives every target that it has crossed the ratio y = w†(g_j′† g_j)w, where w
is the word between them. So the bond also carries y, or a basis of the functions of y.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy import linalg, sparse

from hopfviz.algebra import monomials, spins
from hopfviz.algebra.controlled_gate import ControlledGate
from hopfviz.contraction.conjugation import Term
from hopfviz.contraction.matrices import entries_of, fastest
from hopfviz.contraction.mpo import Mpo
from hopfviz.contraction.network import Factor
from hopfviz.core.arrays import Array, cleaned
from hopfviz.core.cache import cached

Links = tuple[Array, Array, Array]
"""Some entries of a tensor: their left bonds, their right bonds, and a number or matrix each."""


class _Functions(NamedTuple):
    """A basis of the functions of y that a window needs, and what its sites do to them."""

    constant: Array
    """The function 1."""
    times_y: Links
    conjugated: list[Links]
    """y → g_j† y g_j, for each j."""
    at_start: Array
    """[pair, function], at y = g_j′† g_j."""
    grows: bool
    """Whether a longer window would need more of them."""


def window_mpo(gate: ControlledGate, terms: Sequence[Term], layers: Array) -> tuple[Mpo, bool]:
    """The MPO of a sum of (ρ, v) products, for these ``layers``, and whether its bond grows.

    The layers must be alike modulo the order of φ.
    """
    on_target, on_control = (
        np.array([cleaned(basis.conj().T @ term[leg] @ basis) for term in terms])
        for basis, leg in [
            (gate.target_basis, 1 - gate.control_leg),
            (gate.control_basis, gate.control_leg),
        ]
    )
    labels = gate.orbits[layers[0] % len(gate.orbits)]  # what each label has become by the end
    by_pair = np.einsum("kij,kab->ijab", on_control[:, labels][:, :, labels], on_target)
    return _mpo(gate, by_pair, -(-int(layers.max()) // 2) * 2)


@cached
def _mpo(gate: ControlledGate, by_pair: Array, cells: int) -> tuple[Mpo, bool]:
    """For Σ |j′⟩⟨j| ⊗ by_pair[j′, j]. The bond is (function, matrix), or an index for each edge."""
    used: Any = by_pair.any(axis=(2, 3))
    used[0, 0] |= not used.any()
    bras, kets = np.nonzero(used)
    is_listed = gate.is_monomial or (bras == kets).all()
    functions = (_listed if is_listed else _harmonics)(gate, bras, kets, cells)
    read, turns, carried = _matrices(gate, by_pair[bras, kets], kets)
    count, unit = len(read), np.eye(len(gate.unitaries))
    start, finish = (len(functions.constant) * count + edge for edge in (0, 1))

    left, right, y = functions.times_y
    each, opens = np.arange(count), functions.constant[left] != 0
    first = _paired((left[opens], right[opens], y[opens]), (each, each, read), count)
    targets = [
        _paired(functions.times_y, (each, each, np.ones(count)), count),
        (np.full_like(first[0], start), *first[1:]),
    ]
    controls = []
    for j, (moves, turned) in enumerate(zip(functions.conjugated, turns, strict=True)):
        left, right, values = _paired(moves, turned, count)
        controls.append((left, right, values[:, None, None] * np.diag(unit[j])))
    last = (functions.at_start[:, :, None] * carried[:, None]).reshape(len(bras), -1)
    pair, left = np.nonzero(last)
    blocks = last[pair, left, None, None] * unit[bras[pair], :, None] * unit[kets[pair], None]
    controls.append((left, np.full_like(left, finish), blocks))

    turn = -1 if gate.is_mirrored else 1
    sites = [(targets, gate.target_basis), (controls, gate.control_basis)][::turn]
    edges = [1.0 * (np.arange(finish + 1) == end) for end in (start, finish)][::turn]
    factors = tuple(_factor(links, basis, finish + 1, turn) for links, basis in sites)
    return Mpo(edges[0], factors, edges[1]), functions.grows


def _matrices(gate: ControlledGate, given: Array, kets: Array) -> tuple[Array, list[Links], Array]:
    """The matrix on the bond: each basis matrix as the first target gets it, what each label does
    to them, and the coefficients that the last control starts for each pair of labels."""
    order, d, G = len(gate.orbits), given.shape[1], gate.generators
    if (given == given[:, :1, :1] * np.eye(d)).all():
        unchanged = np.zeros(1, int), np.zeros(1, int), np.ones(1)
        return np.eye(d)[None], [unchanged] * len(G), given[:, 0, :1]
    kept = np.flatnonzero(np.kron(np.eye(order), np.ones((d, d))))  # the diagonal blocks
    read = np.eye(len(kept), d * d).reshape(-1, d, d)
    pairs = (sparse.kron(sparse.coo_array(g.conj().T), g.T, "csr") for g in G)
    turns = [entries_of(pair[kept][:, kept]) for pair in pairs]
    carried = G[kets].conj().mT @ np.kron(np.eye(order), given) @ G[kets]
    return read, turns, carried.reshape(len(kets), -1)[:, kept]


def _listed(gate: ControlledGate, bras: Array, kets: Array, cells: int) -> _Functions:
    """One function for each y that occurs, which is 1 there and 0 at the others."""
    if (bras == kets).all():
        y, moved = np.eye(len(gate.target_basis))[None], np.zeros((1, len(gate.unitaries)), int)
        starts = np.zeros_like(bras)
    else:
        exact = monomials.Monomials.of(gate.generators)
        rows, moved, starts = monomials.conjugates(exact.elements, bras, kets, cells)
        y = gate.block(exact.matrices(rows))
    every, source = np.arange(len(y)), np.arange(len(moved))
    conjugated = [(column, source, np.ones(len(moved))) for column in moved.T]
    at_start = 1.0 * (starts[:, None] == every)
    return _Functions(np.ones(len(y)), (every, every, y), conjugated, at_start, len(moved) < len(y))


def _harmonics(gate: ControlledGate, bras: Array, kets: Array, cells: int) -> _Functions:
    """On a qubit y = a + b n·σ, and only the direction n changes.

    Each target multiplies by n once, so each pair of labels needs the spherical harmonics up to the
    number of cells.
    """
    times_y: list[Links] = []
    conjugated: list[list[Links]] = [[] for _ in gate.unitaries]
    rotations = [spins.rotations(g.conj().T, cells) for g in gate.unitaries]
    points, offsets = [], [0]
    for bra, ket in zip(gate.unitaries[bras], gate.unitaries[kets], strict=True):
        (one, other), vectors = eigenvectors(bra.conj().T @ ket)
        direction = np.einsum("a,mab,b->m", vectors[:, 0].conj(), spins.PAULI, vectors[:, 0]).real
        top, offset = 0 if (bra == ket).all() else cells, offsets[-1]
        at = spins.harmonics(direction, top)
        every = offset + np.arange((top + 1) ** 2)
        times_y.append((every, every, np.tile((one + other) / 2 * np.eye(2), (len(every), 1, 1))))
        for new, old in spins.coupled_spins(top):
            if new != old:
                coupling = spins.coupling(new, old)
                weight = (one - other) / 2 * (at[new] @ coupling @ np.kron(direction, at[old]))
                row, column, values = entries_of(coupling)
                axis, column = np.divmod(column, 2 * old + 1)
                blocks = weight * values[:, None, None] * spins.PAULI[axis]
                times_y.append((offset + old**2 + column, offset + new**2 + row, blocks))
        for links, matrices in zip(conjugated, rotations, strict=True):
            for spin, (row, column, values) in enumerate(map(entries_of, matrices[: top + 1])):
                links.append((offset + spin**2 + row, offset + spin**2 + column, values))
        points.append(np.concatenate(at))
        offsets.append(offset + len(every))
    constant = 1.0 * np.isin(np.arange(offsets[-1]), offsets)
    by_label = [_joined(links) for links in conjugated]
    return _Functions(constant, _joined(times_y), by_label, linalg.block_diag(*points), True)


def eigenvectors(unitary: Array) -> tuple[Array, Array]:
    """A unitary's eigenvalues, and eigenvectors that are orthonormal even where those meet."""
    triangle, vectors = linalg.schur(unitary, "complex")
    return np.diag(triangle), vectors


def _joined(parts: Sequence[Links]) -> Links:
    left, right, values = map(np.concatenate, zip(*parts, strict=True))
    return left, right, values


def _paired(major: Links, minor: Links, count: int) -> Links:
    """The links of a bond of two indices, of which the second has ``count`` values."""
    left, right = (np.add.outer(major[end] * count, minor[end]).ravel() for end in (0, 1))
    if minor[2].ndim > 1:
        values = major[2][:, None] @ minor[2]
    else:
        values = major[2][:, None] * minor[2].reshape(-1, *[1] * (major[2].ndim - 1))
    return left, right, values.reshape(len(left), *values.shape[2:])


def _factor(parts: Sequence[Links], basis: Array, bond: int, turn: int) -> Factor:
    """One site in the user's basis, with its two bonds exchanged if ``turn`` is −1."""
    *bonds, blocks = _joined(parts)
    (left, right), d = bonds[::turn], len(basis)
    if (basis != np.eye(d)).any():
        blocks = np.einsum("pa,eab,qb->epq", basis, blocks, basis.conj(), optimize=True)
    link, out, into = np.nonzero(blocks)
    places = right[link] * d + out, left[link] * d + into
    matrix = sparse.csr_array((blocks[link, out, into], places), shape=(bond * d, bond * d))
    return Factor((0, 1), fastest(matrix), (bond, d), (bond, d))
