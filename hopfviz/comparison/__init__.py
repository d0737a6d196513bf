"""Numbers from a simulation or a device, set against an exact result."""

from hopfviz.comparison.deviation import compare
from hopfviz.comparison.points import requested_coordinates
from hopfviz.comparison.tables import Measured, read_table
