"""Weak Hopf algebras as structure constants, and the circuit tensors that they give."""
