"""F-symbols from formulas, with no code from the package but Racah's.

A category is a dict from (a, b, c, d, e, f) to F^{abc}_d[e, f], without its zeros. Objects count
from 1, the unit first.
"""

from itertools import permutations, product

import numpy as np

from hopfviz.algebra.anyons import SU2

SHORT, BRIDGEMAN, ANYONWIKI = LAYOUTS = (
    "a b c d e f Re Im",
    "a b c d α e β μ f ν Re Im",
    "a b c d e f α β μ ν Re Im",
)


def numbered(symbols):
    """Objects of any kind, counted in the order in which they first appear."""
    numbers = {x: n for n, x in enumerate(dict.fromkeys(x for key in symbols for x in key), 1)}
    return relabelled(symbols, numbers)


def relabelled(symbols, new):
    return {tuple(new[x] for x in key): value for key, value in symbols.items()}


def pointed(elements, times, cocycle):
    """Vec_G, twisted by a 3-cocycle."""
    return numbered(
        {
            (a, b, c, times(times(a, b), c), times(a, b), times(b, c)): cocycle(a, b, c)
            for a, b, c in product(elements, repeat=3)
        }
    )


def cyclic(n, twist=1):
    def cocycle(a, b, c):
        return np.exp(2j * np.pi * twist * a * ((b + c) // n) / n)

    return pointed(range(n), lambda a, b: (a + b) % n, cocycle)


def s3(twist=1):
    """Vec_S3 with the cocycle of order 6. An element (A, a) is s^A r^a."""

    def times(g, h):
        return (g[0] + h[0]) % 2, ((-1) ** h[0] * g[1] + h[1]) % 3

    def cocycle(g, h, k):
        carry = (-1) ** k[0] * h[1] + k[1] - times(h, k)[1]
        turn = (-1) ** (h[0] + k[0]) * g[1] * carry / 9 + g[0] * h[0] * k[0] / 2
        return np.exp(2j * np.pi * twist * turn)

    return pointed(list(product(range(2), range(3))), times, cocycle)


def fibonacci(golden=(1 + 5**0.5) / 2):
    """With the other root, (1 − √5)/2, it is the Yang–Lee category, which is not unitary."""
    mixing = np.array([[1 / golden, golden**-0.5], [golden**-0.5, -1 / golden]])
    return {
        (a, b, c, d, e, f): mixing[e - 1, f - 1] if a + b + c + d == 8 else 1
        for a, b, c, d, e, f in product([1, 2], repeat=6)
        if all(sum(vertex) != 4 for vertex in [(a, b, e), (e, c, d), (b, c, f), (a, f, d)])
    }


def tambara_yamagami(n, sign=1):
    """Z_n and one more object m, the last. Ising is n = 2, and SU(2)_2 has the other sign."""
    m, symbols = n, {}
    for a, b, c in product(range(n), repeat=3):
        chi, ab = np.exp(2j * np.pi * a * b / n), (a + b) % n
        symbols[a, b, c, (ab + c) % n, ab, (b + c) % n] = 1
        symbols[a, b, m, m, ab, m] = symbols[m, a, b, m, m, ab] = 1
        symbols[a, m, m, ab, m, b] = symbols[m, m, b, ab, a, m] = 1
        symbols[a, m, b, m, m, m] = symbols[m, a, m, b, m, m] = chi
        symbols[m, m, m, m, a, b] = sign / chi / n**0.5
    return relabelled(dict(sorted(symbols.items())), range(1, n + 2))


def rep_s3():
    """From Clebsch–Gordan coefficients: the trivial, the sign and the standard representation."""
    matrices = np.array([np.eye(3)[list(p)] for p in permutations(range(3))])
    plane = np.linalg.svd(np.ones((1, 3)))[2][1:]
    reps = [np.ones((6, 1, 1)), np.linalg.det(matrices)[:, None, None], plane @ matrices @ plane.T]
    vertex, rng = {}, np.random.default_rng(0)
    for a, b, c in product(range(3), repeat=3):
        start = rng.normal(size=[reps[x].shape[1] for x in (a, b, c)])
        mean = np.einsum("gia,gjb,gkc,abc->ijk", reps[a], reps[b], reps[c], start)
        size = np.linalg.norm(mean[:, :, 0])
        vertex[a, b, c] = mean / size if size > 1e-9 else 0 * mean
    symbols = {}
    for a, b, c, d, e, f in product(range(3), repeat=6):
        trees = vertex[a, b, e], vertex[e, c, d][..., 0], vertex[b, c, f], vertex[a, f, d][..., 0]
        if abs(value := np.einsum("ije,ek,jkf,if->", *trees)) > 1e-9:
            symbols[a, b, c, d, e, f] = value
    return relabelled(symbols, [1, 2, 3])


def su2(level):
    category = SU2(level, integer_spins=False)
    symbols = {key: category.f_symbol(*key) for key in product(category.objects, repeat=6)}
    return numbered({key: value for key, value in symbols.items() if abs(value) > 1e-12})


def pairs(first, second):
    """The product of two categories, whose objects are pairs."""
    both = product(first.items(), second.items())
    return {tuple(zip(one, other, strict=True)): x * y for (one, x), (other, y) in both}


def swapped_fibonaccis():
    """(Fib × Fib) ⋊ Z2: its rules do not commute, and object 4 generates all eight."""
    symbols = {}
    for (a, b, c, d, e, f), value in pairs(fibonacci(), fibonacci()).items():
        for g, h, k in product([1, -1], repeat=3):
            labels = a, b[::g], c[:: g * h], d, e, f[::g]
            symbols[tuple(zip(labels, [g, h, k, g * h * k, g * h, h * k], strict=True))] = value
    return numbered(symbols)


def gauged(symbols, seed=0, stretch=0.0):
    """Each vertex gets a random phase, even one with the unit. A ``stretch`` is not unitary."""
    rng, size = np.random.default_rng(seed), max(map(max, symbols)) + 1
    u = np.exp((stretch + 2j * np.pi) * rng.random((size,) * 3))
    return {
        (a, b, c, d, e, f): value * u[a, b, e] * u[e, c, d] / u[b, c, f] / u[a, f, d]
        for (a, b, c, d, e, f), value in symbols.items()
    }


def written(symbols, layout=SHORT, digits=17, separator=" ", first=1):
    """The table as text. ``first`` is the number from which multiplicities count."""
    lines = []
    for key, value in symbols.items():
        parts = (f"{round(part, digits) + 0:.{digits}f}" for part in (value.real, value.imag))
        cells = dict(zip([*"abcdef", "Re", "Im"], [*key, *parts], strict=True))
        lines.append(separator.join(str(cells.get(name, first)) for name in layout.split()))
    return "\n".join(lines) + "\n"
