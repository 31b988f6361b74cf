"""Reading graphs from files, and writing graphs and matrices to them.

A file is read in stages, each a module:

    source   bytes, unpacked and within limits, and their text in whatever encoding
    rows     cells, split by the delimiter
    layout   which rows are a title, a header or edges
    ends     which columns hold the ends of an edge
    table    columns of numbers and of labels
    formats  an `EdgeTable`, with its edges turned as `graph.directions` reads them
"""

from semiring.io.reader import read_graph
from semiring.io.writer import write_graph, write_matrix

__all__ = ["read_graph", "write_graph", "write_matrix"]
