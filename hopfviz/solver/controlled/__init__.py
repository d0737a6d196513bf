"""swap · Σ g_j ⊗ |j⟩⟨j| for an infinite group, at a cost that is polynomial in time.

The triangle is still one row, and its bond runs over words in the g_j. The word is 1 at the right
edge, a control with label j takes x to x·g_j, a target gets the matrix x, and the left edge sums:

        x = g_c g_b g_a     g_c g_b        g_c
    Σ ───── T ─── C ──────── T ─── C ────── T ─── C ─── 1
                  a                b              c

There are exponentially many words. But an output always meets ket with bra, so only the ratios
x′⁻¹x matter. Monomial matrices have few of those, and they are listed (``operators``,
``ratio_replicas``, ``small_blocks``). On a qubit they fill a sphere or all of SU(2), but only
functions of low spin occur (``operators``, ``polynomials``, ``purity``).
"""
