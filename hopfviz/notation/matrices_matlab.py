"""A gate in MATLAB's .mat file.

SciPy's reader trusts the sizes and types that a file declares, and a wrong one can crash the
process. So the file is first cut into its variables here, and SciPy sees only sound numeric ones.
"""

import io
import math
import struct
import zlib
from collections.abc import Iterator

import numpy as np
from scipy import sparse

from hopfviz.core import limits
from hopfviz.core.arrays import Array, numeric
from hopfviz.core.disk import require_unpacked_size
from hopfviz.core.errors import InputError
from hopfviz.notation.matrices_named import (
    CONSTRAINT,
    MOST_ROWS,
    is_gate_shaped,
    misshapen_constraint,
    the_gate,
)

HOW_TO_SAVE = "Save it in MATLAB or Octave with save('gate.mat', 'U', '-v7')."

# The numbers of MathWorks' "MAT-File Format", level 5.
_HEADER_BYTES = 128
_MATRIX, _COMPRESSED = 14, 15
_NUMBER_TYPES, _UTF8 = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13}, 16
_SPARSE_CLASS, _NUMERIC_CLASSES = 5, range(5, 16)
_COMPLEX_FLAG = 0x800

_MOST_VARIABLES = 2000


def read_mat(data: bytes) -> tuple[Array, tuple[str, ...]]:
    """The gate among the file's variables, and a note if there was a choice."""
    try:
        with np.errstate(all="ignore"):
            matrices = _matrices(data)
    except InputError:
        raise
    except Exception:  # a damaged file fails in struct, zlib or SciPy, in many ways
        raise InputError(f"The .mat file is damaged or cut short. {HOW_TO_SAVE}") from None
    if not matrices:
        raise InputError(
            f"The .mat file has no square numeric matrix of 4 to {MOST_ROWS:,} rows; cells, "
            f"structs and symbolic matrices are not read. {HOW_TO_SAVE}"
        )
    matrix, notes = the_gate(matrices, "variable")
    return numeric(matrix, "The .mat file"), notes


def _matrices(data: bytes) -> dict[str, Array]:
    from scipy.io import loadmat, whosmat

    header = data[:_HEADER_BYTES]
    order = {b"IM": "<", b"MI": ">"}[header[126:]]
    matrices, entries = {}, 0
    for body in _variables(memoryview(data)[_HEADER_BYTES:], order):
        if not _is_numeric(body, order):
            continue
        file = header + struct.pack(f"{order}II", _MATRIX, len(body)) + body
        ((name, shape, _),) = whosmat(io.BytesIO(file))
        if not is_gate_shaped(shape):
            if name.lower() == CONSTRAINT:
                raise misshapen_constraint("variable")
            continue
        entries += math.prod(shape)
        if entries > 4 * MOST_ROWS**2:
            raise InputError(f"The .mat file has too many large matrices. {HOW_TO_SAVE}")
        matrix = loadmat(io.BytesIO(file))[name]
        if sparse.issparse(matrix):
            matrix = _dense(matrix)
        if matrix.shape != shape or name in matrices:
            raise ValueError("not as declared")
        matrices[name] = matrix * 1.0
    return matrices


def _dense(matrix: sparse.csc_matrix) -> Array:
    """SciPy follows the row indices and column starts without checking them."""
    starts, rows = matrix.indptr, matrix.indices
    if (starts[1:] < starts[:-1]).any() or ((rows < 0) | (rows >= matrix.shape[0])).any():
        raise ValueError("an index is out of range")
    return matrix.toarray()


def _variables(data: memoryview, order: str) -> Iterator[memoryview]:
    """The body of each variable, unpacked no further than the limit."""
    unpacked = 0
    for count, (kind, body) in enumerate(_elements(data, order), 1):
        if count > _MOST_VARIABLES:
            raise InputError(f"The .mat file has over {_MOST_VARIABLES:,} variables. {HOW_TO_SAVE}")
        if kind == _COMPRESSED:
            stream = zlib.decompressobj()
            element = stream.decompress(body, limits.FILE_BYTES - unpacked + 1)
            unpacked += len(element)
            require_unpacked_size(unpacked)
            kind, body = next(_elements(memoryview(element), order))
        if kind != _MATRIX:
            raise ValueError("not a variable")
        yield body


def _is_numeric(body: memoryview, order: str) -> bool:
    """Whether a variable is a dense or sparse array. If so, each of its parts must be sound."""
    parts = _elements(body, order)
    flags, _ = struct.unpack(f"{order}II", next(parts)[1])
    if flags & 0xFF not in _NUMERIC_CLASSES:
        return False
    shape, name = next(parts)[0], next(parts)[0]
    # Row indices and column starts if it is sparse; the real part; any imaginary part.
    count = 2 * (flags & 0xFF == _SPARSE_CLASS) + 1 + bool(flags & _COMPLEX_FLAG)
    types = {shape, *(next(parts)[0] for _ in range(count))}
    if not types <= _NUMBER_TYPES or name not in (1, _UTF8):
        raise ValueError("not numbers")
    return True


def _elements(data: memoryview, order: str) -> Iterator[tuple[int, memoryview]]:
    """The type and the content of each tagged element."""
    while data:
        kind, size = struct.unpack_from(f"{order}II", data)
        if kind >> 16:  # up to four bytes are kept inside the tag
            kind, size, content, end = kind & 0xFFFF, kind >> 16, data[4:8], 8
        else:
            content, end = data[8:], 8 + size + (0 if kind == _COMPRESSED else -size % 8)
        if size > len(content):
            raise ValueError("cut short")
        yield kind, content[:size]
        data = data[end:]
