"""Networks on a finite row of sites that need not repeat, around one open MPS.

``trace`` makes that MPS, ``zip_up`` applies an MPO to it, and ``pairs`` averages MPOs in it.
The first two factor their matrices by ``occupied``.
"""
