"""Picking ρ and v for an algebra: by number, or else the liveliest pair."""

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations, islice

import numpy as np

from hopfviz.algebra import representations
from hopfviz.algebra.axioms import probes, require_axioms
from hopfviz.algebra.structure import Algebra, Ingredients, Prebialgebra
from hopfviz.algebra.tensors import require_legs
from hopfviz.core.arrays import Array, cleaned
from hopfviz.core.errors import InputError, blame, quoted
from hopfviz.models.design import Design
from hopfviz.models.inputs import array_from, integers_from

Option = tuple[str, Array]
"""How a representation is asked for, and its matrices [x, out, in]."""

_MOST_SUMS = 28
"""Sums of one-dimensional representations to try, for each size."""


def chosen_design(
    algebra: Algebra,
    rho: object,
    v: object,
    title: str,
    first_label: int = 0,
    scales: Array | None = None,
) -> Design:
    """The circuit with the given ρ and v. Each is None, numbers, "regular" or its matrices.

    With ``scales``, the algebra's basis is that many times the one in which matrices are given.
    """
    scales = np.ones(algebra.dimension) if scales is None else scales
    with blame("rho"):
        rhos, rho_note = _options(
            rho, "rho", algebra, scales, lambda: representations.regular_representation(algebra)
        )
    with blame("v"):
        vs, v_note = _options(
            v,
            "v",
            algebra.dual(),
            1 / scales,
            lambda: representations.regular_corepresentation(algebra).transpose(2, 0, 1),
        )
    (rho_name, rho_matrices), (v_name, v_matrices) = max(
        ((one, other) for one in rhos for other in vs),
        key=lambda pair: _liveliness(pair[0][1], pair[1][1]),
    )
    ingredients = Ingredients(algebra, rho_matrices, v_matrices.transpose(1, 2, 0))
    require_axioms(ingredients)
    notes = tuple(
        note.format(name) for note, name in [(rho_note, rho_name), (v_note, v_name)] if note
    )
    design = Design(ingredients, title, notes=notes, first_label=first_label)
    if design.growth_rate < 0.5:
        raise InputError("With this ρ and v no state of the chain is allowed; pick others.", "rho")
    return design


def _options(
    choice: object, name: str, algebra: Algebra, scales: Array, regular: Callable[[], Array]
) -> tuple[list[Option], str]:
    """The representations of ``algebra`` that a choice allows, and a note with room for one."""
    if isinstance(choice, str) and choice.strip().lower() == "regular":
        require_legs(algebra.dimension, algebra.dimension, 1)
        return [("regular", regular())], ""
    if choice is not None and (given := array_from(choice, name)).ndim == 3:
        return [
            ("given", cleaned(given_matrices(given, name, algebra) * scales[:, None, None]))
        ], ""
    irreps = representations.irreducible_representations(algebra)
    listing = _listing([irrep.shape[1] for irrep in irreps])
    if choice is None:
        sums = list(_small_sums(irreps))
    else:
        sums = [tuple(integers_from(choice, name).ravel())]
        if not sums[0] or not all(0 <= number < len(irreps) for number in sums[0]):
            raise InputError(
                f"{name} must be 'regular' or numbers from {listing}, not {quoted(choice)}."
            )
        require_legs(algebra.dimension, sum(irreps[number].shape[1] for number in sums[0]), 1)
    options = [
        (", ".join(map(str, numbers)), representations.direct_sum([irreps[n] for n in numbers]))
        for numbers in sums
    ]
    return options, f"{name.replace('rho', 'ρ')} is {{}}, from {listing}."


def given_matrices(matrices: Array, name: str, algebra: Prebialgebra) -> Array:
    """A user's ρ or v with axes [x, out, in], if it has the right shape."""
    matrices = matrices if name == "rho" else matrices.transpose(2, 0, 1)
    count, rows, columns = matrices.shape
    if count != algebra.dimension or rows != columns or not rows:
        axes = "[x, a, b]" if name == "rho" else "[i, j, x]"
        raise InputError(
            f"{name} needs axes {axes}: a square matrix for each of the "
            f"{algebra.dimension} basis elements x."
        )
    require_legs(count, rows, 1)
    return matrices


def _listing(sizes: Sequence[int]) -> str:
    """Which numbers have which dimension.

    >>> _listing([1, 1, 1, 1, 2])
    '0–3 (1×1), 4 (2×2)'
    """
    starts = [n for n, size in enumerate(sizes) if n == 0 or size != sizes[n - 1]]
    runs = (
        f"{start}{f'–{end - 1}' * (end - start > 1)} ({sizes[start]}×{sizes[start]})"
        for start, end in zip(starts, [*starts[1:], len(sizes)], strict=True)
    )
    return ", ".join(runs)


def _small_sums(irreps: list[Array]) -> Iterator[tuple[int, ...]]:
    """Irreducible representations that are not trivial, and some sums with one-dimensional ones."""
    ones = [n for n, irrep in enumerate(irreps) if irrep.shape[1] == 1]
    larger = [n for n, irrep in enumerate(irreps) if irrep.shape[1] > 1 and n > 0]
    yield from ((n,) for n in larger[:_MOST_SUMS])
    yield from ((n, one) for n in larger[:_MOST_SUMS] for one in ones[-1:])
    for size in (2, 3):
        yield from islice(combinations(ones[::-1], size), _MOST_SUMS)
    if not larger and len(ones) < 2:
        yield (0,)


def _liveliness(rho: Array, v: Array) -> tuple[float, ...]:
    """Prefer gates that entangle, then ones with no conserved basis, equal legs and small legs."""
    W = np.tensordot(v, rho, (0, 0))  # [i, j, a, b]
    d_v, d_rho = W.shape[0], W.shape[2]
    weights = np.linalg.svd(W.reshape(d_v**2, -1), compute_uv=False) ** 2 + 1e-30
    entangling = round(float(1 - np.sum(weights**2) / np.sum(weights) ** 2), 6)
    mixing = 0
    for operators in (W, W.transpose(2, 3, 0, 1)):
        a, b = np.tensordot(probes(2, *operators.shape[:2]), operators, 2)
        mixing += bool(np.abs(a @ b - b @ a).max() > 1e-6)
    return entangling > 0, mixing > 0, d_v == d_rho, mixing, -d_v * d_rho, entangling
