"""Annotations that tell the engine how a kernel uses each array of elements."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache, wraps
from types import FunctionType
from typing import Any, TypeAlias

import numpy as np

Kernel: TypeAlias = Callable[..., Any]

# The semiring: zero, one, add, mul, add_product(c, a, b), star, star_by_leak, same,
# dominates and precedes, as in `Algebra`.
Ops: TypeAlias = Any

In: TypeAlias = Any
Out: TypeAlias = Any  # read and written
InView: TypeAlias = Any  # the same two, compiled once for any strides
OutView: TypeAlias = Any
Scratch: TypeAlias = Any  # the caller passes a shape, and the kernel gets zeros


@cache
def roles(kernel: Kernel) -> tuple[str, ...]:
    """The annotation of each parameter after `s`."""
    annotations = [role for name, role in kernel.__annotations__.items() if name != "return"]
    return tuple(role for role in annotations if role != "Ops")


def holds_elements(role: str) -> bool:
    return role in ("In", "Out", "InView", "OutView")


def is_written(role: str) -> bool:
    return role in ("Out", "OutView")


def in_python(twin: Kernel) -> Callable[[Kernel], Kernel]:
    """Give a loop a twin for Python, in which `map` is several times as quick as indexing."""

    def paired(loop: Kernel) -> Kernel:
        whole: Any = wraps(loop)(FunctionType(twin.__code__, twin.__globals__))
        whole.py_func = loop  # which is what gets compiled
        return whole  # type: ignore[no-any-return]

    return paired


def lowest_bit(word: Any) -> int:
    """The place of the lowest 1, which is one instruction in machine code."""
    return (int(word) & -int(word)).bit_length() - 1


def integers(length: int, fill: int | None = None) -> Any:
    """A kernel's own vector, which compiles many times sooner than NumPy's functions do."""
    return np.empty(length, np.int64) if fill is None else np.full(length, fill, np.int64)


# These three are for machine code alone, where `Program.has_lanes`.


def tile_shape(s: Ops) -> tuple[int, int]:
    """The rows and columns of c that fit the vector registers."""
    raise NotImplementedError


def to_lanes(s: Ops, panel: Out, place: int, b: In, k: int, j: int) -> None:
    """panel[place] = b[k, j], in the layout that `add_tile` reads."""
    raise NotImplementedError


def add_tile(
    s: Ops, c: Out, corner: Any, shape: Any, left: In, panel: In, start: int, depth: int
) -> bool:
    """Add `depth` terms to a tile of c; or else return False, where a guard has fired."""
    raise NotImplementedError


INTRINSICS = integers, lowest_bit, tile_shape, to_lanes, add_tile
