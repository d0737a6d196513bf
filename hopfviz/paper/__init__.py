"""The method of Z. Wang, arXiv:2409.17215, in plain dense NumPy.

These files are for reading, and for checking the fast solver at times that no state vector
reaches. They take arrays, share no code with the rest of hopfviz, and trust their input.
Section and equation numbers are the paper's. The first three files give ⟨O(t)⟩:

    tensors.py               Sec. II        from an algebra to W, R and V; the pentagon
    triangle.py              Sec. II, III B a light cone of gates is one row of R and V
    quench.py                Sec. III C     ⟨O(t)⟩ and two-point functions from that row

    mps.py                   Sec. III C     the environments of an infinite MPS
    heisenberg.py            Sec. III B     O(t) as an MPO, and products of several
    entanglement.py          Sec. III D     Rényi entropies
    infinite_temperature.py  Sec. III E     spatiotemporal correlations and the OTOC
    ring.py                  Sec. III F     a finite periodic chain
    networks.py              Sec. II        partition functions, which need no unitarity

Time is counted in layers of gates, two to the paper's unit of t. Here is the circuit of the
triangle's symmetry group D₃, whose gate flips or rotates one qubit as the other one says:

>>> import numpy as np
>>> from hopfviz.paper import mps, quench, tensors
>>> flip, turn = np.array([[0, 1], [1, 0]]), np.diag(np.exp([2j * np.pi / 3, -2j * np.pi / 3]))
>>> group = [f @ r for f in (np.eye(2), flip) for r in (np.eye(2), turn, turn @ turn)]
>>> circuit = tensors.from_algebra(tensors.group_algebra(group, controlled=[flip, turn]))
>>> cell = [np.reshape(vector, (1, 2, 1)) for vector in ([3, 4j], [1, 1])]
>>> state = mps.infinite(cell, [], cell, sites=range(-10, 10))
>>> Y = np.array([[0, -1j], [1j, 0]])
>>> round(quench.expectation(circuit, state, Y, site=1, layers=3).real, 12)
-0.18
"""
