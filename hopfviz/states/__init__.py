"""Initial states and operators."""

from hopfviz.states.build import joined_state, mps_state, product_state
from hopfviz.states.state import State
