"""A gauge in which every branch of an MPS, however faint, has bond indices of its own.

A branch of weight 1e-30 that entangles more slowly than the rest ends up setting the Rényi
entropies. Floats keep such a branch only if no entry mixes it with a larger one. So the bonds are
turned until both environments are nearly diagonal, as in Vidal's canonical form, and an index is
dropped only if nothing at all leads to it. Bonds that need no turning keep their zeros.
"""

import copy

import numpy as np

from hopfviz.core import work
from hopfviz.core.arrays import Array
from hopfviz.core.errors import InputError
from hopfviz.states.transfer import Cell, along, ambiguous, fixed_point, mirrored, step, through

_ROUNDS = 100
_NOISE = 1e-7  # what rounding may leave on an index that decays slowly, next to the largest weight
_RESOLVED = 1e-3  # a weight that keeps nearly all its digits
_INDEPENDENT = 0.02  # the smallest eigenvalue that an environment with a unit diagonal may have


class Gauge:
    """A unit cell while its bonds are changed. Bond b lies to the left of site b.

    Far to the left, the first tensors end in the present ones times ``to_given``.
    """

    def __init__(self, cell: Cell, rounding: float) -> None:
        self.tensors = list(cell)
        self.variances = [np.abs(rounding * tensor) ** 2 for tensor in cell]
        self.to_given = self.from_given = np.eye(len(cell[0]))

    def change(self, bond: int, matrix: Array, inverse: Array) -> None:
        """Insert matrix · inverse on a bond. What cancels to rounding becomes 0."""
        for arrays, first, second in (
            (self.tensors, matrix, inverse),
            (self.variances, np.abs(matrix) ** 2, np.abs(inverse) ** 2),
        ):
            arrays[bond - 1] = arrays[bond - 1] @ first
            arrays[bond] = np.tensordot(second, arrays[bond], 1)
        for site in (bond - 1, bond):
            tensor = self.tensors[site]
            self.tensors[site] = np.where(np.abs(tensor) ** 2 < self.variances[site], 0, tensor)
        if bond == 0:
            self.to_given, self.from_given = inverse @ self.to_given, self.from_given @ matrix

    def mirror(self) -> None:
        """Exchange left and right."""
        self.tensors = list(mirrored(self.tensors))
        self.variances = list(mirrored(self.variances))
        self.to_given, self.from_given = self.from_given.T, self.to_given.T

    def rescale(self, scales: list[Array]) -> None:
        """Divide each index by about its scale, exactly, and drop those whose scale is 0."""
        for bond, scale in enumerate(scales):
            kept, powers = np.eye(len(scale))[:, scale > 0], _power_of_two(scale[scale > 0])
            self.change(bond, kept / powers, (kept * powers).T)

    def diagonalise(self) -> list[Array]:
        """Make the left environments nearly diagonal, and return them.

        Each entry is accurate next to the weights of its own two indices. An index that the far
        left does not reach has weight 0. Where full tensors have weights that run on down into
        their rounding, no such gauge is found. They then stay whole, as they are, provided that
        they forget a boundary fast.
        """
        before = {name: copy.copy(value) for name, value in vars(self).items()}
        try:
            environments = self._diagonalised()
        except InputError:
            vars(self).update(before)
            return _quickly_reached(self.tensors)
        if environments is None:
            raise InputError(
                "This MPS has a branch whose weight is below 1e-280, too faint for "
                "floating-point numbers. Set the entries that lead to it to 0."
            )
        return environments

    def _diagonalised(self) -> list[Array] | None:
        scale = np.ones(len(self.tensors[0]))
        for _ in range(_ROUNDS):
            work.checkpoint()
            cell = list(self.tensors)
            cell[0] = scale[:, None, None] * cell[0]
            cell[-1] = cell[-1] / scale
            scaled = fixed_point(tuple(cell), np.eye(len(scale)))
            weights = np.abs(scaled.diagonal()) / np.abs(scaled.diagonal()).max()
            known = scale * (weights > _RESOLVED)
            environments, changed = self._sweep(scaled * np.outer(known, known))
            reached = self._reached(weights > _NOISE)
            if not changed and (weights[reached] > _RESOLVED).all():
                if (weights[~reached] > 1e-13).any() and not _decays(cell, scaled, ~reached):
                    raise ambiguous()
                return environments
            if not changed:  # look again, with every index magnified to one weight
                scale = scale * np.where(reached, _power_of_two(np.sqrt(weights + 1e-12)), 1)
                if scale.min() < 1e-140:
                    return None
        raise ambiguous()

    def _sweep(self, environment: Array) -> tuple[list[Array], bool]:
        """Take an environment along the cell, and turn each bond on which it is not diagonal."""
        environments, changed = [], False
        for bond in range(len(self.tensors)):
            environment = environment / np.trace(environment).real
            if _is_mixed(environment):
                matrix, inverse, weights = _gram_schmidt(environment)
                self.change(bond, matrix, inverse)
                environment, changed = np.diag(weights), True
            environments.append(environment)
            environment = step(environment, self.tensors[bond])
        return environments, changed

    def _reached(self, indices: Array) -> Array:
        """The indices of bond 0 that non-zero entries lead to from these."""
        while True:
            ahead = indices
            for tensor in self.tensors:
                ahead = np.asarray(tensor[ahead].any(axis=(0, 1)))
            if not (ahead & ~indices).any():
                return indices
            indices = indices | ahead


def amplitudes(environment: Array) -> Array:
    """The root of each index's weight."""
    return np.sqrt(np.abs(environment.diagonal()))


def _decays(cell: list[Array], environment: Array, indices: Array) -> bool:
    """Whether the weight on some indices falls from cell to cell, next to the whole."""
    inside = np.outer(indices, indices)
    whole = through(environment, cell)
    part = through(environment * inside, cell) * inside
    growth = np.linalg.norm(whole) / np.linalg.norm(environment)
    return bool(np.linalg.norm(part) < (1 - 1e-6) * growth * np.linalg.norm(environment * inside))


def _quickly_reached(tensors: list[Array]) -> list[Array]:
    """The left environments, if plain steps settle on them. No second branch is then near."""
    environment = np.eye(len(tensors[0]))
    for _ in range(_ROUNDS * 10):
        work.checkpoint()
        *environments, following = along(environment, [*tensors, tensors[0]])
        if np.abs(following - environment).sum() < 1e-14:
            return environments
        environment = following
    raise ambiguous()


def _power_of_two(values: Array) -> Array:
    return np.exp2(np.round(np.log2(values)))


def _is_mixed(environment: Array) -> bool:
    """Whether some combination of indices has far less weight than the indices themselves."""
    sizes = amplitudes(environment)
    used = np.flatnonzero(sizes)
    overlaps = environment[np.ix_(used, used)] / sizes[used, None] / sizes[used]
    return bool(np.linalg.eigvalsh(overlaps)[0] < _INDEPENDENT)


def _gram_schmidt(environment: Array) -> tuple[Array, Array, Array]:
    """The change that makes an environment diagonal, its inverse, and the weights that result.

    The heaviest index goes first, so that a faint one is never added to a heavier one.
    """
    rest, size = environment.copy(), len(environment)
    matrix, inverse = (np.eye(size, dtype=rest.dtype) for _ in range(2))
    weights, floor = np.zeros(size), 1e-6 * amplitudes(environment) ** 2
    while (left := np.where(rest.diagonal().real > floor, rest.diagonal().real, 0)).any():
        pivot = int(left.argmax())
        weights[pivot] = left[pivot]
        shares = rest[:, pivot] / left[pivot]
        rest = rest - np.outer(shares, rest[pivot])
        shares[weights > 0] = 0
        matrix, inverse[pivot] = (
            matrix - np.outer(matrix[:, pivot], shares),
            inverse[pivot] + shares,
        )
    return matrix, inverse, weights
