"""Products and closures on Dask, which does all the scheduling. Each returns a lazy array.

A task runs the same kernels as `Matrix`, on one thread, since the workers already fill the cores.
"""

from semiring.distributed.rows import closure_rows
from semiring.distributed.tiles import closure, matmul

__all__ = ["closure", "closure_rows", "matmul"]
