"""Dense, bit-packed and sparse matrices without labels. Each offers the same few operations."""

from semiring.storage.bits import Bits
from semiring.storage.blocks import Block, Table, densified, flipped, sparsified, table
from semiring.storage.dense import Dense
from semiring.storage.pattern import Pattern
from semiring.storage.sparse import Sparse

__all__ = [
    "Bits",
    "Block",
    "Dense",
    "Pattern",
    "Sparse",
    "Table",
    "densified",
    "flipped",
    "sparsified",
    "table",
]
