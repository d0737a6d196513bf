"""The largest requests that hopfviz accepts. docs/limits.md explains each."""

MEGABYTE = 2**20

T_MAX = 1_000_000
"""The longest time span."""

CELLS = 10**9
"""The largest block, in cells, and the farthest site from 0."""

RESULT_VALUES = 20_000_000
"""Numbers in one result."""

COMPUTATION_BYTES = 2048 * MEGABYTE
"""Working memory of one computation."""

SHARED_BYTES = 3072 * MEGABYTE
"""Working memory of all the computations in one process, or in one server's processes, together."""

CACHE_BYTES = 256 * MEGABYTE
"""Results and compiled steps kept for reuse."""

COMPUTATION_SECONDS = 300
"""The estimated running time of one computation."""

REACH_BYTES, REACH_SECONDS = 1024 * MEGABYTE, 60
"""The same two for a gate with no finite algebra, whose cost grows with time."""

ALGEBRA_DIMENSION = 288
"""The dimension of a model's algebra, which is the bond of its MPO."""

SITE_DIMENSION = 64
"""The dimension of one site."""

CATEGORY_RANK, F_SYMBOLS = 27, 20_000
"""The objects and the F-symbols of a fusion category in a table."""

STATE_BOND = 64
"""The bond of an initial MPS."""

STATE_SITES = 1000
"""Sites in a state's unit cell, or in the middle of a joined state."""

FILE_BYTES = 10 * MEGABYTE
"""An uploaded or loaded file, and a pasted gate or algebra."""

COUNTS_BYTES = 256 * MEGABYTE
"""A file of a device's counts that is read from the disk."""

TEXT_LENGTH = 10_000
"""Characters in a typed state or operator."""

TEXT_NESTING = 50
"""Brackets inside brackets in any typed text."""

SCAN_POINTS = 100_000
"""Points in one scan."""

SCAN_AXES = 28
"""Parameters in one scan. With a result's own axes they stay within the 32 that NumPy handles."""
