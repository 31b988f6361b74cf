"""Reading graphs from files, and writing matrices to them."""

from semiring.io.reader import read_graph
from semiring.io.writer import write_matrix

__all__ = ["read_graph", "write_matrix"]
